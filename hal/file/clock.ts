import { setImmediate as nextTurn } from "node:timers/promises";
import type { Cancel, Clock } from "../ports/clock.ts";

interface Timer {
  readonly time: number;
  readonly task: () => void;
}

/** Time that leaps from one timer to the next whenever nothing is in flight, so a run is fast and always the same. */
export class FileClock implements Clock {
  private time = 0;
  /** In the order in which they will run. */
  private timers: Timer[] = [];
  private readonly held = new Set<Promise<unknown>>();

  now(): number {
    return this.time;
  }

  at(time: number, task: () => void): Cancel {
    const timer = { time: Math.max(time, this.time), task };
    this.timers.splice(this.timers.findLastIndex((other) => other.time <= timer.time) + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  hold<T>(work: Promise<T>): Promise<T> {
    const release = (): boolean => this.held.delete(work);
    this.held.add(work);
    work.then(release, release);
    return work;
  }

  /** Runs everything up to `time`, or stops sooner, once `done` is true or nothing more is to come. */
  async runUntil(time: number, done: () => boolean = () => false): Promise<void> {
    for (;;) {
      await this.settle();
      if (done()) return;
      const [timer] = this.timers;
      if (!timer || timer.time > time) break;
      this.timers.shift();
      this.time = timer.time;
      timer.task();
    }
    if (Number.isFinite(time)) this.time = Math.max(this.time, time);
  }

  private async settle(): Promise<void> {
    await nextTurn();
    while (this.held.size > 0) {
      await Promise.allSettled(this.held);
      await nextTurn();
    }
  }
}
