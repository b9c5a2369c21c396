import type { MultiplexRef } from "../api.ts";
import type { Timers } from "../timers.ts";
import { HOUR, MINUTE } from "./calendar.ts";

/** In seconds. The far days of a schedule may take minutes to come round, but the near ones come within `quiet`. */
const WAITS = { first: MINUTE, quiet: 35, longest: 4 * MINUTE, between: 6 * HOUR };
const TIMERS = { round: "guide round", quiet: "guide quiet", longest: "guide longest" };

/** In standby, takes the tuner round the multiplexes, and stays with each for as long as its guide has news. */
export class Refresher {
  private waiting: readonly MultiplexRef[] = [];

  constructor(
    private readonly timers: Timers,
    private readonly multiplexes: () => readonly MultiplexRef[],
  ) {}

  /** The one to listen to now. */
  get multiplex(): MultiplexRef | undefined {
    return this.waiting[0];
  }

  start(after = WAITS.first): void {
    this.timers.start(TIMERS.round, after, () => this.visit(this.multiplexes()));
  }

  stop(): void {
    this.waiting = [];
    for (const timer of Object.values(TIMERS)) this.timers.clear(timer);
  }

  heardNews(): void {
    if (this.waiting.length > 0) this.leaveAfter("quiet");
  }

  private visit(multiplexes: readonly MultiplexRef[]): void {
    this.stop();
    this.waiting = multiplexes;
    if (multiplexes.length === 0) return this.start(WAITS.between);
    this.leaveAfter("quiet");
    this.leaveAfter("longest");
  }

  private leaveAfter(wait: "quiet" | "longest"): void {
    this.timers.start(TIMERS[wait], WAITS[wait], () => this.visit(this.waiting.slice(1)));
  }
}
