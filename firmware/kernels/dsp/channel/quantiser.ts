// The last stage of a radio: the faults of its I and Q paths, and its converter.

import { ROUNDER } from "../../common/rounding";

/** In the order of `SAMPLE_ENCODINGS`. */
const enum Encoding {
  Cu8,
  Ci8,
  Ci16,
  Cf32,
}

/**
 * Writes I = gainI·re + offsetI and Q = gainQ·im + leak·re + offsetQ, interleaved, rounded and saturated. Unsigned bytes
 * have 128 added. `count` is rounded up to a multiple of 4.
 */
export function quantise(
  re: usize,
  im: usize,
  count: i32,
  encoding: Encoding,
  target: usize,
  gainI: f32,
  gainQ: f32,
  leak: f32,
  offsetI: f32,
  offsetQ: f32,
): void {
  const gainsI = f32x4.splat(gainI);
  const gainsQ = f32x4.splat(gainQ);
  const leaks = f32x4.splat(leak);
  const offsets = f32x4(offsetI, offsetQ, offsetI, offsetQ);
  const rounder = f32x4.splat(ROUNDER);
  const signBits = i8x16.splat(encoding === Encoding.Cu8 ? -128 : 0);
  for (let at: usize = 0; at < <usize>count * sizeof<f32>(); at += 16) {
    const real = v128.load(re + at);
    const inPhase = f32x4.mul(real, gainsI);
    const quadrature = f32x4.add(f32x4.mul(v128.load(im + at), gainsQ), f32x4.mul(real, leaks));
    const low = f32x4.add(v128.shuffle<f32>(inPhase, quadrature, 0, 4, 1, 5), offsets);
    const high = f32x4.add(v128.shuffle<f32>(inPhase, quadrature, 2, 6, 3, 7), offsets);
    if (encoding === Encoding.Cf32) {
      v128.store(target + 2 * at, low);
      v128.store(target + 2 * at, high, 16);
      continue;
    }
    const lowWhole = i32x4.sub(f32x4.add(low, rounder), rounder);
    const words = i16x8.narrow_i32x4_s(lowWhole, i32x4.sub(f32x4.add(high, rounder), rounder));
    if (encoding === Encoding.Ci16) v128.store(target + at, words);
    else v128.store64_lane(target + at / 2, v128.xor(i8x16.narrow_i16x8_s(words, words), signBits), 0);
  }
}
