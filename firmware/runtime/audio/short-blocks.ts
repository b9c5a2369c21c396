import type { AudioBlock } from "./decoder.ts";

/** What the mixing kernels take at once. */
const MOST_SAMPLES = 8192;

/** A frame of LATM may have 65,536 samples, and twice that with SBR. The parts are views of its planes. */
export function inShortBlocks(block: AudioBlock): AudioBlock[] {
  const { planes, time, sampleRate } = block;
  const count = Math.ceil((planes[0]?.length ?? 0) / MOST_SAMPLES);
  if (count <= 1) return [block];
  return Array.from({ length: count }, (_, index) => {
    const start = index * MOST_SAMPLES;
    return {
      ...block,
      time: time === undefined ? undefined : time + start / sampleRate,
      planes: planes.map((plane) => plane.subarray(start, start + MOST_SAMPLES)),
    };
  });
}
