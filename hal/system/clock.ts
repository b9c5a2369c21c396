import type { Cancel, Clock } from "../ports/clock.ts";

/** Real time, from the system's monotonic clock. */
export class SystemClock implements Clock {
  now(): number {
    return performance.now() / 1000;
  }

  at(time: number, task: () => void): Cancel {
    // Node's timers count whole milliseconds from a cached time, so they can fire early.
    const wait = (): NodeJS.Timeout => setTimeout(fire, Math.max(0, Math.ceil((time - this.now()) * 1000)));
    const fire = (): void => {
      if (this.now() < time) timer = wait();
      else task();
    };
    let timer = wait();
    return () => clearTimeout(timer);
  }

  hold<T>(work: Promise<T>): Promise<T> {
    return work;
  }
}
