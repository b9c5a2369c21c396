/** Arithmetic on runs of f32 values. A run is given in bytes, and is a multiple of four values. */

const VECTOR: usize = 16;

/** target = source · gain */
@inline
export function scaleLines(target: usize, source: usize, bytes: usize, gain: f32): void {
  const gains = f32x4.splat(gain);
  for (let at: usize = 0; at < bytes; at += VECTOR) v128.store(target + at, f32x4.mul(v128.load(source + at), gains));
}

/** target += source · gain */
export function addLines(target: usize, source: usize, bytes: usize, gain: f32): void {
  const gains = f32x4.splat(gain);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    v128.store(target + at, f32x4.add(v128.load(target + at), f32x4.mul(v128.load(source + at), gains)));
  }
}

/** Turns mid and side into left and right, in place. */
@inline
export function sumAndDifference(left: usize, right: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    const mid = v128.load(left + at);
    const side = v128.load(right + at);
    v128.store(left + at, f32x4.add(mid, side));
    v128.store(right + at, f32x4.sub(mid, side));
  }
}

/** The largest magnitude, or NaN if there is one: compared as integers, NaNs rank above every number. */
export function peakOf(source: usize, bytes: usize): f32 {
  const magnitudeBits = i32x4.splat(0x7fffffff);
  let peak = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += VECTOR) {
    peak = i32x4.max_s(peak, v128.and(v128.load(source + at), magnitudeBits));
  }
  peak = i32x4.max_s(peak, v128.shuffle<i32>(peak, peak, 2, 3, 0, 1));
  return reinterpret<f32>(max(i32x4.extract_lane(peak, 0), i32x4.extract_lane(peak, 1)));
}
