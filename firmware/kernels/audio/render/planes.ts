// Every buffer of this kernel is `MAX_CHANNELS` planes of `MAX_FRAMES` f32, in which full scale is ±1.
import { allocate } from "../../common/memory";

export const MAX_CHANNELS: i32 = 8;
export const MAX_FRAMES: i32 = 8192;
export const SAMPLE_BYTES: i32 = sizeof<f32>();
export const PLANE_BYTES: i32 = MAX_FRAMES * SAMPLE_BYTES;
export const LANES: i32 = 4;
export const VECTOR_BYTES: i32 = LANES * SAMPLE_BYTES;

export const INPUT: usize = allocate(MAX_CHANNELS * PLANE_BYTES);
export const OUTPUT: usize = allocate(MAX_CHANNELS * PLANE_BYTES);

/** The first four values of a line that starts at `from` and rises by `slope` for each sample. */
@inline
export function rampStart(from: f32, slope: f32): v128 {
  return f32x4.add(f32x4.splat(from), f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(slope)));
}
