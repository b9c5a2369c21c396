import { Mpeg2Decoder } from "../runtime/video/mpeg2-decoder.ts";
import { isInterlaced, planeSize, type Picture } from "../runtime/video/picture.ts";
import type { CodedBytes } from "./coded-bytes.ts";
import { Decoding } from "./decoding.ts";
import { checkChoice } from "./inlet.ts";

/** It includes MPEG-1. */
export type VideoCodec = "mpeg2";

/** A frame as it was coded, neither deinterlaced nor scaled. Its planes are the caller's. */
export interface VideoFrame {
  /** When to show it, in seconds. Undefined until the input has given a time. */
  readonly time: number | undefined;
  /** In seconds, repeated fields included. */
  readonly duration: number;
  readonly width: number;
  readonly height: number;
  /** The width of a sample over its height. */
  readonly sampleAspect: { readonly numerator: number; readonly denominator: number };
  readonly scan: "progressive" | "top-first" | "bottom-first";
  /** Eight-bit 4:2:0 in the limited range, with no padding. `cb` and `cr` have half the width and height, rounded up. */
  readonly y: Uint8Array;
  readonly cb: Uint8Array;
  readonly cr: Uint8Array;
  /** Part of it was lost, and has been concealed. */
  readonly damaged: boolean;
}

const CODECS: readonly string[] = ["mpeg2"] satisfies VideoCodec[];

function packedPlane(picture: Picture, index: 0 | 1 | 2): Uint8Array {
  const { data, stride } = picture.planes[index];
  const { width, height } = planeSize(picture, index);
  if (stride === width) return new Uint8Array(data.subarray(0, width * height));
  const packed = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) packed.set(data.subarray(row * stride, row * stride + width), row * width);
  return packed;
}

function frameOf(picture: Picture): VideoFrame {
  const { time, duration, width, height, sampleAspect, topFieldFirst, damaged } = picture;
  const scan = !isInterlaced(picture) ? "progressive" : topFieldFirst ? "top-first" : "bottom-first";
  const planes = { y: packedPlane(picture, 0), cb: packedPlane(picture, 1), cr: packedPlane(picture, 2) };
  return { time, duration, width, height, sampleAspect: { ...sampleAspect }, scan, ...planes, damaged };
}

/** Turns an elementary stream into frames, in display order. */
export class VideoDecoder {
  readonly #decoding: Decoding<Picture, VideoFrame>;

  /** Throws `RangeError` for a codec that it lacks. */
  constructor(codec: VideoCodec) {
    checkChoice("the video codec", codec, CODECS);
    this.#decoding = new Decoding(new Mpeg2Decoder(), frameOf);
  }

  /** Whether there is a decoder for the codec of a stream. */
  static supports(codec: string): codec is VideoCodec {
    return CODECS.includes(codec);
  }

  /** Why the stream gives no frames just now, as for 4:2:2. Undefined if it can be decoded. */
  get unsupported(): string | undefined {
    return this.#decoding.unsupported;
  }

  /** Copies the input. Frames are decoded as they are iterated, and any that are not come from the next call. */
  push(input: Uint8Array | CodedBytes): IterableIterator<VideoFrame> {
    return this.#decoding.push(input);
  }

  /** Gives the frames that were held back. Nothing may be pushed after it. */
  end(): IterableIterator<VideoFrame> {
    return this.#decoding.end();
  }
}
