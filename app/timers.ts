/** Named deadlines, on the one timer that the firmware gives the app. */
export class Timers {
  /** The box's clock, as of the event in hand. */
  now = 0;
  private readonly deadlines = new Map<string, { readonly at: number; readonly task?: () => void }>();

  /** Replaces any timer of that name. */
  start(name: string, seconds: number, task?: () => void): void {
    this.deadlines.set(name, { at: this.now + seconds, task });
  }

  clear(name: string): void {
    this.deadlines.delete(name);
  }

  running(name: string): boolean {
    return this.deadlines.has(name);
  }

  /** Moves the clock on, and runs the tasks of those that have run out. */
  advance(now: number): void {
    this.now = now;
    for (const [name, timer] of [...this.deadlines]) {
      if (timer.at > now || this.deadlines.get(name) !== timer) continue;
      this.clear(name);
      timer.task?.();
    }
  }

  get next(): number | undefined {
    return this.deadlines.size > 0 ? Math.min(...Array.from(this.deadlines.values(), ({ at }) => at)) : undefined;
  }
}
