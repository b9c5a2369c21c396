import type { Clock } from "../../../hal/ports/clock.ts";
import type { Feed } from "../../../hal/ports/tuner.ts";

/** A recording that falls this far behind its own clock, as a slow pipe does, is not asked to catch up. */
const SLIP_AFTER = 0.25;

/** Lays the seconds of a feed on the box's clock. A live feed's moments are now, and a recording's count from its first. */
export class Pace {
  private origin: number | undefined;

  constructor(
    private readonly feed: Pick<Feed, "live">,
    private readonly clock: Clock,
  ) {}

  timeOf(seconds: number): number {
    const now = this.clock.now();
    if (this.feed.live) return now;
    if (this.origin === undefined || this.origin + seconds < now - SLIP_AFTER) this.origin = now - seconds;
    return this.origin + seconds;
  }
}
