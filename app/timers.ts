/** Named deadlines, on the one timer that the firmware gives the app. */
export class Timers<Name extends string> {
  private readonly deadlines = new Map<Name, number>();

  set(name: Name, at: number): void {
    this.deadlines.set(name, at);
  }

  clear(name: Name): void {
    this.deadlines.delete(name);
  }

  running(name: Name): boolean {
    return this.deadlines.has(name);
  }

  /** Removes and returns those that have run out. */
  expire(now: number): Name[] {
    const due = [...this.deadlines].filter(([, at]) => at <= now).map(([name]) => name);
    for (const name of due) this.clear(name);
    return due;
  }

  get next(): number | undefined {
    return this.deadlines.size > 0 ? Math.min(...this.deadlines.values()) : undefined;
  }
}
