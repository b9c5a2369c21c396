import { CODEC_NAMES, type VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import { AnyMpeg2 } from "../external/video/any-mpeg2.ts";
import { CodedVideo, type CodedPicture } from "../external/video/coded-video.ts";
import { H264Headers } from "../external/video/h264-headers.ts";
import { HevcHeaders } from "../external/video/hevc-headers.ts";
import type { VideoDecoder } from "./decoder.ts";
import type { Picture } from "./picture.ts";

/** It gives pictures where there is a kernel, and otherwise coded frames for the decoder port. */
export type AnyVideoDecoder = VideoDecoder<Picture | CodedPicture>;

export const videoName = (codec: VideoCodec): string => `${CODEC_NAMES[codec]} video`;

const CODECS = {
  mpeg2: () => new AnyMpeg2(),
  h264: () => new CodedVideo(videoName("h264"), new H264Headers()),
  hevc: () => new CodedVideo(videoName("hevc"), new HevcHeaders()),
} satisfies Partial<Record<VideoCodec, () => AnyVideoDecoder>>;

export type DecodableVideo = keyof typeof CODECS;

/** With a kernel or through the decoder port. */
export function canDecodeVideo(codec: VideoCodec): codec is DecodableVideo {
  return codec in CODECS;
}

export function videoNeedsPort(codec: DecodableVideo): boolean {
  return codec !== "mpeg2";
}

export function unsupportedVideo(codec: VideoCodec): string {
  return `${videoName(codec)} is not supported`;
}

export function createVideoDecoder(codec: DecodableVideo): AnyVideoDecoder {
  return CODECS[codec]();
}
