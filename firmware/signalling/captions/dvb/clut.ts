// Colour look-up tables: ETSI EN 300 743 clauses 7.2.4 and 10.
import type { BitReader } from "../../bit-reader.ts";
import { BLACK, primaryColour, rgba, TRANSPARENT, WHITE, type Colour } from "../page.ts";

export type Depth = 2 | 4 | 8;
/** One table for each depth of region. */
export type Clut = Readonly<Record<Depth, readonly Colour[]>>;

const HALF = 127;

function default8BitColour(entry: number): Colour {
  if (entry < 8) return entry === 0 ? TRANSPARENT : primaryColour(entry, 255, 63);
  const [dim, marked] = [(entry & 0x80) !== 0, (entry & 0x08) !== 0];
  const level = (bit: number): number => {
    const [low, high] = [(entry >> bit) & 1, (entry >> (bit + 4)) & 1];
    return dim ? 43 * low + 85 * high + (marked ? 0 : HALF) : 85 * low + 170 * high;
  };
  return rgba(level(0), level(1), level(2), marked && !dim ? HALF : 255);
}

export const DEFAULT_CLUT: Clut = {
  2: [TRANSPARENT, WHITE, BLACK, primaryColour(7, HALF)],
  4: Array.from({ length: 16 }, (_, entry) =>
    entry === 0 ? TRANSPARENT : primaryColour(entry, entry < 8 ? 255 : HALF),
  ),
  8: Array.from({ length: 256 }, (_, entry) => default8BitColour(entry)),
};

/** ITU-R BT.601. A luma of zero means full transparency. */
function fromYCrCb(y: number, cr: number, cb: number, transparency: number): Colour {
  if (y === 0) return TRANSPARENT;
  const level = (difference: number): number =>
    Math.max(0, Math.min(255, Math.round(255 * ((y - 16) / 219 + difference / 224))));
  const [red, blue] = [1.402 * (cr - 128), 1.772 * (cb - 128)];
  return rgba(level(red), level(-(0.299 * red + 0.114 * blue) / 0.587), level(blue), 255 - transparency);
}

/** Applies the entries of a CLUT definition segment. */
export function redefineClut(old: Clut, body: BitReader): Clut {
  const clut = { 2: [...old[2]], 4: [...old[4]], 8: [...old[8]] };
  const entries = body.untilEnd(() => ({
    id: body.bits(8),
    tables: [clut[2], clut[4], clut[8]].filter(() => body.flag()),
    colour: body.skip(4).flag()
      ? fromYCrCb(body.bits(8), body.bits(8), body.bits(8), body.bits(8))
      : fromYCrCb(body.bits(6) << 2, body.bits(4) << 4, body.bits(4) << 4, body.bits(2) << 6),
  }));
  for (const { id, tables, colour } of entries) for (const table of tables) if (id < table.length) table[id] = colour;
  return clut;
}
