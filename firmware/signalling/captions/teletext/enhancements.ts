// The characters that packets X/26 put on a page at level 1.5: ETSI EN 300 706 clause 12.3.
import { DIACRITICS, FIRST_CHARACTER, type CharacterSet } from "./character-sets.ts";

export const COLUMNS = 40;
export const LAST_ROW = 24;
const RowMode = { fullRowColour: 0x01, setPosition: 0x04, headerRow: 0x07, end: 0x1f } as const;
const ColumnMode = { g0: 0x09, g2: 0x0f, firstDiacritic: 0x10 } as const;
/** With no diacritic, the asterisk's code gives the at sign, which most national options lack. */
const AT_SIGN = 0x2a;

function characterOf(mode: number, code: number, { plainG0, g2 }: CharacterSet): string | undefined {
  if (mode === ColumnMode.g2) return g2[code - FIRST_CHARACTER];
  if (mode === ColumnMode.firstDiacritic && code === AT_SIGN) return "@";
  if (mode !== ColumnMode.g0 && mode < ColumnMode.firstDiacritic) return undefined;
  return plainG0[code - FIRST_CHARACTER]?.concat(DIACRITICS[mode - ColumnMode.firstDiacritic] ?? "").normalize();
}

/** By row × 40 + column. A triplet that could not be mended is undefined. */
export function enhancedCharacters(triplets: readonly (number | undefined)[], set: CharacterSet): Map<number, string> {
  const characters = new Map<number, string>();
  let [row, column] = [0, 0];
  for (const triplet of triplets) {
    if (triplet === undefined) continue;
    const [address, mode, data] = [triplet & 0x3f, (triplet >> 6) & 0x1f, triplet >> 11];
    if (address < COLUMNS) {
      // Columns go up within a row, so one that goes back belongs to a row whose address was lost.
      if (address < column) row = 0;
      column = address;
      const text = characterOf(mode, data, set);
      if (text !== undefined) characters.set(row * COLUMNS + column, text);
    } else if (mode === RowMode.end) break;
    else if (mode === RowMode.headerRow) row = 0;
    else if (mode === RowMode.setPosition || mode === RowMode.fullRowColour) {
      [row, column] = [address - COLUMNS || LAST_ROW, 0];
    }
  }
  return characters;
}
