import type { SampleFormat } from "./samples.ts";
import type { SignalReport } from "./signal.ts";

/** A source that cannot be used. The message is one line for the user, and names the cause. */
export class SourceError extends Error {
  override readonly name = "SourceError";
}

/** The bytes of one tuning. */
export interface Feed {
  /** A live feed comes at its own pace and cannot be held back. Any other waits until it is read. */
  readonly live: boolean;
  /** How many bytes there will be, where that is known. */
  readonly size?: number;
  /** The next bytes, which become the caller's, or undefined at the end. One call at a time. Rejects with `SourceError`. */
  read(): Promise<Uint8Array | undefined>;
  /** For packets that come off the air: the signal over the last moments, once one has been found. */
  signal?(): SignalReport | undefined;
  close(): void;
}

/** Something that can be tuned to: a recording, a pipe, a frequency. */
export interface Source {
  /** What to call it in a message. */
  readonly name: string;
  /** Each `open` gives the same bytes again from the start. */
  readonly repeatable: boolean;
  /** Set if its bytes are baseband samples, to be demodulated. */
  readonly samples?: SampleFormat;
  /** Failures show when the feed is read. */
  open(): Feed;
}

export interface Tuner {
  /** One for each multiplex that it can receive. */
  readonly sources: readonly Source[];
}
