/** Interleaved 16-bit PCM. */
export interface Pcm {
  readonly sampleRate: number;
  readonly channels: number;
  readonly samples: Int16Array;
}

export interface AudioOutput {
  /** How long before its time it wants sound, in seconds. */
  readonly lead: number;
  /**
   * Queues stereo sound whose first sample is to be heard at `at`, on the clock port's time. Blocks that join without
   * a gap have times that do. The samples are valid during the call alone.
   */
  play(pcm: Pcm, at: number): void;
  /** Drops what has not yet been heard. */
  discard(): void;
}
