import { isDeepStrictEqual } from "node:util";
import type { DecodedFrame, Decoding } from "../../../hal/ports/decoder.ts";
import { causeOf } from "../../../hal/ports/system-error.ts";
import type { CodedUnit } from "./coded-unit.ts";

/** No frame is reordered by more units than this. */
const REORDERING_UNITS = 40;
const MOST_KEPT_BYTES = 32 * 1024 * 1024;
const MOST_KEPT_UNITS = 1024;
/** This many failures are answered by a new start at once. After more, the decoder rests for longer and longer. */
const REPLAYS = 2;
const FIRST_REST_SECONDS = 0.5;
const LONGEST_REST_SECONDS = 8;
/** After this many frames its failures are forgotten. */
const HEALTHY_FRAMES = 50;
/** A decoder is started for each change of format: this many at once, and after that one for each second of the stream. */
const MOST_STARTS = 16;

export interface SupervisorOptions<Request, Frame> {
  open(request: Request): Decoding<Frame>;
  /** How many units to write before a frame must be read. */
  readonly ahead: number;
  /** How many units a new decoder needs, even from an entry point, before its frames are right. */
  readonly runUp: number;
  warn(message: string): void;
}

interface Kept<Unit> {
  readonly unit: Unit;
  readonly bytes: Uint8Array;
  delivered: boolean;
}

/**
 * Keeps a decoder of the port at work. One that dies is replaced, and the new one is given the units since an entry
 * point again, so that no frame is lost or repeated. Rests are measured in seconds of the stream.
 */
export class Supervisor<Unit extends CodedUnit<unknown>, Frame extends DecodedFrame> {
  /** Set while the decoder keeps failing. */
  problem: string | undefined;
  private decoding: Decoding<Frame> | undefined;
  private kept: Kept<Unit>[] = [];
  private keptBytes = 0;
  /** The decoder's number for the first unit that is kept. */
  private firstKept = 0;
  /** Frames to wait for. What a decoder holds back is written off once it has said that it needs more. */
  private owed = 0;
  private ending = false;
  private failures = 0;
  private framesSinceFailure = 0;
  private restSeconds = 0;
  private recentStarts = 0;
  private untoldFailure: string | undefined;

  constructor(private readonly options: SupervisorOptions<Unit["request"], Frame>) {}

  get active(): boolean {
    return this.decoding !== undefined;
  }

  get hasRoom(): boolean {
    return !this.ending && this.owed < this.options.ahead;
  }

  /** There is reason to call `read`. */
  get owes(): boolean {
    return this.decoding !== undefined && (this.ending || this.owed > 0 || this.decoding.ready);
  }

  /** If not, the decoder must be ended and read out first. */
  accepts({ fresh, request }: Unit): boolean {
    return !this.decoding || (!fresh && isDeepStrictEqual(request, this.kept.at(-1)?.unit.request));
  }

  /** The unit is passed over if no decoder is active afterwards. */
  write(unit: Unit): void {
    const { bytes } = unit;
    this.restSeconds -= unit.duration;
    this.recentStarts = Math.max(0, this.recentStarts - unit.duration);
    if (!bytes || (!this.decoding && (this.restSeconds > 0 || !unit.entry))) return;
    if (!this.decoding && this.recentStarts + 1 > MOST_STARTS) {
      this.problem = `${unit.name} changes its format more than once a second`;
      return;
    }
    if (!this.decoding) this.recentStarts++;
    (this.decoding ??= this.options.open(unit.request)).write(bytes);
    this.owed++;
    this.kept.push({ unit, bytes, delivered: false });
    this.keptBytes += bytes.length;
    this.forgetOldUnits();
  }

  end(): void {
    if (!this.decoding || this.ending) return;
    this.ending = true;
    this.decoding.end();
  }

  /** Waits for one thing to happen, which may or may not be a new frame. */
  async read(): Promise<{ unit: Unit; frame: Frame } | undefined> {
    const { decoding } = this;
    try {
      const frame = await decoding?.read();
      if (decoding !== this.decoding) return undefined;
      if (frame) return this.deliver(frame);
      this.owed = 0;
      if (this.ending) this.close();
    } catch (error) {
      if (decoding === this.decoding) this.recover(causeOf(error));
    }
    return undefined;
  }

  recycle(buffer: ArrayBuffer): void {
    this.decoding?.recycle(buffer);
  }

  close(): void {
    this.decoding?.close();
    this.decoding = undefined;
    this.kept = [];
    this.keptBytes = this.firstKept = this.owed = 0;
    this.ending = false;
  }

  private deliver(frame: Frame): { unit: Unit; frame: Frame } | undefined {
    this.owed = Math.max(0, this.owed - 1);
    const kept = this.kept[frame.unit - this.firstKept];
    if (!kept || kept.delivered) return undefined;
    kept.delivered = true;
    if (this.untoldFailure) this.options.warn(`a decoder failed and is started again: ${this.untoldFailure}`);
    this.problem = this.untoldFailure = undefined;
    if (++this.framesSinceFailure >= HEALTHY_FRAMES) this.failures = 0;
    return { unit: kept.unit, frame };
  }

  private forgetOldUnits(): void {
    const settled = this.kept.length - this.options.ahead - REORDERING_UNITS;
    const lastEntry = this.kept.findLastIndex(({ unit }, index) => index <= settled && unit.entry);
    const overfull = this.keptBytes > MOST_KEPT_BYTES || this.kept.length > MOST_KEPT_UNITS;
    for (const { bytes } of this.kept.splice(0, Math.max(lastEntry, overfull ? Math.min(settled, 2) : 0))) {
      this.keptBytes -= bytes.length;
      this.firstKept++;
    }
  }

  /** Once an entry point has been delivered, so have the frames after it that refer to earlier ones. */
  private replayStart(kept: readonly Kept<Unit>[]): Kept<Unit> | undefined {
    const { ahead, runUp } = this.options;
    const recent = kept.length - ahead - REORDERING_UNITS;
    const owed = kept.findIndex(({ delivered }, index) => index >= recent && !delivered);
    const latest = (owed < 0 ? kept.length : owed) - runUp;
    const entries = kept.filter(({ unit }, index) => unit.entry && index <= latest);
    return entries.findLast(({ delivered }) => delivered) ?? kept.find(({ unit }) => unit.entry);
  }

  private recover(cause: string): void {
    const { kept, ending } = this;
    this.close();
    this.untoldFailure = cause;
    this.framesSinceFailure = 0;
    if (++this.failures > REPLAYS) {
      this.problem = `${kept[0]?.unit.name ?? "It"} cannot be decoded: ${cause}`;
      this.restSeconds = Math.min(FIRST_REST_SECONDS * 2 ** (this.failures - REPLAYS - 1), LONGEST_REST_SECONDS);
      return;
    }
    const entry = this.replayStart(kept);
    if (!entry) return;
    this.decoding = this.options.open(entry.unit.request);
    this.kept = kept.slice(kept.indexOf(entry));
    this.owed = this.kept.length;
    for (const { bytes } of this.kept) {
      this.decoding.write(bytes);
      this.keptBytes += bytes.length;
    }
    if (ending) this.end();
  }
}
