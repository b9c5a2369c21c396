// From mantissas to transform coefficients: dither, scaling and rematrixing (A/52 sections 7.3.4 and 7.5).

/** The exponent field of the f32 that scales a mantissa with exponent 0 to ±1. */
const UNIT_EXPONENT_FIELD = 127 - 31;
const FRACTION_BITS = 23;

/** Four xorshift generators side by side. */
let noiseState = i32x4(0x2545f491, 0x1b873593, 0x6c078965, 0x41c64e6d);

/** Four u8, each in a lane of 32 bits. */
@inline
function widened(bytes: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(bytes)));
}

/**
 * Writes gain · mantissa · 2^-exponent as f32, for the bins from `start` to `end` rounded up to 4. If `dithered`,
 * mantissas that got no bits become uniform noise within ±0.5, the least that the standard accepts.
 */
export function scaleMantissas(
  mantissas: usize,
  exponents: usize,
  baps: usize,
  spectrum: usize,
  start: i32,
  end: i32,
  gain: f32,
  dithered: bool,
): void {
  const gains = f32x4.splat(gain);
  // No bap is -1.
  const ditheredBap = i32x4.splat(dithered ? 0 : -1);
  let noise = noiseState;
  for (let bin = start; bin < end; bin += 4) {
    noise = v128.xor(noise, i32x4.shl(noise, 13));
    noise = v128.xor(noise, i32x4.shr_u(noise, 17));
    noise = v128.xor(noise, i32x4.shl(noise, 5));
    const dither = v128.and(i32x4.shr_s(noise, 1), i32x4.eq(widened(baps + bin), ditheredBap));
    const values = f32x4.convert_i32x4_s(v128.or(v128.load(mantissas + 4 * bin), dither));
    const scales = i32x4.shl(i32x4.sub(i32x4.splat(UNIT_EXPONENT_FIELD), widened(exponents + bin)), FRACTION_BITS);
    v128.store(spectrum + 4 * bin, f32x4.mul(f32x4.mul(values, scales), gains));
  }
  noiseState = noise;
}

/** Turns sum and difference back into left and right, in the f32 bins from `start` to `end`. */
export function rematrix(left: usize, right: usize, start: i32, end: i32): void {
  for (let offset = 4 * start; offset < 4 * end; offset += 4) {
    const sum = load<f32>(left + offset);
    const difference = load<f32>(right + offset);
    store<f32>(left + offset, sum + difference);
    store<f32>(right + offset, sum - difference);
  }
}
