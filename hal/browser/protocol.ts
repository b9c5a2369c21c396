// What the box and its page say to each other. Sound and keys use a WebSocket. The screen has a connection of its own,
// an endless HTTP response, so that sound is never stuck behind pictures. Times are seconds on the box's clock.
import type { Key } from "../ports/remote.ts";

export const SOCKET_PATH = "/socket";
/** Asked for with POST, since browsers then always say which page is asking. */
export const SCREEN_PATH = "/screen";
/** The kernel with which the page turns video into RGB. Without a GPU, the browser's own way takes ten times as long. */
export const KERNEL_PATH = "/gfx.wasm";

/** JSON. `sent` lets the page relate the box's clock to its own. */
export type BoxMessage =
  /** Followed at once by a binary message of interleaved 16-bit samples. */
  | {
      readonly type: "sound";
      readonly sent: number;
      readonly at: number;
      readonly sampleRate: number;
      readonly channels: number;
    }
  | { readonly type: "discard-sound" }
  /** The box takes `drill` messages. */
  | { readonly type: "drills" };

/** `channels` and `lag` of the audio port, as one page finds them. There is no lag while it plays nothing. */
export interface SpeakersReport {
  readonly channels: number;
  readonly lag?: number;
}

export type PageMessage =
  | { readonly type: "key"; readonly key: Key }
  | { readonly type: "drill" }
  | ({ readonly type: "speakers" } & SpeakersReport);

const IMAGE_KINDS = ["overlay", "bt601", "bt709"] as const;

/** The screen is a series of images, each after a header. */
export interface ImageHeader {
  /** RGBA, or a `VideoImage` with that matrix. */
  readonly kind: (typeof IMAGE_KINDS)[number];
  /** An overlay of no bytes is clear. */
  readonly bytes: number;
  readonly width: number;
  readonly height: number;
  readonly sent: number;
  readonly at: number;
}

export const IMAGE_HEADER_BYTES = 6 * Float64Array.BYTES_PER_ELEMENT;

export function encodeImageHeader({ kind, bytes, width, height, sent, at }: ImageHeader): Uint8Array {
  return new Uint8Array(Float64Array.of(IMAGE_KINDS.indexOf(kind), bytes, width, height, sent, at).buffer);
}

export function decodeImageHeader(header: ArrayBuffer): ImageHeader {
  const [kind = 0, bytes = 0, width = 0, height = 0, sent = 0, at = 0] = new Float64Array(header);
  return { kind: IMAGE_KINDS[kind] ?? "overlay", bytes, width, height, sent, at };
}
