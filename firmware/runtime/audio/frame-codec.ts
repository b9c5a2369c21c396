import type { AudioBlock } from "./decoder.ts";

/** How the frames of an audio format are told from other bytes. */
export interface Framing {
  /** How many bytes `frameLength` reads. */
  readonly headerBytes: number;
  /** The format has dialnorm, which its decoders apply. */
  readonly hasDialnorm?: boolean;
  /** The length of the frame that starts at `offset`, header included, or 0 if no valid header stands there. */
  frameLength(bytes: Uint8Array, offset: number): number;
}

export type FrameResult =
  /** Good sound, or with `damaged` set, the silence that takes the place of a bad frame. */
  | { readonly kind: "sound"; readonly block: Omit<AudioBlock, "time"> }
  /** Nothing can be said yet, as before the first configuration of a stream. */
  | { readonly kind: "nothing" }
  | { readonly kind: "unsupported"; readonly reason: string };

/** One audio format, a frame at a time. `FramedDecoder` finds the frames and keeps the time. */
export interface FrameCodec {
  readonly framing: Framing;
  /** Decodes one whole frame. The planes of the result are valid until the next call. */
  decode(frame: Uint8Array): FrameResult;
}
