import type { Alert, BoxAlert, MultiplexRef } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import { AlertMonitor } from "./monitor.ts";
import type { Observation } from "./observation.ts";

/** A test signal that starts within this many seconds of a drill being asked for is that drill. */
const DRILL_PATIENCE = 10;

export interface Origin {
  readonly place: string;
  readonly multiplex: MultiplexRef;
}

/** Keeps the alerts that are in force, on the box's clock. */
export class AlertWatch {
  private readonly alerts = new Map<number, BoxAlert>();
  private readonly multiplexes = new Map<string, MultiplexRef>();
  private readonly monitor = new AlertMonitor((alert, place) => this.note(alert, place));
  /** A recording is read ahead of its time. An entry with no observation stands for leaving its place. */
  private waiting: { readonly observation?: Observation; readonly place: string; readonly due: number }[] = [];
  private drillUntil = -Infinity;
  private cancelTimer: Cancel | undefined;

  /** Everything is acted on `lag` seconds after it was on the air. */
  constructor(
    private readonly clock: Clock,
    private readonly lag: number,
    private readonly changed: (alert: Alert) => void,
  ) {}

  get inForce(): BoxAlert[] {
    return [...this.alerts.values()];
  }

  /** Nothing that has been read is still to come. */
  get idle(): boolean {
    return this.waiting.length === 0;
  }

  /** `at` is when it was, or will be, on the air. It is acted on in a turn of its own, since that may tune away. */
  hear(observation: Observation, { place, multiplex }: Origin, at: number): void {
    this.multiplexes.set(place, multiplex);
    this.waiting.push({ observation, place, due: at + this.lag });
    if (this.waiting.length === 1) this.schedule();
  }

  /** The transport stream of a place is no longer being read. With `wholly`, nor are its control carriers. */
  leave(place: string, wholly: boolean): void {
    if (wholly) this.waiting = this.waiting.filter((entry) => entry.place !== place || entry.due <= this.clock.now());
    this.waiting.push({ place, due: this.clock.now() });
    this.schedule();
  }

  expectDrill(): void {
    this.drillUntil = this.clock.now() + DRILL_PATIENCE;
  }

  close(): void {
    this.waiting = [];
    this.cancelTimer?.();
  }

  private schedule(): void {
    this.cancelTimer?.();
    const next = Math.min(this.waiting[0]?.due ?? Infinity, this.monitor.nextExpiry);
    if (next < Infinity) this.cancelTimer = this.clock.at(next, () => this.act(Math.max(next, this.clock.now())));
  }

  private act(now: number): void {
    for (let [entry] = this.waiting; entry && entry.due <= now; [entry] = this.waiting) {
      this.waiting.shift();
      if (entry.observation) this.monitor.observe(entry.observation, entry.place, now);
      else this.monitor.leave(entry.place, now);
    }
    this.monitor.expire(now);
    this.schedule();
  }

  private note(alert: Alert, place: string): void {
    const { since = alert.at, drill = alert.test && alert.at < this.drillUntil } = this.alerts.get(alert.id) ?? {};
    if (alert.state === "end") this.alerts.delete(alert.id);
    else this.alerts.set(alert.id, { ...alert, multiplex: this.multiplexes.get(place) ?? 0, since, drill });
    this.changed(alert);
  }
}
