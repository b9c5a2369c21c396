import { FIVE_ONE_CHANNELS } from "../../ports/audio.ts";
import type { Clock } from "../../ports/clock.ts";
import { fade, reorder, surroundOrder } from "./samples.ts";
import type { PcmStream, StreamFormat } from "./sound-system.ts";

export interface LinkFormat extends StreamFormat {
  readonly burst: boolean;
}

export interface Block {
  readonly samples: Int16Array;
  readonly at: number;
}

export const secondsOf = (samples: Int16Array, { channels, sampleRate }: StreamFormat): number =>
  samples.length / channels / sampleRate;

/** A block whose time is within this of the last one's end follows it without a gap. */
const JOIN_SECONDS = 0.002;
/** The card's position is coarse, so the lag is averaged over about this many blocks. */
const SMOOTHING = 16;
/** A lag that is greater would take too long to work off, and ends in a skip. */
const MOST_LAG_SECONDS = 0.06;
/** With less than this to play, the card is given silence: an amplifier takes a while to lock to a link again. */
const RESERVE_SECONDS = 0.05;
/** The card may already have fetched this much, so it is not taken back. */
const FETCHED_SECONDS = 0.03;
const FADE_SECONDS = 0.005;
const MOST_QUEUED_SECONDS = 2;
/** More than the card's buffer holds. */
const KEPT_BLOCKS = 128;

/** Lays timed blocks on one stream. Each call throws what the stream throws, and then it is of no more use. */
export class Playout {
  /** How many seconds after its time the last block will be heard. */
  lag: number | undefined;
  /** When the last block ends, if the next can be joined to it. */
  private until: number | undefined;
  private unwritten: Int16Array[] = [];
  /** The last that was written, for a fade to start from. */
  private written: Int16Array[] = [];
  private readonly order: readonly number[] | undefined;

  constructor(
    private readonly stream: PcmStream,
    private readonly format: LinkFormat,
    private readonly clock: Clock,
  ) {
    this.order = format.channels === FIVE_ONE_CHANNELS ? surroundOrder(stream.positions) : undefined;
  }

  /** The samples become its own. */
  play(blocks: readonly Block[]): void {
    const delay = this.cardSeconds();
    const dryAt = this.clock.now() + delay;
    // A card that starts with the first write would run dry before the second.
    if (delay === 0 && this.unwritten.length === 0) this.pad(RESERVE_SECONDS);
    for (const block of blocks) this.place(block, dryAt + this.unwrittenSeconds() - block.at);
    this.flush();
  }

  /** To be called several times within the reserve. */
  sustain(): void {
    const ample = (this.until ?? -Infinity) + (this.lag ?? 0) > this.clock.now() + 2 * RESERVE_SECONDS;
    const missing = ample ? 0 : RESERVE_SECONDS - this.cardSeconds() - this.unwrittenSeconds();
    if (missing > 0) {
      this.until = this.lag = undefined;
      this.pad(missing);
    }
    this.flush();
  }

  discard(): void {
    const { channels, burst } = this.format;
    this.until = this.lag = undefined;
    const spare = this.stream.delay() - this.samplesIn(FETCHED_SECONDS) / channels;
    const taken = spare > 0 ? this.stream.rewind(spare) : 0;
    for (let left = taken * channels, last; left > 0 && (last = this.written.pop()); left -= last.length) {
      const cut = Math.max(0, last.length - left);
      this.unwritten.unshift(last.subarray(cut));
      if (cut > 0) this.written.push(last.subarray(0, cut));
    }
    const tail = new Int16Array(burst ? 0 : this.samplesIn(FADE_SECONDS));
    let filled = 0;
    for (const samples of this.unwritten) {
      const part = samples.subarray(0, tail.length - filled);
      tail.set(part, filled);
      filled += part.length;
    }
    fade(tail, channels, "out");
    this.unwritten = [tail];
    this.flush();
  }

  /** `late` is how long after its time it would be heard if it followed what is queued. */
  private place({ samples, at }: Block, late: number): void {
    const lag = (this.lag ?? 0) + (late - (this.lag ?? 0)) / SMOOTHING;
    const follows = this.until !== undefined && Math.abs(at - this.until) < JOIN_SECONDS;
    if (this.order) reorder(samples, this.order);
    // The firmware keeps bursts in time by itself, from the lag.
    if (follows && (this.format.burst || Math.abs(lag) < MOST_LAG_SECONDS)) {
      this.lag = lag;
      this.unwritten.push(samples);
    } else if (!this.begin(samples, late)) {
      return;
    }
    this.until = at + secondsOf(samples, this.format);
  }

  /** Places a block at its time, after silence or without its start. Returns whether any of it is left. */
  private begin(samples: Int16Array, late: number): boolean {
    const { channels, burst } = this.format;
    const missed = this.samplesIn(Math.max(0, late));
    this.until = this.lag = undefined;
    if (missed >= (burst ? 1 : samples.length) || -late > MOST_QUEUED_SECONDS) return false;
    const rest = samples.subarray(missed);
    if (!burst) fade(rest.subarray(0, this.samplesIn(FADE_SECONDS)), channels, "in");
    this.pad(Math.max(0, -late));
    this.unwritten.push(rest);
    this.lag = 0;
    return true;
  }

  private flush(): void {
    const { unwritten, written, format } = this;
    for (let samples = unwritten.shift(); samples; samples = unwritten.shift()) {
      if (samples.length === 0) continue;
      const taken = this.stream.write(samples) * format.channels;
      if (taken > 0) written.push(samples.subarray(0, taken));
      if (taken < samples.length) {
        unwritten.unshift(samples.subarray(taken));
        break;
      }
    }
    if (written.length > 2 * KEPT_BLOCKS) written.splice(0, KEPT_BLOCKS);
  }

  private cardSeconds(): number {
    return Math.max(0, this.stream.delay()) / this.format.sampleRate;
  }

  private unwrittenSeconds(): number {
    const seconds = this.unwritten.reduce((sum, samples) => sum + secondsOf(samples, this.format), 0);
    if (seconds > 2 * MOST_QUEUED_SECONDS) throw new Error("the sound card has stopped");
    return seconds;
  }

  private pad(seconds: number): void {
    this.unwritten.push(new Int16Array(this.samplesIn(seconds)));
  }

  private samplesIn(seconds: number): number {
    return Math.round(seconds * this.format.sampleRate) * this.format.channels;
  }
}
