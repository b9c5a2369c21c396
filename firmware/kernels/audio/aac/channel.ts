/** individual_channel_stream(), ISO/IEC 13818-7 clauses 8.3 and 9 to 11: from bits to a scaled spectrum. */
import { bitsOverran, readBits, readFlag } from "../../common/bit-reader";
import { allocate } from "../../common/memory";
import { dequantise, ESCAPE_BOOK, readDifference, readLines } from "./huffman";
import { scaleLines } from "./lines";
import { fillWithNoise } from "./noise";
import { Tns } from "./tns";
import { LONG_LINES, MAX_BANDS, SHORT_BYTES, SPECTRUM_BYTES, Windowing } from "./windowing";

export const ZERO_BOOK: i32 = 0;
const RESERVED_BOOK: i32 = 12;
export const NOISE_BOOK: i32 = 13;
export const OUT_OF_PHASE_BOOK: i32 = 14;

const SCALEFACTOR_OFFSET: i32 = 100;
const MAX_SCALEFACTOR: u32 = 255;
const NOISE_OFFSET: i32 = 90;
const FIRST_NOISE_BITS: i32 = 9;
const MAX_PULSES: i32 = 4;

/** Gains go in steps of 2^(1/4). This many steps either way take in every scalefactor. */
const GAIN_STEPS: i32 = 155;
const GAINS = new StaticArray<f32>(2 * GAIN_STEPS + 1);
for (let index = 0; index < GAINS.length; index++) GAINS[index] = <f32>Math.pow(2, <f64>(index - GAIN_STEPS) / 4);

@inline
function gainOf(steps: i32): f32 {
  return GAINS[min(max(steps, -GAIN_STEPS), GAIN_STEPS) + GAIN_STEPS];
}

/** Whether a band's lines are in the stream. */
@inline
function isCoded(book: i32): bool {
  return <u32>(book - 1) < <u32>ESCAPE_BOOK;
}

export class Channel {
  /** Holds the lines, and after the inverse transform, the folded block. */
  readonly spectrum: usize = allocate(SPECTRUM_BYTES);
  private readonly ownWindowing: Windowing = new Windowing();
  windowing: Windowing = this.ownWindowing;
  readonly books: StaticArray<u8> = new StaticArray<u8>(MAX_BANDS);
  /** For each band, the scale of its lines, the amplitude of its noise, or its intensity ratio. */
  readonly gains: StaticArray<f32> = new StaticArray<f32>(MAX_BANDS);
  readonly tns: Tns = new Tns();

  private pulseCount: i32 = 0;
  private readonly pulseLines: StaticArray<i32> = new StaticArray<i32>(MAX_PULSES);
  private readonly pulseAmplitudes: StaticArray<i32> = new StaticArray<i32>(MAX_PULSES);

  /** `common` is the windowing that a pair shares, if it does. Returns false for a syntax error. */
  read(rateIndex: i32, common: Windowing | null): bool {
    const globalGain = readBits(8);
    this.windowing = common ? common : this.ownWindowing;
    if (!common && !this.windowing.read(rateIndex)) return false;
    if (!this.readSections() || !this.readGains(globalGain) || !this.readPulses()) return false;
    if (!this.tns.read(this.windowing)) return false;
    const usesGainControl = readFlag();
    if (usesGainControl) return false;

    memory.fill(this.spectrum, 0, SPECTRUM_BYTES);
    if (!(this.windowing.isShort ? this.readShortLines() : this.readLongLines())) return false;
    this.addPulses();
    this.scaleBands();
    return !bitsOverran();
  }

  private readSections(): bool {
    const windowing = this.windowing;
    const lengthBits = windowing.isShort ? 3 : 5;
    const lengthEscape = (1 << lengthBits) - 1;
    for (let group = 0, band = 0; group < windowing.groupCount; group++) {
      const groupEnd = band + windowing.codedBands;
      while (band < groupEnd) {
        const book = readBits(4);
        let end = band;
        for (let part = lengthEscape; part === lengthEscape; end += part) part = readBits(lengthBits);
        if (book === RESERVED_BOOK || end > groupEnd || bitsOverran()) return false;
        while (band < end) this.books[band++] = <u8>book;
      }
    }
    return true;
  }

  private readGains(globalGain: i32): bool {
    const bandCount = this.windowing.groupCount * this.windowing.codedBands;
    let scalefactor = globalGain;
    let intensityPosition = 0;
    let noiseEnergy = globalGain - NOISE_OFFSET;
    let hasNoise = false;
    for (let band = 0; band < bandCount; band++) {
      const book = <i32>this.books[band];
      if (isCoded(book)) {
        scalefactor += readDifference();
        if (<u32>scalefactor > MAX_SCALEFACTOR) return false;
        this.gains[band] = GAINS[scalefactor - SCALEFACTOR_OFFSET + GAIN_STEPS];
      } else if (book === NOISE_BOOK) {
        noiseEnergy += hasNoise ? readDifference() : readBits(FIRST_NOISE_BITS) - (1 << (FIRST_NOISE_BITS - 1));
        hasNoise = true;
        this.gains[band] = gainOf(noiseEnergy);
      } else if (book !== ZERO_BOOK) {
        intensityPosition += readDifference();
        this.gains[band] = gainOf(-intensityPosition);
      }
    }
    return true;
  }

  private readPulses(): bool {
    this.pulseCount = 0;
    if (!readFlag()) return true;
    const count = readBits(2) + 1;
    const startBand = readBits(6);
    const edges = this.windowing.edges;
    if (this.windowing.isShort || startBand >= edges.length) return false;
    let line = <i32>edges[startBand];
    for (let pulse = 0; pulse < count; pulse++) {
      line += readBits(5);
      this.pulseLines[pulse] = line;
      this.pulseAmplitudes[pulse] = readBits(4);
    }
    this.pulseCount = count;
    return line < LONG_LINES;
  }

  /** Neighbouring bands of one codebook are read in a single run. */
  private readLongLines(): bool {
    const windowing = this.windowing;
    const books = this.books;
    for (let band = 0; band < windowing.codedBands;) {
      const book = <i32>books[band];
      const start = this.spectrum + windowing.bandOffset(band);
      do band++;
      while (band < windowing.codedBands && books[band] === book);
      if (isCoded(book) && !readLines(book, start, this.spectrum + windowing.bandOffset(band))) return false;
    }
    return true;
  }

  private readShortLines(): bool {
    const windowing = this.windowing;
    for (let group = 0, index = 0; group < windowing.groupCount; group++) {
      const groupEnd = this.spectrum + windowing.groupOffset(group + 1);
      for (let band = 0; band < windowing.codedBands; band++) {
        const book = <i32>this.books[index++];
        if (!isCoded(book)) continue;
        for (let window = this.spectrum + windowing.groupOffset(group); window < groupEnd; window += SHORT_BYTES) {
          if (!readLines(book, window + windowing.bandOffset(band), window + windowing.bandOffset(band + 1)))
            return false;
        }
      }
    }
    return true;
  }

  /** Pulses add to quantised values. They are rare, so the lines that they touch are simply quantised again. */
  private addPulses(): void {
    const windowing = this.windowing;
    for (let pulse = 0, band = 0; pulse < this.pulseCount; pulse++) {
      const line = this.pulseLines[pulse];
      while (<i32>windowing.edges[band + 1] <= line) band++;
      if (band >= windowing.codedBands || !isCoded(this.books[band])) continue;
      const address = this.spectrum + (line << 2);
      const value = load<f32>(address);
      const magnitude = <i32>nearest(Math.pow(abs(value), 0.75)) + this.pulseAmplitudes[pulse];
      store<f32>(address, dequantise(value > 0 ? magnitude : -magnitude));
    }
  }

  private scaleBands(): void {
    const windowing = this.windowing;
    for (let group = 0, index = 0; group < windowing.groupCount; group++) {
      const first = this.spectrum + windowing.groupOffset(group);
      const end = this.spectrum + windowing.groupOffset(group + 1);
      for (let band = 0; band < windowing.codedBands; band++, index++) {
        const offset = windowing.bandOffset(band);
        const bytes = windowing.bandOffset(band + 1) - offset;
        const gain = this.gains[index];
        const isNoise = this.books[index] === NOISE_BOOK;
        // Bands without lines are zero, so any gain will do for them.
        for (let window = first; window < end; window += SHORT_BYTES) {
          if (isNoise) fillWithNoise(window + offset, bytes, gain);
          else scaleLines(window + offset, window + offset, bytes, gain);
        }
      }
    }
  }
}
