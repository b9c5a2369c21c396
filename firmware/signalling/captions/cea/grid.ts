// The character grid of CEA-608 and CEA-708, which fills the middle four fifths of the screen.
import type { Area, CaptionPage, Cell, TextStyle } from "../page.ts";

export const CELL_WIDTH = 10;
export const CELL_HEIGHT = 16;
export const ROWS = 15;
export const NARROW_COLUMNS = 32;
export const WIDE_COLUMNS = 42;
const GLYPH_HEIGHT = 14;
const SAFE_SHARE = 0.8;

export interface GridCharacter {
  readonly text: string;
  readonly style: TextStyle;
  /** The size of its glyph, as a fraction of the usual. */
  readonly scale?: number;
  /** It takes two columns. */
  readonly wide?: boolean;
}

export function safeArea(columns: number): Area {
  const [width, height] = [columns * CELL_WIDTH, ROWS * CELL_HEIGHT];
  const margin = (1 / SAFE_SHARE - 1) / 2;
  return { x: width * margin, y: height * margin, width, height };
}

export function gridCell({ text, style, scale = 1, wide }: GridCharacter, x: number, y: number): Cell {
  const width = wide ? 2 * CELL_WIDTH : CELL_WIDTH;
  return { text, style, x, y, width, height: CELL_HEIGHT, glyphWidth: width, glyphHeight: GLYPH_HEIGHT * scale };
}

/** Undefined if no line has any text. */
export function gridPage(columns: number, rows: Cell[][], fills: CaptionPage["fills"] = []): CaptionPage | undefined {
  const { width, height } = safeArea(columns);
  const lines = rows.filter((row) => row.length > 0);
  if (lines.length === 0) return undefined;
  return { width: width / SAFE_SHARE, height: height / SAFE_SHARE, keepsShape: true, fills, images: [], lines };
}
