import { secondsBetween } from "./timestamps.ts";

/** PCRs come every 100 ms at most. A step up to this is lost signal; a longer one is a splice. */
export const LONGEST_STEP = 1;
/** Another clock takes over once it has run this long without a tick of the reference. */
const TAKEOVER_AFTER = { pcr: 0.5, dts: 0.6 } as const;
/** A stream with no time stamps at all is taken to run at 20 Mbit/s. */
const NOMINAL_BYTES_PER_SECOND = 2.5e6;
const UNTIMED_BYTES = 8e6;

type Kind = keyof typeof TAKEOVER_AFTER;

/**
 * Tells how many seconds of a recorded multiplex have gone by, from one of its clocks: the first PCR, or time stamps
 * where it has none. The count runs on smoothly through wraps and splices.
 */
export class MultiplexTime {
  private elapsed = 0;
  private reference: { readonly kind: Kind; readonly pid: number; last90k: number } | undefined;
  private lastStep = 0;
  private ticks = 0;
  /** The first reading of each other clock since the reference ticked, and which tick that was. */
  private readonly rivals = new Map<number, { tick: number; first90k: number }>();
  private untimedBytes = 0;

  get seconds(): number {
    return this.elapsed;
  }

  /** Returns true if this reading moved the count. */
  observe(kind: Kind, pid: number, ticks90k: number, discontinuity = false): boolean {
    const { reference } = this;
    if (reference?.kind === kind && reference.pid === pid) {
      const step = secondsBetween(reference.last90k, ticks90k);
      reference.last90k = ticks90k;
      if (!discontinuity && step >= 0 && step <= LONGEST_STEP) this.lastStep = step;
      return this.advance(this.lastStep);
    }

    const key = kind === "pcr" ? pid : ~pid;
    const rival = this.rivals.get(key) ?? { tick: -1, first90k: 0 };
    const run = rival.tick === this.ticks ? secondsBetween(rival.first90k, ticks90k) : 0;
    const outranks = kind === "pcr" && reference?.kind !== "pcr";
    if (outranks || (run >= TAKEOVER_AFTER[kind] && run <= 2 * LONGEST_STEP)) {
      this.reference = { kind, pid, last90k: ticks90k };
      return this.advance(outranks ? 0 : run);
    }
    if (run <= 0 || run > 2 * LONGEST_STEP) {
      if (rival.tick < 0) this.rivals.set(key, rival);
      rival.tick = this.ticks;
      rival.first90k = ticks90k;
    }
    return false;
  }

  /** Keeps the count going when no clock does. */
  countBytes(bytes: number): void {
    this.untimedBytes += bytes;
    if (this.untimedBytes > UNTIMED_BYTES) this.elapsed += bytes / NOMINAL_BYTES_PER_SECOND;
  }

  private advance(seconds: number): boolean {
    this.elapsed += seconds;
    this.ticks++;
    if (seconds > 0) this.untimedBytes = 0;
    return true;
  }
}
