import { CODEC_NAMES, type VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import type { VideoDecoder } from "./decoder.ts";
import { Mpeg2Decoder } from "./mpeg2-decoder.ts";

const CODECS = {
  mpeg2: () => new Mpeg2Decoder(),
} satisfies Partial<Record<VideoCodec, () => VideoDecoder>>;

export type DecodableVideo = keyof typeof CODECS;

export function canDecodeVideo(codec: VideoCodec): codec is DecodableVideo {
  return codec in CODECS;
}

export function unsupportedVideo(codec: VideoCodec): string {
  return `${CODEC_NAMES[codec]} video is not supported`;
}

export function createVideoDecoder(codec: DecodableVideo): VideoDecoder {
  return CODECS[codec]();
}
