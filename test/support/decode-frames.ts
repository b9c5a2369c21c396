import type { AudioBlock } from "../../firmware/runtime/audio/decoder.ts";
import type { FrameCodec, Framing } from "../../firmware/runtime/audio/frame-codec.ts";
import { FramedDecoder } from "../../firmware/runtime/audio/framed-decoder.ts";
import { ffmpeg } from "./ffmpeg.ts";

/** Decodes a whole elementary stream. `pcm` is interleaved. */
export function decodeFrames(codec: FrameCodec, stream: Uint8Array) {
  const decoder = new FramedDecoder(codec);
  decoder.push(stream);
  decoder.end();
  const blocks: AudioBlock[] = [];
  for (let block = decoder.next(); block; block = decoder.next()) {
    blocks.push({ ...block, planes: block.planes.map((plane) => plane.slice()) });
  }
  const pcm = new Float32Array(blocks.reduce((sum, { planes }) => sum + planes.length * planes[0].length, 0));
  let filled = 0;
  for (const { planes } of blocks) {
    for (let index = 0; index < planes[0].length; index++) for (const plane of planes) pcm[filled++] = plane[index];
  }
  return { blocks, pcm, counters: decoder.counters, unsupported: decoder.unsupported };
}

/** Views of the whole frames of a stream that starts with one. */
export function splitFrames(framing: Framing, stream: Uint8Array) {
  const frames: Uint8Array[] = [];
  for (let offset = 0; ;) {
    const length = framing.frameLength(stream, offset);
    if (length === 0 || offset + length > stream.length) return frames;
    frames.push(stream.subarray(offset, (offset += length)));
  }
}

/** FFmpeg's decoding of a file, interleaved. */
export function ffmpegPcm(inputOptions: string, path: string) {
  return new Float32Array(Uint8Array.from(ffmpeg(inputOptions, ["-i", path], "-f f32le -")).buffer);
}

export const peak = (samples: Float32Array) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
