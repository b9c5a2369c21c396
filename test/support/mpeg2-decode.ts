import { Mpeg2Decoder } from "../../firmware/runtime/video/mpeg2-decoder.ts";
import type { Picture, PictureInfo } from "../../firmware/runtime/video/picture.ts";

export type Frame = PictureInfo & { samples: Buffer };

/** A lasting copy of a picture, with its planes cropped and packed as FFmpeg's yuv420p has them. */
export function keep({ planes, ...info }: Picture): Frame {
  const rows = planes.flatMap(({ data, stride }, plane) => {
    const [width, height] = [info.width, info.height].map((size) => (plane ? Math.ceil(size / 2) : size));
    return Array.from({ length: height }, (_, row) => data.subarray(row * stride, row * stride + width));
  });
  return { ...info, samples: Buffer.concat(rows) };
}

/** Takes every picture that the decoder can give now. */
export function drain(decoder: Mpeg2Decoder, lateBefore?: number) {
  const frames: Frame[] = [];
  for (let picture; (picture = decoder.next(lateBefore));) frames.push(keep(picture));
  return frames;
}

/** Decodes a whole stream. */
export function decodeAll(stream: Uint8Array, decoder = new Mpeg2Decoder()) {
  decoder.push(stream);
  decoder.end();
  return drain(decoder);
}
