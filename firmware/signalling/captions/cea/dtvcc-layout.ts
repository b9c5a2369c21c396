// Where caption windows stand on the screen: CEA-708 clauses 8.2 and 8.4.
import { alphaOf, isBlank, type Area, type CaptionPage, type Cell } from "../page.ts";
import { withMargins } from "../text-row.ts";
import type { DtvccWindow, PlacedCharacter } from "./dtvcc-window.ts";
import { CELL_HEIGHT, CELL_WIDTH, gridCell, gridPage, ROWS, safeArea } from "./grid.ts";

export const ANCHOR_POINTS_PER_CELL = 5;
const BORDER = 1;

function placeWindow({ definition, characters }: DtvccWindow, screenColumns: number): Area {
  const { relative, anchorHorizontal, anchorVertical, anchorPoint } = definition;
  const safe = safeArea(screenColumns);
  const width = CELL_WIDTH * Math.max(definition.columns, ...characters.map(({ column }) => column + 1));
  const height = CELL_HEIGHT * Math.max(definition.rows, ...characters.map(({ row }) => row + 1));
  const offset = (anchor: number, cells: number, room: number, size: number, side: number): number => {
    const wanted = (room * anchor) / (relative ? 100 : cells * ANCHOR_POINTS_PER_CELL) - (size * side) / 2;
    return size > room ? (room - size) / 2 : Math.max(0, Math.min(wanted, room - size));
  };
  return {
    x: Math.max(0, safe.x + offset(anchorHorizontal, screenColumns, safe.width, width, anchorPoint % 3)),
    y: safe.y + offset(anchorVertical, ROWS, safe.height, height, Math.floor(anchorPoint / 3)),
    width,
    height,
  };
}

function layOutRow(characters: readonly PlacedCharacter[], window: DtvccWindow, area: Area): Cell[] {
  const { justification, print } = window.attributes;
  const inOrder = characters.toSorted((a, b) => a.column - b.column);
  const cells = withMargins(
    inOrder.map((c) => gridCell(c, area.x + c.column * CELL_WIDTH, area.y + c.row * CELL_HEIGHT)),
  );
  const [left = 0, right = 0] = [cells[1]?.x, cells.at(-1)?.x];
  const shift = justification === 0 ? 0 : area.x + (area.width - (right - left)) * justification - left;
  const justified = cells.map((cell) => ({ ...cell, x: cell.x + shift }));
  return print.columns < 0 ? justified.reverse() : justified;
}

function fillsOf({ attributes: { fill, border } }: DtvccWindow, area: Area): CaptionPage["fills"] {
  const { x, y, width, height } = area;
  const sides = [
    ...[y - BORDER, y + height].map((top) => ({ x: x - BORDER, y: top, width: width + 2 * BORDER, height: BORDER })),
    ...[x - BORDER, x + width].map((left) => ({ x: left, y, width: BORDER, height })),
  ];
  return [
    ...(alphaOf(fill) > 0 ? [{ ...area, colour: fill }] : []),
    ...(border === undefined ? [] : sides.map((side) => ({ ...side, colour: border }))),
  ];
}

const covers = (area: Area, { x, y, width, height }: Area): boolean =>
  x + width / 2 > area.x &&
  x + width / 2 < area.x + area.width &&
  y + height / 2 > area.y &&
  y + height / 2 < area.y + area.height;

/** A window with no text is left out, so that it does not stand as an empty box. */
export function layOutWindows(windows: readonly DtvccWindow[], screenColumns: number): CaptionPage | undefined {
  const shown = windows
    .filter(({ visible, characters }) => visible && !characters.every(isBlank))
    .map((window) => ({ window, priority: window.definition.priority, area: placeWindow(window, screenColumns) }))
    .sort((a, b) => b.priority - a.priority);
  const lines = shown.flatMap(({ window, priority, area }) => {
    const over = shown.filter((other) => other.priority < priority && alphaOf(other.window.attributes.fill) === 255);
    return Array.from({ length: ROWS }, (_, row) => window.characters.filter((character) => character.row === row))
      .map((row) => layOutRow(row, window, area))
      .map((cells) => cells.filter((cell) => !over.some((other) => covers(other.area, cell))))
      .filter((cells) => !cells.every(isBlank));
  });
  lines.sort(([a], [b]) => (a && b ? a.y - b.y || a.x - b.x : 0));
  return gridPage(
    screenColumns,
    lines,
    shown.flatMap(({ window, area }) => fillsOf(window, area)),
  );
}
