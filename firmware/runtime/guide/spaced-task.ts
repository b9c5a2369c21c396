import type { Cancel, Clock } from "../../../hal/ports/clock.ts";

/** A task that runs once however often it is asked for: `delay` after the first request, and `spacing` after its last run. */
export class SpacedTask {
  private lastRun = -Infinity;
  private cancelTimer: Cancel | undefined;
  private closed = false;

  constructor(
    private readonly clock: Clock,
    private readonly seconds: { readonly delay: number; readonly spacing: number },
    private readonly task: () => void,
  ) {}

  request(): void {
    if (!this.cancelTimer)
      this.runAt(Math.max(this.clock.now() + this.seconds.delay, this.lastRun + this.seconds.spacing));
  }

  /** Has it run as soon as other work has had a turn. */
  hurry(): void {
    this.runAt(this.clock.now());
  }

  /** Runs it before returning. */
  run(): void {
    this.cancel();
    this.lastRun = this.clock.now();
    this.task();
  }

  /** No timer is set after this. */
  close(): void {
    this.closed = true;
    this.cancel();
  }

  private runAt(time: number): void {
    this.cancel();
    if (!this.closed) this.cancelTimer = this.clock.at(time, () => this.run());
  }

  private cancel(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }
}
