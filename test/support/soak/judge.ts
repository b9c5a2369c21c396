// Watches the display and audio ports for stalls and for lip sync. It keeps figures only, so it does not grow.
import type { AudioOutput } from "../../../hal/ports/audio.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import { CYCLE, LUMA } from "./formats.ts";

/** The most seconds that picture and sound may be away after each cause has ended. */
export const RETURNS_WITHIN = {
  "format change": 2,
  "channel change": 2.5,
  fade: 2.5,
  playback: 2.5,
  "lost lock": 5.5,
  "tuner busy": 5.5,
};
export type Cause = keyof typeof RETURNS_WITHIN;

const SIZE = { width: 64, height: 36 };
/** The longest that a picture may stand: one frame of the slowest format, and a little. */
const LONGEST_PICTURE = 0.22;
const LONGEST_SILENCE = 0.001;
const AUDIBLE = 4;
/** A flash or a beep has lost its partner if that is not within this many seconds. */
const PAIRING = 1;

type Medium = "picture" | "sound";

export class Judge {
  /** What should never happen, each in a line. */
  readonly faults: string[] = [];
  readonly lipSync = { marks: 0, earliest: Infinity, latest: -Infinity };
  /** For each cause, how often picture or sound had to come back, and the longest that it took. */
  readonly returns: Partial<Record<Cause, { count: number; longest: number }>> = {};
  /** What was in hand, for the line about a fault. */
  context = "";
  private excuse = { cause: "channel change" as Cause, since: 0 };
  /** Until when each has been given to its port. */
  private readonly until = { picture: 0, sound: 0 };
  private readonly stalled = { picture: false, sound: false };
  private lit = true;
  private marks: Partial<Record<Medium, number>> = {};
  private unmarkedUntil = 0;
  private lastMark = 0;
  private loudUntil = 0;
  /** Each new height of the beep in hand. */
  private rise: { at: number; level: number }[] = [];

  constructor(private readonly clock: Clock) {}

  readonly display = {
    kind: "layered",
    size: SIZE,
    lead: 0.1,
    ready: true,
    onRefresh: () => undefined,
    showOverlay: () => undefined,
    showVideo: ({ data }: { data: Uint8Array }, at: number) => {
      let brightest = 0;
      for (let index = 0; index < SIZE.width * SIZE.height; index += 3) brightest = Math.max(brightest, data[index]);
      if (brightest < LUMA.dark - 10) return;
      const lit = brightest > (LUMA.dark + LUMA.lit) / 2;
      if (lit && !this.lit) this.marks.picture = at;
      this.lit = lit;
      this.arrive("picture", at, at + LONGEST_PICTURE);
    },
  } as const;

  readonly audio: AudioOutput = {
    lead: 0.2,
    sampleRate: 16000,
    channels: 6,
    discard: () => void (this.until.sound = Math.min(this.until.sound, this.clock.now())),
    play: ({ samples, channels, sampleRate }, at) => {
      this.arrive("sound", at, at + samples.length / channels / sampleRate + LONGEST_SILENCE);
      for (let index = 0; index < samples.length; index += channels) {
        // Mono on six loudspeakers is in the centre alone.
        const level = Math.abs(samples[index]) + (channels > 2 ? Math.abs(samples[index + 2]) : 0);
        if (level < AUDIBLE) continue;
        this.loudUntil = at + index / channels / sampleRate;
        if (level > (this.rise.at(-1)?.level ?? 0)) this.rise.push({ at: this.loudUntil, level });
      }
      if (this.rise.length === 0 || at < this.loudUntil + 0.05) return;
      this.marks.sound = this.rise.find(({ level }) => level >= this.rise.at(-1).level / 2).at;
      this.rise = [];
    },
  };

  /** Picture and sound may be away for this cause until now, and then for its time. */
  allow(cause: Cause): void {
    const since = this.clock.now();
    if (since + RETURNS_WITHIN[cause] > this.deadline) this.excuse = { cause, since };
    // The mark lies in the middle of a cycle, and must come through a change at its start.
    if (cause !== "format change") this.skipMarks(RETURNS_WITHIN[cause]);
  }

  /** No flash or beep counts until so many seconds from now, as when the sound is muted. */
  skipMarks(seconds: number): void {
    this.unmarkedUntil = Math.max(this.unmarkedUntil, this.clock.now() + seconds);
  }

  /** Call it several times a second. */
  check(): void {
    const now = this.clock.now();
    for (const medium of ["picture", "sound"] as const) if (now > this.until[medium]) this.judgeGap(medium, now);
    if (now > Math.max(this.lastMark, this.unmarkedUntil) + 2 * CYCLE) {
      this.lastMark = now;
      this.fault("neither flash nor beep");
    }
    const { picture, sound } = this.marks;
    const first = Math.min(picture ?? Infinity, sound ?? Infinity);
    if (now < first + PAIRING) return;
    this.marks = {};
    this.lastMark = first;
    if (first < this.unmarkedUntil) return;
    if (picture === undefined || sound === undefined)
      return this.fault(picture === undefined ? "a beep with no flash" : "a flash with no beep");
    const { lipSync } = this;
    lipSync.marks++;
    lipSync.earliest = Math.min(lipSync.earliest, sound - picture);
    lipSync.latest = Math.max(lipSync.latest, sound - picture);
    if (Math.abs(sound - picture) > 0.02) this.fault(`the sound is ${Math.round(1000 * (sound - picture))} ms late`);
  }

  fault(what: string): void {
    const { cause, since } = this.excuse;
    const now = this.clock.now();
    this.faults.push(`${now.toFixed(2)} s: ${what}, ${(now - since).toFixed(2)} s after a ${cause}; ${this.context}`);
  }

  private get deadline(): number {
    return this.excuse.since + RETURNS_WITHIN[this.excuse.cause];
  }

  private arrive(medium: Medium, from: number, to: number): void {
    if (from > this.until[medium] && this.judgeGap(medium, from)) {
      const { cause, since } = this.excuse;
      const { count, longest } = this.returns[cause] ?? { count: 0, longest: 0 };
      this.returns[cause] = { count: count + 1, longest: Math.max(longest, from - since) };
    }
    this.stalled[medium] = false;
    this.until[medium] = to;
  }

  /** Whether a gap that lasts until `end` is allowed. */
  private judgeGap(medium: Medium, end: number): boolean {
    if (end <= this.deadline) return true;
    if (!this.stalled[medium]) this.fault(`no ${medium} since ${this.until[medium].toFixed(2)} s`);
    this.stalled[medium] = true;
    return false;
  }
}
