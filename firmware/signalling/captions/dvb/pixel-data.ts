// The pixel data of an object: ETSI EN 300 743 clauses 7.2.5.1, 7.2.5.2 and 11.
import { BitReader } from "../../bit-reader.ts";
import type { Depth } from "./clut.ts";

export interface Surface {
  readonly width: number;
  readonly height: number;
  readonly depth: Depth;
  readonly pixels: Uint8Array;
}

/** Undefined ends a string, which is also what reading past the end gives. */
type Run = readonly [length: number, code: number] | undefined;

function read2BitRun(bits: BitReader): Run {
  const code = bits.bits(2);
  if (code !== 0) return [1, code];
  if (bits.flag()) return [3 + bits.bits(3), bits.bits(2)];
  if (bits.flag()) return [1, 0];
  const form = bits.bits(2);
  if (form < 2) return form === 0 ? undefined : [2, 0];
  return [form === 2 ? 12 + bits.bits(4) : 29 + bits.bits(8), bits.bits(2)];
}

function read4BitRun(bits: BitReader): Run {
  const code = bits.bits(4);
  if (code !== 0) return [1, code];
  if (!bits.flag()) {
    const length = bits.bits(3);
    return length === 0 ? undefined : [2 + length, 0];
  }
  if (!bits.flag()) return [4 + bits.bits(2), bits.bits(4)];
  const form = bits.bits(2);
  if (form < 2) return [1 + form, 0];
  return [form === 2 ? 9 + bits.bits(4) : 25 + bits.bits(8), bits.bits(4)];
}

function read8BitRun(bits: BitReader): Run {
  const code = bits.bits(8);
  if (code !== 0) return [1, code];
  const [coloured, length] = [bits.flag(), bits.bits(7)];
  if (coloured) return [length, bits.bits(8)];
  return length === 0 ? undefined : [length, 0];
}

/** These two by data_type. */
const STRINGS = new Map([
  [0x10, { depth: 2, readRun: read2BitRun }],
  [0x11, { depth: 4, readRun: read4BitRun }],
  [0x12, { depth: 8, readRun: read8BitRun }],
]);
const MAP_TABLES = new Map([
  [0x20, { from: 2, to: 4, initial: [0x0, 0x7, 0x8, 0xf] }],
  [0x21, { from: 2, to: 8, initial: [0x00, 0x77, 0x88, 0xff] }],
  [0x22, { from: 4, to: 8, initial: Array.from({ length: 16 }, (_, code) => code * 0x11) }],
]);
const END_OF_LINE = 0xf0;
const NON_MODIFYING_COLOUR = 1;

/** Draws one field of an object on every other line from `top`. What falls outside the surface is dropped. */
export function drawField(surface: Surface, data: Uint8Array, left: number, top: number, hasHoles: boolean): void {
  const { width, height, depth, pixels } = surface;
  const bits = new BitReader(data);
  /** By the depth of the string. */
  const maps = new Map([...MAP_TABLES.values()].filter(({ to }) => to === depth).map((map) => [map.from, map.initial]));
  let [x, y] = [left, top];
  while (bits.bitsLeft > 0 && y < height) {
    const type = bits.bits(8);
    const [string, table] = [STRINGS.get(type), MAP_TABLES.get(type)];
    if (type === END_OF_LINE) [x, y] = [left, y + 2];
    else if (table) {
      const entries = table.initial.map(() => bits.bits(table.to));
      if (table.to === depth) maps.set(table.from, entries);
    } else if (string) {
      const map = maps.get(string.depth);
      for (let run = string.readRun(bits); run; run = string.readRun(bits)) {
        const [length, code] = run;
        const entry = map?.[code] ?? code;
        if (string.depth <= depth && !(hasHoles && entry === NON_MODIFYING_COLOUR)) {
          pixels.fill(entry, y * width + x, y * width + Math.min(x + length, width));
        }
        x += length;
        // FFmpeg's encoder closes a full line of 8-bit codes with one zero byte, where there should be two.
        const at = bits.position >> 3;
        if (string.depth === 8 && x >= width && data[at] === 0 && data[at + 1] === END_OF_LINE) break;
      }
      bits.skip(-bits.position & 7);
    }
  }
}
