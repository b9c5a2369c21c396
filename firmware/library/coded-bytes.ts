/** A piece of an elementary stream, cut anywhere. A demultiplexer's `Payload` is one. */
export interface CodedBytes {
  readonly bytes: Uint8Array;
  /** In seconds, of the first frame that starts in these bytes. Frames without one follow on from the last. */
  readonly time?: number | undefined;
  /** Bytes were lost before these. */
  readonly afterGap?: boolean | undefined;
}
