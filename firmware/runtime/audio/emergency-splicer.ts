import { Ac3Frames, type TimedFrame } from "./ac3-frames.ts";

/** The emergency service is over once the main one has run this many seconds past it. */
const PATIENCE = 0.5;
/** Times further apart than this are on the two sides of a splice, and say nothing of each other. */
const LONGEST_SKEW = 2;

export interface SoundChunk {
  readonly bytes: Uint8Array;
  readonly time: number | undefined;
  readonly afterGap: boolean;
}

/**
 * Makes one AC-3 stream of a service's main sound and its emergency service, which takes the main one's place for as
 * long as it is present (A/53 part 5, clause 6.8). It cuts by time stamps, so the message is heard to its last word and
 * the main sound comes back in step with the picture.
 */
export class EmergencySplicer {
  private readonly streams = new Map<number, Ac3Frames>();
  /** The end of the sound that has been passed on. */
  private until = NaN;
  /** While there is an emergency: its PID, and the main sound from `until` on. */
  private emergency: { readonly pid: number; held: TimedFrame[] } | undefined;
  private interrupted = false;

  constructor(
    readonly mainPid: number,
    private readonly deliver: (chunk: SoundChunk) => void,
  ) {}

  /** Takes a chunk of the main sound, or of another AC-3 stream of the service. */
  push(pid: number, chunk: SoundChunk): void {
    const stream = this.streams.get(pid) ?? new Ac3Frames();
    this.streams.set(pid, stream);
    const frames = stream.take(chunk.bytes, chunk.time, chunk.afterGap);
    if (pid === this.mainPid) return this.pushMain(chunk, frames);
    for (const frame of frames.filter(({ emergency }) => emergency)) {
      this.emergency ??= { pid, held: [] };
      if (pid !== this.emergency.pid || this.isPast(frame)) continue;
      this.pass(frame);
      this.emergency.held = this.emergency.held.filter((held) => !this.isPast(held));
    }
  }

  /** Passes on what was held back. */
  end(): void {
    const held = this.emergency?.held ?? [];
    this.emergency = undefined;
    for (const frame of held) this.pass(frame);
  }

  private pushMain(chunk: SoundChunk, frames: readonly TimedFrame[]): void {
    const { emergency } = this;
    // Until it has been cut the stream goes on as it came, damage and all, for the decoder to judge.
    if (!emergency && !this.interrupted) {
      const last = frames.at(-1);
      if (last) this.until = last.time + last.seconds;
      return this.deliver(chunk);
    }
    const fresh = frames.filter((frame) => !this.isPast(frame));
    if (!emergency) return fresh.forEach((frame) => this.pass(frame));
    emergency.held.push(...fresh);
    if (emergency.held.reduce((total, { seconds }) => total + seconds, 0) > PATIENCE) this.end();
  }

  private isPast({ time, seconds }: TimedFrame): boolean {
    return time + seconds / 2 < this.until && time > this.until - LONGEST_SKEW;
  }

  private pass({ bytes, time, seconds }: TimedFrame): void {
    this.deliver({ bytes, time: Number.isNaN(time) ? undefined : time, afterGap: !this.interrupted });
    this.interrupted = true;
    this.until = time + seconds;
  }
}

/** The splicer that a service's streams call for, if any. One that is at work is kept for as long as its main sound. */
export function splicerFor(
  {
    audio,
    rivals,
  }: {
    readonly audio: { readonly pid: number; readonly codec: string } | undefined;
    readonly rivals: readonly number[];
  },
  present: EmergencySplicer | undefined,
  deliver: (chunk: SoundChunk) => void,
): EmergencySplicer | undefined {
  if (audio?.codec !== "ac3") return undefined;
  if (present?.mainPid === audio.pid) return present;
  return rivals.length > 0 ? new EmergencySplicer(audio.pid, deliver) : undefined;
}
