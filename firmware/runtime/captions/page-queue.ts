import type { TimedPage } from "../../signalling/captions/page.ts";

/** The changes of one track, in order of time. */
export class PageQueue {
  private pages: TimedPage[] = [];

  constructor(private readonly capacity: number) {}

  /** It takes the place of those for its time or later. Returns the oldest, if there is no longer room for that. */
  add(timed: TimedPage): TimedPage | undefined {
    this.pages.length = this.pages.findLastIndex(({ time }) => time < timed.time) + 1;
    this.pages.push(timed);
    return this.pages.length > this.capacity ? this.pages.shift() : undefined;
  }

  /** Drops those that have been replaced by `now`, and gives the one in force and the next. */
  advanceTo(now: number): { readonly current: TimedPage | undefined; readonly next: TimedPage | undefined } {
    const current = this.pages.findLastIndex(({ time }) => time <= now);
    if (current < 0) return { current: undefined, next: this.pages[0] };
    this.pages.splice(0, current);
    return { current: this.pages[0], next: this.pages[1] };
  }

  takeAll(): TimedPage[] {
    return this.pages.splice(0);
  }
}
