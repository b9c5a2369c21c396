import { printable } from "./messages.ts";

/** Lines of aligned cells. The last column is not padded, so it is the place for text of any width. */
export function inColumns(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number): string =>
    cell.padEnd(column < widths.length - 1 ? (widths[column] ?? 0) : 0);
  return rows.map((row) => printable(row.map(pad).join("  ").trimEnd())).join("\n");
}
