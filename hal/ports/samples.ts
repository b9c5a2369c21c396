/** Interleaved I and Q, little-endian: unsigned and signed bytes, 16-bit integers, 32-bit floats. */
export const SAMPLE_ENCODINGS = ["cu8", "ci8", "ci16", "cf32"] as const;
export type SampleEncoding = (typeof SAMPLE_ENCODINGS)[number];

/** The bytes of one complex sample. */
export const SAMPLE_BYTES: Readonly<Record<SampleEncoding, number>> = { cu8: 2, ci8: 2, ci16: 4, cf32: 8 };

/** How to read the bytes of a source that gives baseband samples and not packets. */
export interface SampleFormat {
  readonly encoding: SampleEncoding;
  readonly rateHz: number;
  /** The radio frequency at the middle of the samples, where that is known. */
  readonly centreHz?: number;
  /** Where the centre of the wanted signal lies, from that middle, if the source has tuned to one side of it. */
  readonly offsetHz?: number;
}
