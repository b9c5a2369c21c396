// The two memories and the cursor of one CEA-608 caption channel: 47 CFR 79.101.
import { PLAIN_STYLE, type CaptionPage, type TextStyle } from "../page.ts";
import { withMargins } from "../text-row.ts";
import {
  CELL_HEIGHT,
  CELL_WIDTH,
  gridCell,
  gridPage,
  NARROW_COLUMNS,
  ROWS,
  safeArea,
  type GridCharacter,
} from "./grid.ts";

type Row = (GridCharacter | undefined)[];
export type CaptionMode = "pop-on" | "roll-up" | "paint-on";

const LAST_ROW = ROWS - 1;
const LAST_COLUMN = NARROW_COLUMNS - 1;
const USUAL_DEPTH = 3;

const emptyMemory = (): Row[] => Array.from({ length: ROWS }, () => []);

export class Line21Screen {
  style: TextStyle = PLAIN_STYLE;
  /** What is displayed may have changed. The reader clears it. */
  touched = false;
  /** Undefined on tuning in. Text is then kept out of sight until a command shows what kind of caption it is. */
  private mode: CaptionMode | undefined;
  private displayed = emptyMemory();
  private hidden = emptyMemory();
  private depth = USUAL_DEPTH;
  private row = LAST_ROW;
  /** One past the last column once that has been written, so that a backspace finds it. */
  private column = 0;

  get page(): CaptionPage | undefined {
    const { x, y } = safeArea(NARROW_COLUMNS);
    const rows = this.displayed.map((characters, row) =>
      characters.flatMap((character, column) =>
        character ? [gridCell(character, x + column * CELL_WIDTH, y + row * CELL_HEIGHT)] : [],
      ),
    );
    return gridPage(NARROW_COLUMNS, rows.map(withMargins));
  }

  setMode(mode: CaptionMode): void {
    if (this.mode === undefined && mode !== "pop-on") this.swap();
    this.mode = mode;
  }

  rollUp(depth: number): void {
    if (this.mode === "pop-on" || this.mode === "paint-on") {
      this.eraseDisplayed();
      this.eraseHidden();
      this.row = LAST_ROW;
      this.startRow();
    }
    this.setMode("roll-up");
    this.depth = depth;
    this.moveWindow(this.row);
  }

  /** Undefined is a transparent space. */
  write(text: string | undefined): void {
    this.column = Math.min(this.column, LAST_COLUMN);
    this.rowToEdit()[this.column++] = text === undefined ? undefined : { text, style: this.style };
  }

  backspace(): void {
    if (this.column > 0) this.rowToEdit()[--this.column] = undefined;
  }

  tab(columns: number): void {
    this.column = Math.min(this.column + columns, LAST_COLUMN);
  }

  moveTo(row: number, column: number): void {
    if (this.mode === "roll-up") this.moveWindow(row);
    else this.row = row;
    this.column = column;
  }

  deleteToEndOfRow(): void {
    this.rowToEdit().splice(this.column);
  }

  carriageReturn(): void {
    if (this.mode === undefined) this.rollUp(this.depth);
    if (this.mode !== "roll-up") return;
    this.displayed = [...this.displayed.slice(1), []];
    this.moveWindow(this.row);
    this.startRow();
  }

  eraseDisplayed(): void {
    this.displayed = emptyMemory();
    this.touched = true;
  }

  eraseHidden(): void {
    this.hidden = emptyMemory();
  }

  endOfCaption(): void {
    this.mode = "pop-on";
    this.swap();
  }

  /** What came before the first command turns out not to have been captions. */
  forgetUnconfirmed(): void {
    if (this.mode !== undefined) return;
    this.eraseHidden();
    this.startRow();
  }

  private swap(): void {
    [this.displayed, this.hidden] = [this.hidden, this.displayed];
    this.touched = true;
  }

  private startRow(): void {
    this.column = 0;
    this.style = PLAIN_STYLE;
  }

  /** Takes the roll-up window to a new base row, and erases all that is outside it. */
  private moveWindow(baseRow: number): void {
    const base = Math.max(baseRow, this.depth - 1);
    const { displayed, row } = this;
    this.displayed = displayed.map((_, at) =>
      at <= base && at > base - this.depth ? (displayed[at - base + row] ?? []) : [],
    );
    this.row = base;
    this.touched = true;
  }

  private rowToEdit(): Row {
    const direct = this.mode === "roll-up" || this.mode === "paint-on";
    this.touched ||= direct;
    return (direct ? this.displayed : this.hidden)[this.row] ?? [];
  }
}
