// Frames that, sent again and again, give a steady tone in each channel. Tones are numbered, and in AC-3 and AAC alike
// tone n lies at (1 + 3n) / 256 of the sample rate. Tone 0 is the only one that fits an LFE channel.
import { adtsFrame, type AdtsOptions } from "./aac-wrappers.ts";
import { BOOK, type Channel, type Element, lfe, LONG_WIDTHS, pair, SEQUENCE, single } from "./aac-writer.ts";
import { AC3_FULL_CHANNELS, sealAc3Frame } from "./ac3-frames.ts";
import { BitWriter } from "./bit-writer.ts";

export const toneHz = (tone: number, sampleRate = 48000) => ((1 + 3 * tone) * sampleRate) / 256;

export interface Ac3Tones {
  acmod: number;
  /** In coded order, without the LFE. The default is 1, 2, 3… */
  tones?: number[];
  lfeon?: boolean;
  fscod?: number;
  bsmod?: number;
  cmixlev?: number;
  surmixlev?: number;
  /** With it the frame has bsid 6. The four levels are the centre's and the surrounds', for Lt/Rt and then Lo/Ro. */
  xbsi1?: { dmixmod: number; levels: number[] };
  dialnorm?: number;
  compr?: number;
  dynrng?: number;
  /** The mantissa, as a share of full scale. The tone's peak is about twice that. */
  level?: number;
}

/**
 * With the highest SNR offset and floor, an exponent alone settles a mantissa's width (A/52 section 7.2.2.7). Exponents
 * are 0 as far as the tones go, and then climb by twos through these widths to where there are no bits.
 */
const FLAT_BINS = 32;
const SLOPE = "0".repeat(16 + 16 + 14 + 11 + 9 + 7 + 5) + "011";
const [CODED_BINS, LFE_BINS, SILENT_EXPONENT] = [73, 7, 18];
const AC3_FRAME_BYTES = [2560, 2786, 3840];

function writeExponents(writer: BitWriter, bins: number) {
  const step = (bin: number) => (bin >= FLAT_BINS && bin < FLAT_BINS + SILENT_EXPONENT / 2 ? 4 : 2);
  writer.bits(4, 0);
  for (let bin = 1; bin < bins; bin += 3) writer.bits(7, 25 * step(bin) + 5 * step(bin + 1) + step(bin + 2));
}

export function ac3Tones(recipe: Ac3Tones) {
  const { acmod, lfeon = false, fscod = 0, bsmod = 0, xbsi1, dialnorm = 31, compr, dynrng, level = 0.06 } = recipe;
  const tones = recipe.tones ?? Array.from({ length: AC3_FULL_CHANNELS[acmod] }, (_, index) => index + 1);
  const programmes = acmod === 0 ? [0, 1] : [0];
  const writer = new BitWriter();
  const optional = (value: number | undefined) =>
    writer.flag(value !== undefined).bits(value === undefined ? 0 : 8, value);
  const mantissas = (bins: number, tone: number) => {
    for (let bin = 0; bin < bins; bin++) writer.bits(16, bin === 1 + 6 * tone ? Math.round(level * 32767) : 0);
  };

  writer.bits(16, 0x0b77).bits(16, 0).bits(2, fscod).bits(6, 36);
  writer
    .bits(5, xbsi1 ? 6 : 8)
    .bits(3, bsmod)
    .bits(3, acmod);
  if (acmod & 1 && acmod > 1) writer.bits(2, recipe.cmixlev ?? 0);
  if (acmod & 4) writer.bits(2, recipe.surmixlev ?? 0);
  writer.bits(acmod === 2 ? 2 : 0, 0).flag(lfeon);
  programmes.forEach(() => writer.bits(5, dialnorm) && optional(compr).code("00"));
  writer.code("00").flag(xbsi1 !== undefined);
  if (xbsi1) xbsi1.levels.reduce((out, code) => out.bits(3, code), writer.bits(2, xbsi1.dmixmod));
  writer.code("00");

  for (let block = 0; block < 6; block++) {
    const first = block === 0;
    writer.bits(2 * tones.length, 0); // blksw, dithflag
    programmes.forEach(() => optional(first ? dynrng : undefined));
    writer.code(first ? "10" : "0"); // no coupling
    if (acmod === 2) writer.code(first ? "1 0000" : "0");
    tones.forEach(() => writer.bits(2, Number(first))); // chexpstr
    if (lfeon) writer.flag(first);
    if (first) {
      tones.forEach(() => writer.bits(6, 0)); // chbwcod
      tones.forEach(() => (writeExponents(writer, CODED_BINS), writer.bits(2, 0)));
      if (lfeon) writeExponents(writer, LFE_BINS);
      writer.code("1 10 01 01 10 000").code("1 111111" + "1111 111".repeat(tones.length + Number(lfeon)));
    } else writer.code("00");
    writer.code("00"); // deltbaie, skiple
    tones.forEach((tone) => (mantissas(FLAT_BINS, tone), writer.code(SLOPE)));
    if (lfeon) mantissas(LFE_BINS, 0);
  }
  const frame = new Uint8Array(AC3_FRAME_BYTES[fscod]);
  frame.set(writer.finish());
  return sealAc3Frame(frame);
}

/** At 48 and 44.1 kHz; and tone 1 at any rate down to 22.05 kHz. */
function aacChannel(tone: number, level: number): Channel {
  const line = 8 * (1 + 3 * tone) - 1;
  const bands = [];
  for (let start = 0; start <= line; start += bands.at(-1).values.length) {
    const values = Array.from({ length: LONG_WIDTHS[bands.length] }, (_, index) => Number(start + index === line));
    bands.push({ book: values.includes(1) ? BOOK.escape : BOOK.zero, level, values });
  }
  return { sequence: SEQUENCE.onlyLong, shape: 1, groups: [1], bands: [bands] };
}

export interface AacTones extends AdtsOptions {
  /** Such as "S0 C0 C1 L0". */
  elements: string;
  /** In coded order, without the LFE. The default is 1, 2, 3… */
  tones?: number[];
  /** What comes before the channels. */
  extras?: Element[];
  /** The scale factor. Each 4 less halves the tones. */
  level?: number;
}

export function aacElements({ elements, tones = [1, 2, 3, 4, 5], extras = [], level = 180 }: AacTones) {
  const left = [...tones];
  const next = () => aacChannel(left.shift(), level);
  const channels = elements.split(" ").map(([kind, tag]) => {
    if (kind === "L") return lfe(Number(tag), aacChannel(0, level));
    return kind === "C" ? pair(Number(tag), next(), next()) : single(Number(tag), next());
  });
  return [...extras, ...channels];
}

export const aacTones = (recipe: AacTones) => adtsFrame(recipe, aacElements(recipe));

const MPEG_RATES = [22050, 24000, 16000, 44100, 48000, 32000];

/** Layer I, with a constant in one odd subband n of each channel: a tone at (n + 1) / 64 of the sample rate. */
export function layer1Tones(
  subbands: number[],
  { sampleRate = 48000, dual = false, emphasis = 0, bitrateIndex = 14, ancillary = 0 } = {},
) {
  const rateIndex = MPEG_RATES.indexOf(sampleRate);
  const writer = new BitWriter().bits(12, 0xfff).flag(rateIndex >= 3);
  writer.code("11 1").bits(4, bitrateIndex);
  writer.bits(2, rateIndex % 3).code("00");
  writer.bits(2, subbands.length === 1 ? 3 : dual ? 2 : 0);
  writer.code("0000").bits(2, emphasis);
  for (let subband = 0; subband < 32; subband++) for (const own of subbands) writer.bits(4, own === subband ? 14 : 0);
  subbands.forEach(() => writer.bits(6, 9));
  for (let slot = 0; slot < 12 * subbands.length; slot++) writer.bits(15, 0x6000);
  // At the half rates only the highest index is written.
  const bitsPerSecond = rateIndex >= 3 ? 32_000 * bitrateIndex : 256_000;
  const frame = new Uint8Array(4 * Math.floor((12 * bitsPerSecond) / sampleRate)).fill(ancillary);
  frame.set(writer.finish());
  return frame;
}
