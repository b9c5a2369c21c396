import type { SampleFormat } from "./samples.ts";
import type { ControlCarriers, SignalReport } from "./signal.ts";

/** A source that cannot be used. The message is one line for the user, and names the cause. */
export class SourceError extends Error {
  override readonly name = "SourceError";
}

/** The source works, but carries nothing that can be received. A scan goes on to the next channel. */
export class NoSignalError extends SourceError {}

/** There is one tuner, and someone else has it on another frequency. */
export class TunerBusyError extends SourceError {
  constructor() {
    super("the tuner is in use on another frequency");
  }
}

/** Room for one read, which saves making garbage. */
export interface Loan {
  readonly room: Uint8Array;
  /** The caller has nothing else to do, so the feed may block. */
  readonly idle?: boolean;
}

/** The bytes of one tuning. */
export interface Feed {
  /** A live feed comes at its own pace and cannot be held back. Any other waits until it is read. */
  readonly live: boolean;
  /** How many bytes there will be, where that is known. */
  readonly size?: number;
  /**
   * The next bytes, which become the caller's, or undefined at the end. One call at a time. Rejects with `SourceError`.
   * A feed may give a part of the `loan` instead of a new buffer.
   */
  read(loan?: Loan): Promise<Uint8Array | undefined>;
  /** For packets that come off the air: the signal over the last moments, once one has been found. */
  signal?(): SignalReport | undefined;
  /** Where the tuner gives the TMCC and AC, as few hardware tuners do. */
  readonly controls?: ControlCarriers;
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

export type DeliverySystem = "isdb-t" | "atsc" | "dvb-t" | "dvb-t2" | "dvb-c" | "qam-b" | "dvb-s" | "dvb-s2" | "isdb-s";

export interface Tuning {
  readonly system: DeliverySystem;
  /** The centre of the signal. */
  readonly frequencyHz: number;
  readonly bandwidthHz?: number;
  /** What else a channel list gave, under the names of the Linux DVB API, such as `SYMBOL_RATE`. */
  readonly parameters?: Readonly<Record<string, string>>;
}

/** A front end that can be set to any frequency, one at a time. */
export interface Band {
  readonly systems: readonly DeliverySystem[];
  /**
   * The packets at a frequency. Nothing happens until a feed is opened, which ends the band's previous feed. Reading an
   * empty channel rejects with `NoSignalError`.
   */
  tune(tuning: Tuning): Source;
}

export interface Tuner {
  /** One for each multiplex that it can receive without being given a frequency. */
  readonly sources: readonly Source[];
  /** A lasting name for each of `sources`, under which its channels are stored. The default is the source's name. */
  readonly addresses?: readonly string[];
  readonly band?: Band;
}
