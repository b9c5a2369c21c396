// Writes AC-3 frames that make a random legal choice at every point of the syntax (A/52 section 5.3).
// Mantissas are random bits, cut off where the decoder stops reading. If it stops in the wrong place, any other
// decoder loses its way in the next block.
import { AC3_FULL_CHANNELS, ac3BlockEdges, clearBits, sealAc3Frame } from "./ac3-frames.ts";
import { BitWriter } from "./bit-writer.ts";
import { seededRandom } from "./random.ts";

export interface Ac3Recipe {
  acmod: number;
  lfeon?: boolean;
  fscod?: number;
  bsmod?: number;
  /** The code for cmixlev, surmixlev and dsurmod. */
  mixCode?: number;
  /** lorocmixlev and lorosurmixlev. With them the frame has bsid 6. */
  loRoCodes?: [number, number];
  /** Counts cpldeltoffst from the first coupled band, as FFmpeg does. The standard counts it from band 0. */
  relativeCouplingDeltas?: boolean;
  /** The codes of each programme. dynrng is sent in the first block, or if "random", in any. */
  programmes?: { dialnorm: number; compr?: number; dynrng?: number | "random" }[];
}

/** At 640 kbit/s, by fscod. */
const FRAME_BYTES = [2560, 2786, 3840];
const BAND_OF_BIN_37 = 31;

class FrameWriter extends BitWriter {
  private readonly channels: number[];
  private readonly programmes: NonNullable<Ac3Recipe["programmes"]>;
  private coupled: number[] = [];
  private readonly deepestExponent: number;
  private coupling = { start: 0, end: 0, bands: 0, phaseFlags: false };
  private readonly couplingOffsetPositions: number[] = [];
  private readonly withDeltas = new Set<number>();

  constructor(
    private readonly recipe: Ac3Recipe,
    private readonly random: ReturnType<typeof seededRandom>,
  ) {
    super();
    this.deepestExponent = random.integer(12, 24);
    this.channels = [...Array(AC3_FULL_CHANNELS[recipe.acmod]).keys()];
    this.programmes = recipe.programmes ?? Array(recipe.acmod === 0 ? 2 : 1).fill({ dialnorm: 31 });
  }

  write() {
    this.header();
    for (let block = 0; block < 6; block++) {
      this.sideInformation(block === 0);
      this.mantissas(block);
    }
    const frame = this.padded();
    if (this.recipe.relativeCouplingDeltas)
      for (const position of this.couplingOffsetPositions) clearBits(frame, position, 5);
    return sealAc3Frame(frame);
  }

  private padded() {
    const frame = new Uint8Array(FRAME_BYTES[this.recipe.fscod ?? 0]);
    frame.set(this.finish());
    return frame;
  }

  private any(bits: number, low = 0, high = 2 ** bits - 1) {
    const value = this.random.integer(low, high);
    this.bits(bits, value);
    return value;
  }

  /** Writes a flag that is set by chance, or if it must be. */
  private maybe(must = false) {
    return this.any(1, Number(must)) === 1;
  }

  private optional(bits: number, value: number | undefined) {
    this.flag(value !== undefined).bits(value === undefined ? 0 : bits, value ?? 0);
  }

  private header() {
    const { acmod, lfeon = false, fscod = 0, bsmod = 0, mixCode = 0, loRoCodes } = this.recipe;
    this.bits(16, 0x0b77).bits(16, 0).bits(2, fscod).bits(6, 36);
    this.bits(5, loRoCodes ? 6 : 8)
      .bits(3, bsmod)
      .bits(3, acmod);
    for (const present of [acmod & 1 && acmod > 1, acmod & 4, acmod === 2]) if (present) this.bits(2, mixCode);
    this.flag(lfeon);
    for (const { dialnorm, compr } of this.programmes) {
      this.bits(5, dialnorm).optional(8, compr);
      if (this.maybe()) this.any(8);
      if (this.maybe()) this.any(7);
    }
    this.any(2);
    if (loRoCodes) this.code("1 01 100 100").bits(3, loRoCodes[0]).bits(3, loRoCodes[1]);
    else if (this.maybe()) this.any(14);
    if (this.maybe()) this.any(14);
    if (this.maybe()) this.bytes(this.random.bytes(this.any(6, 0, 5) + 1));
  }

  private sideInformation(first: boolean) {
    this.any(this.channels.length); // blksw
    this.bits(this.channels.length, 0); // dithflag
    for (const { dynrng } of this.programmes) {
      if (dynrng !== "random") this.optional(8, first ? dynrng : undefined);
      else if (this.maybe()) this.any(8);
    }
    // After a new coupling strategy, everything that depends on it is sent again.
    const fresh = first || this.random.fraction() < 0.25;
    this.flag(fresh);
    if (fresh) this.couplingStrategy();
    this.couplingCoordinates(fresh);
    if (this.recipe.acmod === 2 && this.maybe(fresh)) {
      const { start } = this.coupling;
      this.any(this.coupled.length === 0 || start > 61 ? 4 : start > 37 ? 3 : 2);
    }
    this.exponents(fresh);
    this.allocation(fresh, first);
    if (this.maybe()) this.bytes(this.random.bytes(this.any(9, 0, 8)));
  }

  private couplingStrategy() {
    this.coupled = [];
    if (this.recipe.acmod < 2) this.flag(false);
    if (this.recipe.acmod < 2 || !this.maybe()) return;
    this.coupled = this.channels.filter((channel) => this.maybe(channel >= this.channels.length - 2));
    const phaseFlags = this.recipe.acmod === 2 && this.maybe();
    const first = this.any(4, 0, this.random.integer(2, 15));
    const end = this.any(4, Math.max(0, first - 2)) + 3;
    let bands = 1;
    for (let subband = first + 1; subband < end; subband++) if (!this.maybe()) bands++;
    this.coupling = { start: 37 + 12 * first, end: 37 + 12 * end, bands, phaseFlags };
  }

  private couplingCoordinates(fresh: boolean) {
    const sent = this.coupled.filter(() => {
      if (!this.maybe(fresh)) return false;
      this.any(2);
      for (let band = 0; band < this.coupling.bands; band++) this.any(8, 0x20);
      return true;
    });
    if (sent.length > 0 && this.coupling.phaseFlags) this.any(this.coupling.bands);
  }

  private exponents(fresh: boolean) {
    const { start, end } = this.coupling;
    const strategy = () => this.any(2, Number(fresh));
    const couplingStrategy = this.coupled.length > 0 ? strategy() : 0;
    const strategies = this.channels.map(strategy);
    const newLfe = this.recipe.lfeon && this.maybe(fresh);
    const ends = strategies.map((each, channel) =>
      each && !this.coupled.includes(channel) ? 73 + 3 * this.any(6, 0, 60) : start,
    );
    if (couplingStrategy) this.differences(2 * this.any(4, 3, 5), end - start, couplingStrategy);
    strategies.forEach((each, channel) => {
      if (!each) return;
      this.differences(this.any(4, 5, 10), ends[channel] - 1, each);
      this.any(2); // gainrng
    });
    if (newLfe) this.differences(this.any(4, 5, 10), 6, 1);
  }

  private differences(exponent: number, bins: number, strategy: number) {
    for (let bin = 0; bin < bins; bin += 3 << (strategy - 1)) {
      let group = 0;
      for (let member = 0; member < 3; member++) {
        const next = this.random.integer(Math.max(5, exponent - 2), Math.min(this.deepestExponent, exponent + 2));
        group = 5 * group + next - exponent + 2;
        exponent = next;
      }
      this.bits(7, group);
    }
  }

  private allocation(fresh: boolean, first: boolean) {
    const couplingChannels = this.coupled.length > 0 ? 1 : 0;
    if (this.maybe(fresh)) this.any(11);
    if (this.maybe(fresh)) {
      this.any(6, 8, 8 + Math.floor(24 / (this.channels.length + 0.5)));
      for (let count = couplingChannels + this.channels.length + Number(this.recipe.lfeon ?? false); count > 0; count--)
        this.any(7);
    }
    if (couplingChannels && this.maybe(fresh)) this.any(6);
    // Unless told otherwise, FFmpeg gives coupling that starts in mid-frame the deltas of an earlier frame.
    if (!this.maybe(fresh && !first && couplingChannels > 0)) return;
    const couplingDeltas = couplingChannels > 0 && this.coupling.start === 37;
    if (couplingChannels) this.bits(2, couplingDeltas ? 1 : 2);
    const modes = this.channels.map((channel) => this.any(2, this.withDeltas.has(channel) ? 0 : 1, 2));
    if (couplingDeltas) {
      this.couplingOffsetPositions.push(this.bits(3, 0).length);
      this.bits(5, BAND_OF_BIN_37).any(4 + 3);
    }
    modes.forEach((mode, channel) => {
      if (mode === 2) this.withDeltas.delete(channel);
      if (mode !== 1) return;
      this.withDeltas.add(channel);
      const segments = this.any(3) + 1;
      for (let segment = 0; segment < segments; segment++) {
        this.any(5, 0, Math.floor(24 / segments));
        this.any(4, 0, Math.min(15, Math.floor(24 / segments)));
        this.any(3);
      }
    });
  }

  private mantissas(block: number) {
    const frame = this.padded();
    const bits: number[] = [];
    // With no two ones together, no quantiser meets a code that the standard leaves unused.
    for (let position = this.length; position < 8 * frame.length; position++) {
      bits.push(bits.at(-1) ? 0 : this.random.integer(0, 1));
      frame[position >> 3] |= bits[bits.length - 1] << (7 - (position & 7));
    }
    for (const bit of bits.slice(0, ac3BlockEdges(frame, block + 1)[block + 1] - this.length)) this.bits(1, bit);
  }
}

export function ac3Frames(recipe: Ac3Recipe, count: number) {
  return Array.from({ length: count }, (_, index) =>
    new FrameWriter(recipe, seededRandom(1000 * recipe.acmod + index)).write(),
  );
}
