import { secondsBetween } from "../reception/timestamps.ts";

/** A PCR that arrives further than this from its expected time belongs to a new time base. */
const JUMP = 0.2;
/** Jitter is averaged over this many seconds. */
const TIME_CONSTANT = 4;
/** The fastest that the clock is pulled, as a fraction: far beyond any crystal, yet not to be seen or heard. */
const MAX_SLEW = 1e-3;

/** The range of a sane lead, which is how long before its decoding time a PES packet arrives. */
const MIN_LEAD = -0.1;
const MAX_LEAD = 10;
/** A lead that differs this much from the last is suspect. */
const LEAD_STEP = 1;
/** The lead that a stream is given when its own cannot be used. */
const FALLBACK_LEAD = 0.2;
/** The longest that everything is held back for a stream that comes late. */
const MAX_WAIT = 2;
/** This many odd time stamps in a row are the stream's new habit, not damage. */
const STRIKES = 3;
/** Time stamps that have leapt wait for the next PCR, which may leap with them, unless it is this overdue. */
const PCR_OVERDUE = 1;

/** How far a stream's time stamps may move the clock: any way, back a little, or not at all. */
export type Standing = "leader" | "follower" | "bystander";

interface Track {
  lead: number;
  strikes: number;
  /** The last PCR before its first strike. */
  pcr?: object | undefined;
}

/** The system time clock of one programme: it follows the PCR, and turns time stamps into the box's time. */
export class ProgramClock {
  private anchor: { readonly pcr90k: number; readonly time: number } | undefined;
  /** Added to every time stamp of a stream whose stamps do not agree with its PCR. */
  private skew = 0;
  private lastPcr: { readonly arrival: number } | undefined;
  private expecting = true;
  private readonly tracks = new Map<number, Track>();

  /** Everything is presented `delay` seconds after the time that the stream asks for. */
  constructor(private readonly delay: number) {}

  /** If not, time stamps are better held back until the next PCR. */
  get running(): boolean {
    return !this.expecting;
  }

  /** The PCR has moved to another PID, where it may have another time base. */
  expectPcr(): void {
    this.expecting = true;
  }

  followPcr(pcr90k: number, arrival: number, discontinuity: boolean): void {
    let time = arrival;
    if (this.anchor) {
      const step = secondsBetween(this.anchor.pcr90k, pcr90k);
      const error = arrival - (this.anchor.time + step);
      if (!discontinuity && step >= 0 && Math.abs(error) <= JUMP) {
        time = this.anchor.time + step + step * Math.max(-MAX_SLEW, Math.min(error / TIME_CONSTANT, MAX_SLEW));
      } else if (Math.abs(this.skew) > MAX_WAIT) {
        this.skew = 0;
      }
    }
    this.anchor = { pcr90k, time };
    this.lastPcr = { arrival };
    this.expecting = false;
  }

  /** For a stream whose packets are too few and too uneven to be judged, such as captions. It moves nothing. */
  read(pts90k: number): number | undefined {
    const { anchor } = this;
    return anchor && anchor.time + secondsBetween(anchor.pcr90k, pts90k) + this.skew + this.delay;
  }

  /**
   * When to present the PES packet whose header has just arrived, or undefined if its stamps cannot be believed. Without
   * a PCR, the first call starts the clock.
   */
  timeOf(pid: number, pts90k: number, dts90k: number, arrival: number, standing: Standing): number | undefined {
    const { pcr90k, time } = (this.anchor ??= { pcr90k: dts90k, time: arrival + FALLBACK_LEAD });
    this.expecting = false;
    const lead = time + secondsBetween(pcr90k, dts90k) + this.skew - arrival;
    const track = this.tracks.get(pid) ?? { lead, strikes: 0 };
    this.tracks.set(pid, track);

    const sane = lead >= MIN_LEAD && lead <= MAX_LEAD;
    const steady = Math.abs(lead - track.lead) <= LEAD_STEP;
    track.strikes = sane && steady ? 0 : track.strikes + 1;
    if (track.strikes === 1) track.pcr = this.lastPcr;
    if (!steady && this.lastPcr && this.lastPcr === track.pcr && arrival < this.lastPcr.arrival + PCR_OVERDUE)
      return undefined;
    if (track.strikes > 0 && track.strikes < STRIKES && (!steady || Math.abs(lead) > MAX_WAIT)) return undefined;

    track.lead = lead;
    if (!sane && track.strikes >= STRIKES) {
      const correction = FALLBACK_LEAD - lead;
      const modest = correction >= 0 && this.skew + correction <= MAX_WAIT;
      if (standing === "bystander" || (standing === "follower" && !modest)) return undefined;
      this.skew += correction;
      track.lead = FALLBACK_LEAD;
      track.strikes = 0;
    }
    const reordering = secondsBetween(dts90k, pts90k);
    return reordering < 0 || reordering > MAX_LEAD ? undefined : arrival + track.lead + reordering + this.delay;
  }
}
