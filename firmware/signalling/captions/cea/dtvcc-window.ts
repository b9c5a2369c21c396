// The text and the pen of one caption window: CEA-708 clauses 8.4 and 8.5.
import { TRANSPARENT } from "../page.ts";
import { predefinedPen, predefinedWindow, styleOf, type Step, type WindowDefinition } from "./dtvcc-attributes.ts";
import { TRANSPARENT_SPACE } from "./dtvcc-codes.ts";
import { ROWS, WIDE_COLUMNS, type GridCharacter } from "./grid.ts";

interface Place {
  readonly row: number;
  readonly column: number;
}

export type PlacedCharacter = Place & GridCharacter;

const WIDE_CHARACTER = /[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60]/;

const moved = <T extends Place>(place: T, { rows, columns }: Step, times = 1): T => ({
  ...place,
  row: place.row + rows * times,
  column: place.column + columns * times,
});

const isAt = (a: Place, b: Place): boolean => a.row === b.row && a.column === b.column;

export class DtvccWindow {
  visible = false;
  attributes = predefinedWindow(1);
  pen = predefinedPen(1);
  characters: PlacedCharacter[] = [];
  private cursor: Place = { row: 0, column: 0 };

  constructor(public definition: WindowDefinition) {
    this.define(definition);
  }

  /** A definition is repeated for those who have just tuned in, and leaves the text and the pen's place alone. */
  define(definition: WindowDefinition): void {
    const lostRows = Math.max(0, this.cursor.row - definition.rows + 1);
    if (definition.rows < this.definition.rows) {
      const up = { rows: -lostRows, columns: 0 };
      this.cursor = moved(this.cursor, up);
      this.characters = this.characters.map((c) => moved(c, up)).filter(({ row }) => row >= 0 && row < definition.rows);
    }
    this.definition = definition;
    this.visible = definition.visible;
    if (definition.windowStyle !== 0) this.attributes = predefinedWindow(definition.windowStyle);
    if (definition.penStyle !== 0) this.pen = predefinedPen(definition.penStyle);
  }

  moveTo(row: number, column: number): void {
    this.cursor = { row, column };
  }

  /** Text may run past the window's edge, as far as the screen's, since encoders often declare too small a window. */
  write(text: string): void {
    if (this.pen.hidden) return;
    if (this.attributes.wordWrap && !this.holds(this.cursor) && this.characters.some((c) => this.isOnLine(c))) {
      if (text === " ") return this.carriageReturn();
      this.wrapWord();
    }
    const style = styleOf(text === TRANSPARENT_SPACE ? { ...this.pen, background: TRANSPARENT } : this.pen);
    this.put({ text: text || " ", style, scale: this.pen.scale, wide: WIDE_CHARACTER.test(text) });
  }

  backspace(): void {
    const wide = this.characters.some((c) => c.wide && isAt(moved(c, this.attributes.print, 2), this.cursor));
    const before = moved(this.cursor, this.attributes.print, wide ? -2 : -1);
    if (before.row < 0 || before.column < 0) return;
    this.cursor = before;
    this.characters = this.characters.filter((character) => !isAt(character, before));
  }

  clear(): void {
    this.characters = [];
  }

  formFeed(): void {
    this.clear();
    this.moveTo(0, 0);
  }

  clearLine(): void {
    this.characters = this.characters.filter((character) => !this.isOnLine(character));
    this.cursor = this.startOfLine();
  }

  carriageReturn(): void {
    const { scroll } = this.attributes;
    const start = this.startOfLine();
    const next = moved(start, scroll, -1);
    this.cursor = this.holds(next) ? next : start;
    if (this.cursor === next) return;
    const staysIn = (place: Place): boolean => this.holds(scroll.rows ? { ...place, column: 0 } : { ...place, row: 0 });
    this.characters = this.characters.map((character) => moved(character, scroll)).filter(staysIn);
  }

  private put(character: GridCharacter): void {
    const { cursor } = this;
    if (cursor.row < 0 || cursor.row >= ROWS || cursor.column < 0) return;
    if (cursor.column >= Math.max(WIDE_COLUMNS, this.definition.columns)) return;
    this.characters = [...this.characters.filter((other) => !isAt(other, cursor)), { ...character, ...cursor }];
    this.cursor = moved(cursor, this.attributes.print, character.wide && this.attributes.print.rows === 0 ? 2 : 1);
  }

  /** Takes the last word to a new line, unless it fills this one. */
  private wrapWord(): void {
    const line = this.characters.filter((character) => this.isOnLine(character));
    const afterBreak = line.findLastIndex(({ text }) => text === " " || text === "-") + 1;
    const word = afterBreak > 0 ? line.slice(afterBreak) : [];
    this.characters = this.characters.filter((character) => !word.includes(character));
    this.carriageReturn();
    for (const character of word) this.put(character);
  }

  private holds({ row, column }: Place): boolean {
    return row >= 0 && row < this.definition.rows && column >= 0 && column < this.definition.columns;
  }

  private isOnLine({ row, column }: Place): boolean {
    return this.attributes.print.rows === 0 ? row === this.cursor.row : column === this.cursor.column;
  }

  private startOfLine(): Place {
    const { rows, columns } = this.attributes.print;
    if (rows === 0) return { row: this.cursor.row, column: columns > 0 ? 0 : this.definition.columns - 1 };
    return { row: rows > 0 ? 0 : this.definition.rows - 1, column: this.cursor.column };
  }
}
