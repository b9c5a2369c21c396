import type { Programme } from "../api.ts";
import { DAY, HOUR, type Calendar } from "./calendar.ts";
import { GUIDE_DAYS } from "./schedule.ts";

/** The grid starts on a multiple of this, and its ruler has a mark at each. */
export const SLOT = HOUR / 2;

/** A programme, or a time of which the guide knows nothing. */
export interface Cell {
  readonly start: number;
  readonly end: number;
  readonly programme?: Programme;
}

/** A row's cells, which leave no part of the time uncovered. */
export function cellsOf(programmes: readonly Programme[], from: number, to: number): Cell[] {
  const cells: Cell[] = [];
  let covered = from;
  for (const programme of programmes) {
    if (programme.start > covered) cells.push({ start: covered, end: programme.start });
    cells.push({ start: programme.start, end: programme.end, programme });
    covered = programme.end;
  }
  return covered < to ? [...cells, { start: covered, end: to }] : cells;
}

const slotOf = (time: number): number => Math.floor(time / SLOT) * SLOT;

/** The time that has the focus in the grid, and the hours that are in sight. Neither falls behind the present. */
export class GridCursor {
  private chosen = 0;
  private first = 0;

  constructor(
    private readonly calendar: Calendar,
    /** How many seconds are in sight. */
    readonly span: number,
  ) {}

  get time(): number {
    return Math.max(this.chosen, this.now);
  }

  get from(): number {
    return Math.max(this.first, slotOf(this.now));
  }

  get to(): number {
    return this.from + this.span;
  }

  /** From 0 for today. */
  get day(): number {
    return Math.min(this.calendar.daysAhead(this.time), GUIDE_DAYS - 1);
  }

  /** Scrolls only if the time would be out of sight, or in the last slot. */
  moveTo(time: number): void {
    if (time > this.now + GUIDE_DAYS * DAY) return;
    this.chosen = time <= this.now ? 0 : time;
    const slot = slotOf(this.time);
    if (slot < this.from) this.first = slot;
    else if (slot >= this.to - SLOT) this.first = slot + 2 * SLOT - this.span;
  }

  /** Keeps the time of day. */
  moveDays(days: number): void {
    if (this.day + days < 0 || this.day + days >= GUIDE_DAYS) return;
    const { calendar, from, time } = this;
    this.first = slotOf(calendar.addDays(from, days));
    this.moveTo(calendar.addDays(time, days));
  }

  private get now(): number {
    return this.calendar.now ?? 0;
  }
}
