import type { FrameCodec } from "../../../firmware/runtime/audio/frame-codec.ts";
import { BOOK, type Channel, lfe, pair, SEQUENCE, single } from "../../support/aac-writer.ts";

/** A long sine window over bands of four lines each, all of one codebook. */
export function plainChannel(lines: number[], book = BOOK.escape, level = 160): Channel {
  const bands = Array.from({ length: lines.length / 4 }, (_, band) => ({
    book,
    level,
    values: lines.slice(4 * band, 4 * band + 4),
  }));
  return { sequence: SEQUENCE.onlyLong, shape: 0, groups: [1], bands: [bands] };
}

/** Elements such as "S0 C0 L0". The channel in slot n of the stream is a tone of quantised value n + 1. */
export function toneElements(names: string) {
  let slot = 0;
  const tone = () => plainChannel([0, 0, ++slot, 0]);
  return names.split(" ").map(([kind, tag]) => {
    if (kind === "C") return pair(Number(tag), tone(), tone());
    return (kind === "S" ? single : lfe)(Number(tag), tone());
  });
}

/** The block that a frame must give, copied so that it outlives the next call. */
export function soundOf(codec: FrameCodec, frame: Uint8Array) {
  const result = codec.decode(frame);
  if (result.kind !== "sound") throw new Error(`Expected sound, but got ${JSON.stringify(result)}.`);
  return { ...result.block, planes: result.block.planes.map((plane) => plane.slice()) };
}

export const energy = (samples: Float32Array) => samples.reduce((sum, sample) => sum + sample ** 2, 0);
