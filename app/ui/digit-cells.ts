import type { Rect, Shape } from "../api.ts";
import { ICONS } from "./icons.ts";
import { band, box, centred, icon, Space } from "./shapes.ts";
import { COLOURS } from "./theme.ts";
import { button } from "./widgets.ts";

const CELL = { width: 84, height: 96, gap: 16, arrow: 32, typeSize: 48, dot: 20 };
export const CELLS_HEIGHT = CELL.height + 2 * CELL.arrow;

/** A row of cells with the digits entered so far, as dots if they are `secret`, and then a wheel for the next. */
export function digitCells(area: Rect, count: number, digits: string, wheel: string, secret: boolean): Shape[] {
  const row = new Space(centred(area, count * (CELL.width + CELL.gap) - CELL.gap, CELL.height));
  return Array.from({ length: count }, (_, index): Shape[] => {
    const cell = row.left(CELL.width, CELL.gap);
    const dot = box(centred(cell, CELL.dot, CELL.dot), COLOURS.text, CELL.dot / 2);
    if (index < digits.length && !secret) return button(cell, digits.charAt(index), false, CELL.typeSize);
    if (index !== digits.length) return [box(cell, COLOURS.chip, 12), ...(index < digits.length ? [dot] : [])];
    return [
      icon(band(cell, -CELL.arrow, CELL.arrow), ICONS.up, CELL.arrow, COLOURS.dimText),
      ...button(cell, wheel, true, CELL.typeSize),
      icon(band(cell, CELL.height, CELL.arrow), ICONS.down, CELL.arrow, COLOURS.dimText),
    ];
  }).flat();
}
