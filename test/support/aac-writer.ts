/** Writes AAC-LC syntax (ISO/IEC 13818-7 clause 6.3), with tools that FFmpeg's encoder never uses. */
import { loadKernel } from "../../firmware/runtime/kernel.ts";
import { BitWriter } from "./bit-writer.ts";

/** A run of bits, as the digits 0 and 1. */
export type Digits = string;
export const field = (count: number, value: number | boolean): Digits =>
  count === 0 ? "" : (Number(value) & (2 ** count - 1)).toString(2).padStart(count, "0");
export const padded = (digits: Digits) => digits + "0".repeat(-digits.length & 7);
export const toBytes = (digits: Digits) => new BitWriter().code(digits).finish();

// The code words are the decoder's own; the system tests show that FFmpeg reads them alike.
const tables = loadKernel<Record<string, (book: number, index: number) => number>>("aac");
const CODE_WORDS = Array.from({ length: 12 }, (_, book) => {
  const words: Digits[] = [];
  for (let length = 1, code = 0, rank = 0; length < 20; length++, code *= 2) {
    for (let left = tables.codebookWords(book, length); left > 0; left--) {
      words[tables.codebookSymbol(book, rank++)] = field(length, code++);
    }
  }
  return words;
});
export const difference = (value: number) => CODE_WORDS[0][value + 60];

export const BOOK = { zero: 0, escape: 11, noise: 13, outOfPhase: 14, inPhase: 15 };
export const LARGEST_VALUE = [0, 1, 1, 2, 2, 4, 4, 7, 7, 12, 12, 16];
const SIGNED_BOOKS = [1, 2, 5, 6];
export const SEQUENCE = { onlyLong: 0, longStart: 1, eightShort: 2, longStop: 3 };

/** Band widths at 48 kHz, the only rate whose bands the writer knows. The first ten are the same down to 22.05 kHz. */
const run = (count: number, width: number) => new Array<number>(count).fill(width);
export const LONG_WIDTHS = [
  ...run(10, 4),
  ...run(7, 8),
  ...run(4, 12),
  16,
  16,
  20,
  20,
  24,
  24,
  28,
  28,
  ...run(19, 32),
  96,
];
export const SHORT_WIDTHS = [...run(5, 4), ...run(3, 8), ...run(3, 12), ...run(3, 16)];

export interface Band {
  book: number;
  /** The scalefactor, noise energy or intensity position. */
  level: number;
  /** For every window of the group. */
  values: number[];
}

export interface TnsFilter {
  length: number;
  downward: boolean;
  compress: number;
  coefficients: number[];
}

export interface Channel {
  sequence: number;
  shape: number;
  /** Windows in each group. */
  groups: number[];
  /** By group, then band. */
  bands: Band[][];
  pulses?: { startBand: number; list: { offset: number; amplitude: number }[] };
  /** By window. */
  tns?: { resolution: number; filters: TnsFilter[] }[];
}

export interface Element {
  id: number;
  /** What follows the id, given where that starts in the block. */
  body: (position: number) => Digits;
  /** What the ADTS CRC covers. */
  covered: (body: Digits) => Digits;
}

const GLOBAL_GAIN = 120;
const isShort = (channel: Channel) => channel.sequence === SEQUENCE.eightShort;
const exactly = (count: number, digits: Digits) => digits.slice(0, count).padEnd(count, "0");

function icsInfo(channel: Channel) {
  const start = "0" + field(2, channel.sequence) + field(1, channel.shape);
  if (!isShort(channel)) return start + field(6, channel.bands[0].length) + "0";
  return start + field(4, channel.bands[0].length) + channel.groups.map((size) => "1".repeat(size - 1)).join("0");
}

function sections(bands: Band[], lengthBits: number) {
  const escape = 2 ** lengthBits - 1;
  let digits = "";
  for (let start = 0, end = 0; start < bands.length; start = end) {
    while (bands[end]?.book === bands[start].book) end++;
    digits += field(4, bands[start].book) + field(lengthBits, escape).repeat((end - start) / escape);
    digits += field(lengthBits, (end - start) % escape);
  }
  return digits;
}

function levels(bands: Band[]) {
  const last = { scalefactor: GLOBAL_GAIN, noise: GLOBAL_GAIN - 90, intensity: 0 };
  const firstNoise = bands.find(({ book }) => book === BOOK.noise);
  return bands.map((band) => {
    if (band.book === BOOK.zero) return "";
    const kind = band.book <= BOOK.escape ? "scalefactor" : band.book === BOOK.noise ? "noise" : "intensity";
    const step = band.level - last[kind];
    last[kind] = band.level;
    return band === firstNoise ? field(9, step + 256) : difference(step);
  });
}

function pulseData({ pulses }: Channel) {
  if (!pulses) return "0";
  const list = pulses.list.map(({ offset, amplitude }) => field(5, offset) + field(4, amplitude));
  return "1" + field(2, list.length - 1) + field(6, pulses.startBand) + list.join("");
}

function tnsData(channel: Channel) {
  if (!channel.tns) return "0";
  const [countBits, lengthBits, orderBits] = isShort(channel) ? [1, 4, 3] : [2, 6, 5];
  let digits = "1";
  for (const { resolution, filters } of channel.tns) {
    digits += field(countBits, filters.length) + field(filters.length > 0 ? 1 : 0, resolution);
    for (const { length, downward, compress, coefficients } of filters) {
      digits += field(lengthBits, length) + field(orderBits, coefficients.length);
      if (coefficients.length > 0) digits += field(1, downward) + field(1, compress);
      digits += coefficients.map((value) => field(3 + resolution - compress, value)).join("");
    }
  }
  return digits;
}

function spectralData({ book, values }: Band) {
  if (book === BOOK.zero || book > BOOK.escape) return "";
  const largest = LARGEST_VALUE[book];
  const signed = SIGNED_BOOKS.includes(book);
  const size = book < 5 ? 4 : 2;
  let digits = "";
  for (let start = 0; start < values.length; start += size) {
    const tuple = values.slice(start, start + size);
    const index = signed
      ? tuple.reduce((sum, value) => sum * (2 * largest + 1) + value + largest, 0)
      : tuple.reduce((sum, value) => sum * (largest + 1) + Math.min(Math.abs(value), largest), 0);
    digits += CODE_WORDS[book][index];
    for (const value of tuple) if (!signed && value !== 0) digits += field(1, value < 0);
    for (const magnitude of tuple.map(Math.abs).filter((value) => value >= 16)) {
      const below = magnitude.toString(2).slice(1);
      digits += "1".repeat(below.length - 4) + "0" + below;
    }
  }
  return digits;
}

function channelStream(channel: Channel, commonWindow = false) {
  return [
    field(8, GLOBAL_GAIN),
    commonWindow ? "" : icsInfo(channel),
    ...channel.bands.map((bands) => sections(bands, isShort(channel) ? 3 : 5)),
    ...levels(channel.bands.flat()),
    pulseData(channel),
    tnsData(channel),
    "0",
    ...channel.bands.flat().map(spectralData),
  ].join("");
}

function audioElement(id: number, digits: Digits, second?: Digits): Element {
  return {
    id,
    body: () => digits + (second ?? ""),
    covered: (body) => exactly(192, body) + (second ? exactly(128, second) : ""),
  };
}

export const single = (tag: number, channel: Channel) => audioElement(0, field(4, tag) + channelStream(channel));
export const lfe = (tag: number, channel: Channel) => ({ ...single(tag, channel), id: 3 });

/** With a `mask`, the pair shares the left channel's windows. */
export function pair(tag: number, left: Channel, right: Channel, mask?: "none" | "all" | boolean[]) {
  const flags = Array.isArray(mask) ? "01" + mask.map(Number).join("") : mask === "all" ? "10" : "00";
  const start = field(4, tag) + (mask ? "1" + icsInfo(left) + flags : "0");
  return audioElement(1, start + channelStream(left, Boolean(mask)), channelStream(right, Boolean(mask)));
}

export interface Coupling {
  point: "before TNS" | "after TNS" | "independent";
  /** `sides` is cc_l and cc_r, for a pair. */
  targets: { tag: number; sides?: number }[];
  signed: boolean;
  scale: number;
  /** After the first list, which is implied: one common gain, or a difference for each band that is not zero. */
  gains: (number | number[])[];
}

export function coupling(tag: number, channel: Channel, { point, targets, signed, scale, gains }: Coupling) {
  const independent = point === "independent";
  const digits = [
    field(4, tag) + field(1, independent) + field(3, targets.length - 1),
    ...targets.map(({ tag, sides }) =>
      sides === undefined ? "0" + field(4, tag) : "1" + field(4, tag) + field(2, sides),
    ),
    field(1, point !== "before TNS") + field(1, signed) + field(2, scale) + channelStream(channel),
    ...gains.map((list) =>
      Array.isArray(list) ? "0" + list.map(difference).join("") : (independent ? "" : "1") + difference(list),
    ),
  ];
  return audioElement(2, digits.join(""));
}

const alignedAt = (position: number, digits: Digits) => digits + "0".repeat(-(position + digits.length) & 7);

export function dataStream(bytes: number, aligned: boolean): Element {
  const start = "0000" + field(1, aligned) + (bytes < 255 ? field(8, bytes) : field(8, 255) + field(8, bytes - 255));
  return {
    id: 4,
    body: (position) => (aligned ? alignedAt(position, start) : start) + field(8, 0x5a).repeat(bytes),
    covered: (body) => body,
  };
}

export function fill(bytes: number, extensionType = 1): Element {
  const count = bytes < 15 ? field(4, bytes) : "1111" + field(8, bytes - 14);
  const payload = (field(4, extensionType) + "0000" + field(8, 0xa5).repeat(bytes)).slice(0, 8 * bytes);
  return { id: 6, body: () => count + payload, covered: () => "" };
}

/** A fill element with dynamic_range_info() of one band. Both numbers are in the standard's quarter decibels. */
export function dynamicRange(progRefLevel: number | undefined, gain = 0): Element {
  const reference = progRefLevel === undefined ? "0" : "1" + field(7, progRefLevel) + "0";
  const payload = field(4, 11) + "000" + reference + field(1, gain < 0) + field(7, Math.abs(gain));
  return { id: 6, body: () => field(4, payload.length / 8) + payload, covered: () => "" };
}

/** Elements are written as "S0" for the single channel of tag 0, and "C1" for the pair of tag 1. */
export interface Program {
  front?: string[];
  side?: string[];
  back?: string[];
  lfe?: number[];
  couplings?: { tag: number; independent: boolean }[];
  mixdownIndex?: number;
  pseudoSurround?: boolean;
}

export function programConfig({
  front = [],
  side = [],
  back = [],
  lfe = [],
  couplings = [],
  mixdownIndex,
  pseudoSurround = false,
}: Program): Element {
  const start = [
    "0000" + "01" + field(4, 3),
    ...[front, side, back].map(({ length }) => field(4, length)),
    field(2, lfe.length) + field(3, 1) + field(4, couplings.length) + "00",
    mixdownIndex === undefined ? "0" : "1" + field(2, mixdownIndex) + field(1, pseudoSurround),
    ...[...front, ...side, ...back].map((name) => field(1, name[0] === "C") + field(4, Number(name.slice(1)))),
    ...lfe.map((tag) => field(4, tag)),
    field(4, 0),
    ...couplings.map(({ tag, independent }) => field(1, independent) + field(4, tag)),
  ].join("");
  const comment = field(8, 2) + field(16, 0x6869);
  return { id: 5, body: (position) => alignedAt(position, start) + comment, covered: (body) => body };
}

export function rawBlock(elements: Element[]) {
  let digits = "";
  let covered = "";
  for (const element of elements) {
    const body = element.body(digits.length + 3);
    digits += field(3, element.id) + body;
    covered += element.covered(body);
  }
  return { digits: padded(digits + "111"), covered };
}
