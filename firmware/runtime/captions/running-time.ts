import { secondsBetween } from "../reception/timestamps.ts";
import { EARLIEST_STAMP, LATEST_STAMP } from "./service-captions.ts";

/** A stretch of one clock. Its reference moves along with the stream, so the 33-bit wrap never comes between. */
interface TimeBase {
  stamp90k: number;
  time: number;
}

interface Stream {
  readonly base: TimeBase;
  readonly time: number;
  /** The time before that, to come back to if the last was a stray. */
  readonly previous: number;
}

/** In seconds. A step further back or forward than this is a splice. Captions may pause for long. */
const MOST_BACK = 0.5;
const LONGEST_MEDIA_GAP = 10;
const LONGEST_CAPTION_GAP = 3600;
/** About one picture, which is what a splice is taken to last. */
const SPLICE_STEP = 0.04;
const REMEMBERED_BASES = 3;
const MOST_REORDERING = 2;

const timeOn = (base: TimeBase, stamp90k: number): number => base.time + secondsBetween(base.stamp90k, stamp90k);

/** Turns the time stamps of a recorded service into seconds that run on through wraps and splices. */
export class RunningTime {
  /** The time of the packets that are passing. */
  now = 0;
  /** The latest time of any picture or sound. */
  end = 0;
  private firstMedia: number | undefined;
  /** The newest first. */
  private bases: TimeBase[] = [];
  private readonly streams = new Map<number, Stream>();

  /** The time of the first picture or sound, or else of the first caption packet. */
  get origin(): number {
    return this.firstMedia ?? 0;
  }

  /** When a picture or a sound is presented. */
  ofMedia(pid: number, pts90k: number, dts90k: number): number {
    const reordering = secondsBetween(dts90k, pts90k);
    const time =
      this.follow(pid, dts90k, LONGEST_MEDIA_GAP) + (Math.abs(reordering) <= MOST_REORDERING ? reordering : 0);
    this.firstMedia = Math.min(this.firstMedia ?? time, time);
    this.end = Math.max(this.end, time);
    return time;
  }

  /** Captions keep the time only while there is no picture or sound to keep it. */
  ofCaption(pid: number, pts90k: number): number | undefined {
    if (this.firstMedia !== undefined) {
      const base = this.baseNearNow(pts90k);
      return base && timeOn(base, pts90k);
    }
    const time = this.follow(pid, pts90k, LONGEST_CAPTION_GAP);
    this.end = Math.max(this.end, time);
    return time;
  }

  private baseNearNow(stamp90k: number): TimeBase | undefined {
    return this.bases.find((base) => {
      const lead = timeOn(base, stamp90k) - this.now;
      return lead >= -LATEST_STAMP && lead <= EARLIEST_STAMP;
    });
  }

  private follow(pid: number, stamp90k: number, longestGap: number): number {
    const stream = this.streams.get(pid);
    const base = this.findBase(stream, stamp90k, longestGap) ?? {
      stamp90k,
      time: this.bases.length === 0 ? 0 : (stream?.time ?? this.now) + SPLICE_STEP,
    };
    const time = timeOn(base, stamp90k);
    if (base !== stream?.base)
      this.bases = [base, ...this.bases.filter((other) => other !== base)].slice(0, REMEMBERED_BASES);
    Object.assign(base, { stamp90k, time });
    this.streams.set(pid, { base, time, previous: stream?.time ?? time });
    this.now = time;
    return time;
  }

  private findBase(stream: Stream | undefined, stamp90k: number, longestGap: number): TimeBase | undefined {
    if (!stream) return this.baseNearNow(stamp90k);
    const follows = (base: TimeBase, from: number): boolean => {
      const step = timeOn(base, stamp90k) - from;
      return step >= -MOST_BACK && step <= longestGap;
    };
    // A stream that has been silent for long comes back in step with the others.
    return [stream.base, ...this.bases].find((base) =>
      [stream.time, stream.previous, this.now].some((from) => follows(base, from)),
    );
  }
}
