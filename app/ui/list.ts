import type { Key, Rect, Shape } from "../api.ts";
import { band, box, inset } from "./shapes.ts";
import { COLOURS, inkFor, type Ink } from "./theme.ts";

const SCROLL_BAR = { width: 6, gap: 10, shortest: 36 };
const ROW_RADIUS = 12;
const ROW_PADDING = 16;

export function scrollBar(area: Rect, first: number, shown: number, count: number): Shape[] {
  if (count <= shown) return [];
  const track = { ...area, x: area.x + area.width - SCROLL_BAR.width, width: SCROLL_BAR.width };
  const height = Math.max(SCROLL_BAR.shortest, (area.height * shown) / count);
  const thumb = band(track, ((area.height - height) * first) / (count - shown), height);
  return [box(track, COLOURS.card, SCROLL_BAR.width / 2), box(thumb, COLOURS.faintText, SCROLL_BAR.width / 2)];
}

/** The focus in a column of rows, and which of them are in sight. */
export class List {
  /** The first row in sight. */
  top = 0;
  private rows = 1;

  constructor(public index = 0) {}

  /** Up and Down go round at the ends, and the channel keys turn pages. Returns false for another key. */
  press(key: Key, count: number): boolean {
    if (key === "up" || key === "down") this.index = count && (this.index + (key === "up" ? count - 1 : 1)) % count;
    else if (key === "channel-up" || key === "channel-down") this.turnPage(key === "channel-up" ? -1 : 1, count);
    else return false;
    return true;
  }

  turnPage(direction: 1 | -1, count: number): void {
    this.index = Math.max(0, Math.min(this.index + direction * this.rows, count - 1));
    this.top += direction * this.rows;
  }

  /** Scrolls so that the focus is in sight with a row beyond it, and returns what is then in sight. */
  scroll<Item>(items: readonly Item[], rows: number): Item[] {
    this.rows = rows;
    this.index = Math.max(0, Math.min(this.index, items.length - 1));
    const margin = rows > 3 ? 1 : 0;
    const top = Math.max(this.index + margin + 1 - rows, Math.min(this.top, this.index - margin));
    this.top = Math.max(0, Math.min(top, items.length - rows));
    return items.slice(this.top, this.top + rows);
  }

  /** `row` gets the index of its item among those in sight. */
  draw<Item>(
    items: readonly Item[],
    { area, rowHeight, active = true }: { area: Rect; rowHeight: number; active?: boolean },
    row: (item: Item, area: Rect, ink: Ink, inSight: number) => Shape[],
  ): Shape[] {
    const rows = Math.floor(area.height / rowHeight);
    const width = area.width - (items.length > rows ? SCROLL_BAR.width + SCROLL_BAR.gap : 0);
    const shapes = this.scroll(items, rows).flatMap((item, inSight) => {
      const place = inset(band({ ...area, width }, inSight * rowHeight, rowHeight), 0, 2);
      const focused = active && this.top + inSight === this.index;
      const content = row(item, inset(place, ROW_PADDING, 0), inkFor(focused), inSight);
      return focused ? [box(place, COLOURS.accent, ROW_RADIUS), ...content] : content;
    });
    return [...shapes, ...scrollBar(band(area, 0, rows * rowHeight), this.top, rows, items.length)];
  }
}
