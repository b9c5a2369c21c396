// The caption plane and its active position: ARIB STD-B24 volume 1 part 2 section 7.2, and part 3 chapter 7.
import { isBlank, type Area, type CaptionPage, type Cell } from "../page.ts";

export interface Format {
  readonly width: number;
  readonly height: number;
  readonly vertical: boolean;
  readonly area: Area;
  readonly glyphWidth: number;
  readonly glyphHeight: number;
  /** Between characters, and between lines. */
  readonly spacing: number;
  readonly leading: number;
}

export interface Scale {
  readonly x: number;
  readonly y: number;
}

const MOST_CELLS = 1024;
/** Of a character with its marks. */
const LONGEST_TEXT = 8;

const overlap = (a: Area, b: Area): boolean => {
  const shared = (startA: number, sizeA: number, startB: number, sizeB: number): boolean =>
    Math.min(startA + sizeA, startB + sizeB) - Math.max(startA, startB) > Math.min(sizeA, sizeB) / 2;
  return shared(a.x, a.width, b.x, b.width) && shared(a.y, a.height, b.y, b.height);
};

/** Lines run rightwards and follow each other downwards, or in vertical writing run downwards and follow leftwards. */
export class Plane {
  scale: Scale = { x: 1, y: 1 };
  /** A line feed at the end of the area moves the text up, instead of returning to the top. */
  scrolls = false;
  private cells: Cell[] = [];
  /** From the start of the line to the next character. */
  private along = 0;
  /** From the start of the area to the far side of the line. Undefined on the first line, until that has a size. */
  private across: number | undefined;
  /** The position was reached by line feeds, and was not set. */
  private fed = false;

  constructor(public format: Format) {}

  get cellCount(): number {
    return this.cells.length;
  }

  clear(): void {
    this.cells = [];
    this.home();
  }

  home(): void {
    [this.along, this.across, this.fed] = [0, undefined, false];
  }

  moveTo(line: number, character: number): void {
    [this.along, this.across, this.fed] = [character * this.advance, (line + 1) * this.lineHeight, false];
  }

  /** The point is the bottom left of a character, or in vertical writing the middle of its top. */
  moveToPoint(x: number, y: number): void {
    const { area, vertical } = this.format;
    this.along = vertical ? y - area.y : x - area.x;
    this.across = vertical ? area.x + area.width - x + this.lineHeight / 2 : y - area.y;
    this.fed = false;
  }

  forward(): void {
    this.wrap();
    this.along += this.advance;
  }

  back(): void {
    this.along -= this.advance;
    if (this.along >= 0) return;
    this.along = Math.max(0, Math.floor(this.lineLength / this.advance) - 1) * this.advance;
    this.previousLine();
  }

  nextLine(): void {
    this.across = (this.across ?? this.lineHeight) + this.lineHeight;
    this.fed = true;
  }

  previousLine(): void {
    this.across = (this.across ?? this.lineHeight) - this.lineHeight;
    if (this.across <= 0) this.across = Math.floor(this.depth / this.lineHeight) * this.lineHeight;
  }

  newLine(): void {
    this.along = 0;
    this.nextLine();
  }

  /** How many characters of the present size the line still has room for. */
  get room(): number {
    return Math.max(0, Math.floor((this.lineLength - this.along) / this.advance));
  }

  write(content: Pick<Cell, "text" | "style" | "bitmap">): void {
    this.wrap();
    const { glyphWidth, glyphHeight } = this.format;
    const cell = {
      ...content,
      ...this.place(),
      glyphWidth: glyphWidth * this.scale.x,
      glyphHeight: glyphHeight * this.scale.y,
    };
    this.cells = [...this.cells.filter((other) => !overlap(other, cell)).slice(1 - MOST_CELLS), cell];
    this.along += this.advance;
  }

  /** Gives the character just written a mark that takes no room of its own. */
  amendLast(mark: string): void {
    const last = this.cells.pop();
    if (last) this.cells.push({ ...last, text: (last.text + mark).normalize().slice(0, LONGEST_TEXT) });
  }

  eraseToEndOfLine(): void {
    const { x, y, width, height } = this.place();
    const rest = this.format.vertical
      ? { x, y, width, height: this.lineLength }
      : { x, y, width: this.lineLength, height };
    this.cells = this.cells.filter((cell) => !overlap(cell, rest));
  }

  /** Small characters right beside a line of larger ones are ruby, if the script has any. */
  page(hasRuby: boolean): CaptionPage | undefined {
    const { width, height, vertical } = this.format;
    const thickness = (cell: Cell): number => (vertical ? cell.width : cell.height);
    const farSide = (cell: Cell): number => (vertical ? -cell.x : cell.y + cell.height);
    const annotates = (small: Cell, large: Cell): boolean => {
      const gap = Math.max(
        farSide(large) - thickness(large) - farSide(small),
        farSide(small) - thickness(small) - farSide(large),
      );
      return 2 * small.glyphHeight <= large.glyphHeight && Math.abs(gap) <= thickness(small) / 2;
    };
    const lines = new Map<number, Cell[]>();
    for (const cell of this.withinPlane()) {
      const line = lines.get(farSide(cell)) ?? [];
      lines.set(farSide(cell), line);
      line.push(cell);
    }
    const tallest = [...lines.values()].map((cells) => cells.reduce((a, b) => (b.glyphHeight > a.glyphHeight ? b : a)));
    const ordered = [...lines]
      .filter(([, cells]) => !cells.every(isBlank))
      .sort(([a], [b]) => a - b)
      .map(([, cells]) => cells.sort((a, b) => (vertical ? a.y - b.y : a.x - b.x)))
      .map((cells) =>
        cells.map((cell) => ({ ...cell, ruby: hasRuby && tallest.some((other) => annotates(cell, other)) })),
      );
    if (ordered.length === 0) return undefined;
    return { width, height, keepsShape: false, fills: [], images: [], lines: ordered, vertical };
  }

  private get advance(): number {
    const { vertical, glyphWidth, glyphHeight, spacing } = this.format;
    return vertical ? (glyphHeight + spacing) * this.scale.y : (glyphWidth + spacing) * this.scale.x;
  }

  private get lineHeight(): number {
    const { vertical, glyphWidth, glyphHeight, leading } = this.format;
    return vertical ? (glyphWidth + leading) * this.scale.x : (glyphHeight + leading) * this.scale.y;
  }

  private get lineLength(): number {
    return this.format.vertical ? this.format.area.height : this.format.area.width;
  }

  private get depth(): number {
    return this.format.vertical ? this.format.area.width : this.format.area.height;
  }

  private place(): Area {
    const { area, vertical } = this.format;
    const { along, advance, lineHeight } = this;
    const across = (this.across ??= lineHeight);
    return vertical
      ? { x: area.x + area.width - across, y: area.y + along, width: lineHeight, height: advance }
      : { x: area.x + along, y: area.y + across - lineHeight, width: advance, height: lineHeight };
  }

  /** Put off until a character comes, so that a full line and its line feed make one new line, not two. */
  private wrap(): void {
    if (this.along > 0 && this.room === 0) this.newLine();
    const { across = 0, lineHeight, format } = this;
    const lines = Math.ceil((across - Math.max(this.depth, lineHeight)) / lineHeight);
    if (!this.fed || lines <= 0) return;
    const scrolls = this.scrolls && !format.vertical;
    this.across = scrolls ? across - lines * lineHeight : lineHeight;
    if (!scrolls) return;
    this.cells = this.cells
      .map((cell) => ({ ...cell, y: cell.y - lines * lineHeight }))
      .filter(({ y }) => y >= format.area.y);
  }

  /** Text that was placed below the plane is moved up into it. */
  private withinPlane(): Cell[] {
    const excess = Math.max(0, ...this.cells.map(({ y, height }) => y + height - this.format.height));
    return excess === 0 ? this.cells : this.cells.map((cell) => ({ ...cell, y: cell.y - excess }));
  }
}
