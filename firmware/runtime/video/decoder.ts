import type { Picture } from "./picture.ts";

/** Counters only grow. */
export interface VideoCounters {
  /** Frames handed out. */
  readonly frames: number;
  /** Frames in which something was concealed. */
  readonly damagedFrames: number;
  /** Frames passed over for want of a sequence header or a reference, as at a start in mid-stream. */
  readonly undecodableFrames: number;
  /** Frames passed over because they were late. */
  readonly droppedFrames: number;
}

/** Turns an elementary stream into pictures. It reads no clock, and does its work inside `next`. */
export interface VideoDecoder<Output = Picture> {
  /**
   * Queues bytes, cut anywhere; the caller must leave them unchanged. `time` belongs to the first picture that starts
   * in them, and pictures without one follow on from the last. `afterGap` says that bytes were lost before these.
   */
  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void;
  /** The stream ends here, so `next` may hand out what it held back. Bytes pushed later start a new one. */
  end(): void;
  /**
   * The next picture in display order, or undefined when more bytes are needed. Its planes are valid until the next
   * call. Pictures due before `lateBefore` may be dropped undecoded: B-pictures first, and when far behind,
   * everything up to an I-picture.
   */
  next(lateBefore?: number): Output | undefined;
  /** How much has been pushed and not yet decoded. */
  readonly queuedBytes: number;
  readonly counters: VideoCounters;
  /** Why the current sequence cannot be decoded, in a phrase for the viewer; undefined if it can. */
  readonly unsupported: string | undefined;
}
