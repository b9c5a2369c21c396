// Caption data, written from the standards' syntax tables.
import { describeService } from "../../firmware/runtime/reception/service.ts";
import type { CaptionPage } from "../../firmware/signalling/captions/page.ts";
import type { PmtStream } from "../../firmware/signalling/mpeg/pmt.ts";

export const ascii = (text: string) => Array.from(text, (character) => character.charCodeAt(0));
const ones = (bits: number) => bits.toString(2).replaceAll("0", "").length;
export const withParity = (code: number) => (ones(code) % 2 === 1 ? code : code | 0x80);
const u16 = (value: number) => [value >> 8, value & 0xff];
const u24 = (value: number) => [value >> 16, ...u16(value & 0xffff)];

export const linesOf = (page: CaptionPage | undefined) =>
  (page?.lines ?? []).map((cells) =>
    cells
      .map(({ text }) => text)
      .join("")
      .trim(),
  );

export function serviceOf(...streams: PmtStream[]) {
  const pmt = { programNumber: 1, version: 0, pcrPid: 0x1fff, descriptors: [], streams };
  return describeService(
    { serviceId: 1, name: undefined, number: undefined, pmtPid: 0x20, pmt },
    new Set(streams.map(({ pid }) => pid)),
  );
}

export const privateStream = (pid: number, tag: number, body: number[]) => ({
  streamType: 6,
  pid,
  descriptors: [{ tag, body: Uint8Array.from(body) }],
});

/** A/53 user data of pairs, each given as its cc_type and two bytes. */
export const ccData = (pairs: number[][]) =>
  Uint8Array.of(
    ...ascii("GA94"),
    3,
    0xc0 | pairs.length,
    0xff,
    ...pairs.flatMap(([type, a, b]) => [0xfc | type, a, b]),
    0xff,
  );

/** Line 21 pairs. A number is a control code, which is sent twice. */
export const line21 = (...parts: (number | string)[]) =>
  parts
    .flatMap((part) =>
      typeof part === "number" ? [u16(part), u16(part)] : part.match(/..?/gs).map((two) => ascii(two.padEnd(2, "\0"))),
    )
    .map((pair) => pair.map(withParity));

/** The pairs of a caption channel packet that holds one service block. */
export function dtvccPacket(service: number, block: number[]) {
  const body = service < 7 ? [(service << 5) | block.length, ...block] : [0xe0 | block.length, service, ...block];
  const size = Math.ceil((body.length + 1) / 2);
  const bytes = [size, ...body, 0];
  return Array.from({ length: size }, (_, index) => [index === 0 ? 3 : 2, bytes[2 * index], bytes[2 * index + 1]]);
}

export const aribUnit = (type: number, data: number[]) => [0x1f, type, ...u24(data.length), ...data];

function aribGroup(id: number, body: number[]) {
  const group = [id << 2, 0, 0, ...u16(body.length), ...body];
  const message = group.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n) << 16n;
  const crc = [...message.toString(2)].reduce(
    (rest, bit) => ((rest << 1) | Number(bit)) ^ (rest & 0x8000 ? 0x11021 : 0),
    0,
  );
  return Uint8Array.of(0x80, 0xff, 0xf0, ...group, ...u16(crc));
}

/** `format` is the byte of Format, TCS and rollup_mode. */
export const aribManagement = (languages: string[], format = 0x80) =>
  aribGroup(0, [
    0x3f,
    languages.length,
    ...languages.flatMap((code, tag) => [(tag << 5) | 0x1a, ...ascii(code), format]),
    0,
    0,
    0,
  ]);

export function aribStatement(text: string | number[], { language = 1, before = [] } = {}) {
  const units = [...before, ...aribUnit(0x20, typeof text === "string" ? ascii(text) : text)];
  return aribGroup(language, [0x3f, ...u24(units.length), ...units]);
}

export const dvb = {
  packet: (...segments: number[][]) => Uint8Array.of(0x20, 0, ...segments.flat(), 0xff),
  segment: (type: number, body: number[], page = 1) => [0x0f, type, ...u16(page), ...u16(body.length), ...body],
  page: (state: number, regions: number[][], timeOut = 10) =>
    dvb.segment(0x10, [timeOut, state << 2, ...regions.flatMap(([id, x, y]) => [id, 0, ...u16(x), ...u16(y)])]),
  /** It holds object 7 at its top left. */
  region: (width: number, height: number, depth: number, fill?: number) => {
    const code = fill ?? 0;
    const kind = Math.log2(depth) << 2;
    return dvb.segment(0x11, [
      0,
      fill === undefined ? 0 : 8,
      ...u16(width),
      ...u16(height),
      kind,
      0,
      code,
      ((code & 15) << 4) | ((code & 3) << 2),
      0,
      7,
      0,
      0,
      0,
      0,
    ]);
  },
  object: (top: number[], bottom: number[] = [], { holes = false, page = 1 } = {}) =>
    dvb.segment(0x13, [0, 7, holes ? 2 : 0, ...u16(top.length), ...u16(bottom.length), ...top, ...bottom], page),
};

/** EN 300 706 clause 8.2. */
export const HAMMING_8_4 = [
  0x15, 0x02, 0x49, 0x5e, 0x64, 0x73, 0x38, 0x2f, 0xd0, 0xc7, 0x8c, 0x9b, 0xa1, 0xb6, 0xfd, 0xea,
];

export function hamming24(value: number) {
  const positions = Array.from({ length: 23 }, (_, index) => index + 1);
  let word = positions
    .filter((position) => ones(position) > 1)
    .reduce((sum, position, bit) => sum | (((value >> bit) & 1) << (position - 1)), 0);
  for (const check of [1, 2, 4, 8, 16]) {
    if (positions.filter((position) => position & check && (word >> (position - 1)) & 1).length % 2 === 0)
      word |= 1 << (check - 1);
  }
  return u24(ones(word) % 2 === 0 ? word | (1 << 23) : word).reverse();
}

const reversed = (byte: number) => parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);

export const teletext = {
  pes: (...packets: number[][]) =>
    Uint8Array.of(0x10, ...packets.flatMap((packet) => [3, 44, 0xe7, 0xe4, ...packet.map(reversed)])),
  packet: (magazine: number, row: number, data: number[]) => [
    ...[(magazine & 7) | ((row & 1) << 3), row >> 1].map((nibble) => HAMMING_8_4[nibble]),
    ...data,
    ...Array(40 - data.length).fill(0x20),
  ],
  header: (page: number, { erase = true, subtitle = true, serial = false, option = 0 } = {}) => {
    const nibbles = [
      page & 15,
      (page >> 4) & 15,
      0,
      erase ? 8 : 0,
      0,
      subtitle ? 8 : 0,
      1,
      (reversed(option) >> 4) | Number(serial),
    ];
    return teletext.packet(
      page >> 8,
      0,
      nibbles.map((nibble) => HAMMING_8_4[nibble]),
    );
  },
  /** The text is boxed, and starts in column 2. */
  row: (magazine: number, row: number, text: string) =>
    teletext.packet(magazine, row, ascii(`\x0b\x0b${text}\x0a\x0a`).map(withParity)),
  triplets: (magazine: number, row: number, values: number[], filler = 0x3ffff) =>
    teletext.packet(magazine, row, [
      HAMMING_8_4[0],
      ...Array.from({ length: 13 }, (_, at) => hamming24(values[at] ?? filler)).flat(),
    ]),
  triplet: (address: number, mode: number, data: number) => address | (mode << 6) | (data << 11),
};
