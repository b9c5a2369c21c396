// The spacing attributes of a teletext page: ETSI EN 300 706 clause 12.2.
import { BLACK, PLAIN_STYLE, primaryColour, type CaptionPage, type Cell } from "../page.ts";
import { withMargins } from "../text-row.ts";
import { FIRST_CHARACTER, type CharacterSet } from "./character-sets.ts";
import { COLUMNS, LAST_ROW } from "./enhancements.ts";

export interface PageContent {
  /** Seven-bit codes, by row number. */
  readonly rows: ReadonlyMap<number, Uint8Array>;
  readonly enhanced: ReadonlyMap<number, string>;
  /** The escape code changes from one to the other. */
  readonly sets: readonly [CharacterSet, CharacterSet];
  /** It is flagged as subtitles or a newsflash, so nothing outside a box is shown. */
  readonly boxedOnly: boolean;
}

const Attribute = {
  lastAlphaColour: 0x07,
  endBox: 0x0a,
  startBox: 0x0b,
  normalSize: 0x0c,
  doubleHeight: 0x0d,
  doubleWidth: 0x0e,
  doubleSize: 0x0f,
  firstMosaicColour: 0x10,
  lastMosaicColour: 0x17,
  conceal: 0x18,
  escape: 0x1b,
  blackBackground: 0x1c,
  newBackground: 0x1d,
} as const;
/** Codes without this bit are letters even among mosaics. */
const MOSAIC_BIT = 0x20;

const CANVAS = { width: 600, height: 450 };
const CELL_WIDTH = 14;
const CELL_HEIGHT = 17;
const LEFT = (CANVAS.width - COLUMNS * CELL_WIDTH) / 2;
const TOP = (CANVAS.height - (LAST_ROW + 1) * CELL_HEIGHT) / 2;
const GLYPH_HEIGHTS = { single: 16, double: 27 };

const HEBREW_LETTER = /[\u05d0-\u05ea]/;
const LEFT_TO_RIGHT = /[0-9A-Za-z]/;

/** Hebrew is sent as it is seen, from the left. */
function inReadingOrder(cells: Cell[]): Cell[] {
  if (!cells.some(({ text }) => HEBREW_LETTER.test(text))) return cells;
  const runs: Cell[][] = [];
  for (const cell of cells) {
    const last = runs.at(-1);
    if (last?.[0] && LEFT_TO_RIGHT.test(last[0].text) && LEFT_TO_RIGHT.test(cell.text)) last.push(cell);
    else runs.push([cell]);
  }
  return runs.reverse().flat();
}

const isTall = (code: number): boolean => code === Attribute.doubleHeight || code === Attribute.doubleSize;

function layOutRow(codes: Uint8Array, row: number, content: PageContent, boxedOnly: boolean): Cell[] {
  const cells: Cell[] = [];
  const height = codes.some(isTall) ? 2 * CELL_HEIGHT : CELL_HEIGHT;
  let style = PLAIN_STYLE;
  let size: number = Attribute.normalSize;
  let [boxed, mosaics, concealed, escaped, covered] = [false, false, false, false, false];
  for (const [column, code] of codes.entries()) {
    if (code === Attribute.normalSize) size = code;
    else if (code === Attribute.conceal) concealed = true;
    else if (code === Attribute.blackBackground) style = { ...style, background: BLACK };
    else if (code === Attribute.newBackground) style = { ...style, background: style.colour };

    const plain = mosaics && code & MOSAIC_BIT ? " " : content.sets[escaped ? 1 : 0].g0[code - FIRST_CHARACTER];
    const text = concealed ? " " : (content.enhanced.get(row * COLUMNS + column) ?? plain ?? " ");
    const wide: boolean = size >= Attribute.doubleWidth && !covered && code >= FIRST_CHARACTER;
    if (!covered && (boxed || !boxedOnly)) {
      const width = wide ? 2 * CELL_WIDTH : CELL_WIDTH;
      const glyphHeight = isTall(size) ? GLYPH_HEIGHTS.double : GLYPH_HEIGHTS.single;
      const [x, y] = [LEFT + column * CELL_WIDTH, TOP + row * CELL_HEIGHT];
      cells.push({ text, style, x, y, width, height, glyphWidth: width, glyphHeight });
    }
    covered = wide;

    const mosaicColour = code >= Attribute.firstMosaicColour && code <= Attribute.lastMosaicColour;
    if (code <= Attribute.lastAlphaColour || mosaicColour) {
      style = { ...style, colour: primaryColour(code) };
      [mosaics, concealed] = [mosaicColour, false];
    } else if (code === Attribute.startBox || code === Attribute.endBox) boxed = code === Attribute.startBox;
    else if (code >= Attribute.doubleHeight && code <= Attribute.doubleSize) size = code;
    else if (code === Attribute.escape) escaped = !escaped;
  }
  return inReadingOrder(withMargins(cells));
}

/** The header row is never shown. Undefined if nothing else is. */
export function layOutPage(content: PageContent): CaptionPage | undefined {
  const boxedOnly = content.boxedOnly || [...content.rows.values()].some((row) => row.includes(Attribute.startBox));
  const lines: Cell[][] = [];
  for (let row = 1; row <= LAST_ROW; row++) {
    const codes = content.rows.get(row);
    if (!codes) continue;
    const cells = layOutRow(codes, row, content, boxedOnly);
    if (cells.length === 0) continue;
    lines.push(cells);
    if (codes.some(isTall)) row++;
  }
  return lines.length === 0 ? undefined : { ...CANVAS, keepsShape: true, fills: [], images: [], lines };
}
