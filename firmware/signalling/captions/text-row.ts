import { isBlank, type Cell } from "./page.ts";

/** A row of a character grid, with just one space of background before its text and one after. Empty if it has no text. */
export function withMargins(row: readonly Cell[]): Cell[] {
  const cells = row.slice(
    row.findIndex((cell) => !isBlank(cell)),
    row.findLastIndex((cell) => !isBlank(cell)) + 1,
  );
  const [first, last] = [cells[0], cells.at(-1)];
  if (!first || !last) return [];
  const margin = (cell: Cell, x: number): Cell => ({
    ...cell,
    x,
    text: " ",
    style: { ...cell.style, underline: false },
  });
  return [margin(first, first.x - first.width), ...cells, margin(last, last.x + last.width)];
}
