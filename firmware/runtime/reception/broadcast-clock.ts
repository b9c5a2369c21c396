import type { BroadcastTime } from "../../../app/api.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { ServiceInformation } from "../information/service-information.ts";

/** Tables give whole seconds, and come a little late. A reading this near to the running clock is no news. */
const TOLERANCE = 2;

/** How often, at least, `timeRead` is called while tables come. */
const READING_INTERVAL = 60;

export interface ClockListener {
  /** The clock has been set, or the place has changed. */
  timeChanged(time: BroadcastTime): void;
  /** Now and then, in seconds since 1970. */
  timeRead(utc: number): void;
}

/** The time of day, as the multiplex that is being received gives it. */
export class BroadcastClock {
  private time: BroadcastTime | undefined;
  private lastReading: number | undefined;
  /** Some table has given the time itself. */
  private exact = false;
  private nextReading = 0;

  constructor(
    private readonly clock: Clock,
    private readonly listener: ClockListener,
  ) {}

  /**
   * Another multiplex is being received. A recording has a time of its own. What a live one said when it was last
   * received is out of date.
   */
  tuned(information: ServiceInformation, recorded: boolean): void {
    const fresh = recorded || this.time === undefined;
    this.lastReading = fresh ? undefined : information.time;
    this.exact &&= !fresh;
    this.read(information);
  }

  /** Where no table gives the time, the programme on the air is taken to be just starting. */
  read(information: ServiceInformation): void {
    const reading = information.time ?? (this.exact ? undefined : information.presentStart);
    const now = this.clock.now();
    const { time } = this;
    const running = time && time.utc + now - time.at;
    const moved =
      reading !== undefined && reading !== this.lastReading && !(Math.abs(reading - (running ?? NaN)) <= TOLERANCE);
    this.lastReading = reading;
    this.exact ||= information.time !== undefined;
    const moment = moved ? { utc: reading, at: now } : time;
    if (!moment) return;

    const { standard, country = standard === "atsc" ? "US" : time?.country } = information.region;
    const next = { utc: moment.utc, at: moment.at, country, localOffset: information.localOffset };
    if (JSON.stringify(next) !== JSON.stringify(time)) this.listener.timeChanged((this.time = next));
    if (!moved && now < this.nextReading) return;
    this.nextReading = now + READING_INTERVAL;
    this.listener.timeRead(moment.utc + now - moment.at);
  }
}
