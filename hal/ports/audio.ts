/** Interleaved 16-bit PCM. Six channels are left, right, centre, LFE, left surround and right surround. */
export interface Pcm {
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: Int16Array;
  /** The samples are one IEC 61937 burst. They must leave unchanged, at their own rate, and marked as not audio. */
  readonly burst?: boolean;
}

/** What an amplifier may be able to decode. */
export type BurstFormat = "ac3" | "aac-adts" | "mpeg-audio";

export const DEFAULT_SAMPLE_RATE = 48000;
export const FIVE_ONE_CHANNELS = 6;

/** `channels`, `burstFormats` and `lag` may change at any time. */
export interface AudioOutput {
  /** How long before its time it wants sound, in seconds. */
  readonly lead: number;
  /** The one rate at which it is given all but bursts. The default is `DEFAULT_SAMPLE_RATE`. */
  readonly sampleRate?: number;
  /** How many loudspeakers it has. It always takes two channels, and with six or more it takes six as well. */
  readonly channels?: number;
  /** What it can pass through. */
  readonly burstFormats?: readonly BurstFormat[];
  /**
   * How many seconds after their times the blocks now queued will be heard, because the sound card plays them end to end
   * at its own pace. The firmware makes a few samples more or fewer each second to bring this to zero.
   */
  readonly lag?: number;
  /**
   * Queues sound whose first sample is to be heard at `at`, on the clock port's time. Blocks that join without a gap
   * have times that do, within the 0.2% by which a card's pace may be followed. The samples are valid during the call
   * alone.
   */
  play(pcm: Pcm, at: number): void;
  /** Drops what has not yet been heard, fading out over a few milliseconds so that there is no click. */
  discard(): void;
}
