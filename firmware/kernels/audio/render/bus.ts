// Sums sounds through matrices whose gains glide, so that no change of mix makes a click.
import { allocate } from "../../common/memory";
import { INPUT, LANES, MAX_CHANNELS, OUTPUT, PLANE_BYTES, rampStart, SAMPLE_BYTES, VECTOR_BYTES } from "./planes";

/** A row of `MAX_CHANNELS` gains for each output, at the first frame and after the last. */
export const FROM_GAINS: usize = allocate(MAX_CHANNELS * MAX_CHANNELS * SAMPLE_BYTES);
export const TO_GAINS: usize = allocate(MAX_CHANNELS * MAX_CHANNELS * SAMPLE_BYTES);

function addPlane(source: usize, target: usize, frames: i32, from: f32, to: f32): void {
  const slope = (to - from) / <f32>frames;
  const step = f32x4.splat(<f32>LANES * slope);
  let gain = rampStart(from, slope);
  for (let at = 0, end = frames * SAMPLE_BYTES; at < end; at += VECTOR_BYTES) {
    v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), gain)));
    gain = f32x4.add(gain, step);
  }
}

/** Adds to what OUTPUT holds, for `frames` rounded up to 4. */
export function addToBus(inputs: i32, outputs: i32, frames: i32): void {
  for (let output = 0; output < outputs; output++) {
    for (let input = 0; input < inputs; input++) {
      const cell = (output * MAX_CHANNELS + input) * SAMPLE_BYTES;
      const from = load<f32>(FROM_GAINS + cell);
      const to = load<f32>(TO_GAINS + cell);
      if (from !== 0 || to !== 0)
        addPlane(INPUT + input * PLANE_BYTES, OUTPUT + output * PLANE_BYTES, frames, from, to);
    }
  }
}
