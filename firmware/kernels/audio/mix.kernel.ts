// Mixes planes of f32 through a matrix into interleaved 16-bit PCM.

import { allocate } from "../common/memory";
import { ROUNDER } from "../common/rounding";

export const MAX_CHANNELS: i32 = 8;
export const MAX_FRAMES: i32 = 8192;

const PLANE_BYTES: i32 = MAX_FRAMES * sizeof<f32>();
const FULL_SCALE: f32 = 32768;

/** `MAX_CHANNELS` planes of `MAX_FRAMES`. */
export const INPUT: usize = allocate(MAX_CHANNELS * PLANE_BYTES);
/** A row of `MAX_CHANNELS` gains for each output. */
export const MATRIX: usize = allocate(MAX_CHANNELS * MAX_CHANNELS * sizeof<f32>());
export const OUTPUT: usize = allocate(MAX_CHANNELS * MAX_FRAMES * sizeof<i16>());
const SUM: usize = allocate(PLANE_BYTES);

function sumInputs(gains: usize, inputs: i32, bytes: i32): void {
  memory.fill(SUM, 0, (bytes + 15) & ~15);
  for (let input = 0; input < inputs; input++) {
    const gain = load<f32>(gains + input * sizeof<f32>());
    if (gain === 0) continue;
    const gainVector = f32x4.splat(gain);
    const plane = INPUT + input * PLANE_BYTES;
    const sum = SUM;
    for (let at = 0; at < bytes; at += 16) {
      v128.store(sum + at, f32x4.add(v128.load(sum + at), f32x4.mul(v128.load(plane + at), gainVector)));
    }
  }
}

function writeChannel(output: usize, stride: usize, frames: i32, fromVolume: f32, toVolume: f32): void {
  const slope = ((toVolume - fromVolume) * FULL_SCALE) / <f32>frames;
  const step = f32x4.splat(4 * slope);
  const lowest = f32x4.splat(-FULL_SCALE);
  const highest = f32x4.splat(FULL_SCALE - 1);
  const rounder = f32x4.splat(ROUNDER);
  let volume = f32x4.add(f32x4.splat(fromVolume * FULL_SCALE), f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(slope)));
  for (let sum = SUM, end = sum + frames * sizeof<f32>(); sum < end; sum += 16, output += 4 * stride) {
    const limited = f32x4.pmin(highest, f32x4.pmax(lowest, f32x4.mul(v128.load(sum), volume)));
    const rounded = f32x4.add(limited, rounder);
    v128.store16_lane(output, rounded, 0);
    v128.store16_lane(output + stride, rounded, 2);
    v128.store16_lane(output + 2 * stride, rounded, 4);
    v128.store16_lane(output + 3 * stride, rounded, 6);
    volume = f32x4.add(volume, step);
  }
}

/** The volume glides from one value to the other across the block, so that a change makes no click. */
export function mix(inputs: i32, outputs: i32, frames: i32, fromVolume: f32, toVolume: f32): void {
  for (let channel = 0; channel < outputs; channel++) {
    sumInputs(MATRIX + channel * MAX_CHANNELS * sizeof<f32>(), inputs, frames * sizeof<f32>());
    writeChannel(OUTPUT + channel * sizeof<i16>(), outputs * sizeof<i16>(), frames, fromVolume, toVolume);
  }
}
