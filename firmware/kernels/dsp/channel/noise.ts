/**
 * White Gaussian noise by the Box-Muller transform, from four xoshiro128++ generators side by side. The radius comes
 * from 31 bits, so the tails are true out to 6.6 standard deviations.
 */
import { allocate } from "../../common/memory";

const STATE_WORDS: i32 = 16;
const MANTISSA_BITS: i32 = 23;
const HALF_RANGE: f32 = 2147483648;

/** The four words of the generators' state, a vector each. */
const STATE: usize = allocate(STATE_WORDS * sizeof<u32>());

/** Fills the state by SplitMix64. */
export function seedNoise(seed: u32): void {
  let counter = <u64>seed;
  for (let word = 0; word < STATE_WORDS; word += 2) {
    counter += 0x9e3779b97f4a7c15;
    let mixed = (counter ^ (counter >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    store<u64>(STATE + word * sizeof<u32>(), mixed ^ (mixed >> 31));
  }
}

@inline
function rotateLeft(words: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(words, bits), i32x4.shr_u(words, 32 - bits));
}

@inline
function draw(state: usize): v128 {
  const first = v128.load(state);
  const second = v128.load(state, 16);
  const last = v128.load(state, 48);
  const third = v128.xor(v128.load(state, 32), first);
  const fourth = v128.xor(last, second);
  v128.store(state, v128.xor(first, fourth));
  v128.store(state, v128.xor(second, third), 16);
  v128.store(state, v128.xor(third, i32x4.shl(second, 9)), 32);
  v128.store(state, rotateLeft(fourth, 11), 48);
  return i32x4.add(rotateLeft(i32x4.add(first, last), 7), first);
}

/** `constant + x · rest`: one step of Horner's rule. */
@inline
function term(constant: f32, x: v128, rest: v128): v128 {
  return f32x4.add(f32x4.splat(constant), f32x4.mul(x, rest));
}

/** Splits off a power of two to leave m between √½ and √2, and sums the series of 2·artanh((m − 1) / (m + 1)). */
@inline
function logarithm(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, f32x4.splat(<f32>Math.SQRT1_2)), MANTISSA_BITS);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, MANTISSA_BITS));
  const ratio = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const square = f32x4.mul(ratio, ratio);
  const series = f32x4.mul(ratio, term(2, square, term(2.0 / 3, square, f32x4.splat(2.0 / 5))));
  return f32x4.add(series, f32x4.mul(f32x4.convert_i32x4_s(exponent), f32x4.splat(<f32>Math.LN2)));
}

/** Adds noise of the deviation `sigma` to each plane. `count` is rounded up to a multiple of 4. */
export function addNoise(re: usize, im: usize, count: i32, sigma: f32): void {
  const state = STATE;
  const variance = f32x4.splat(2 * sigma * sigma);
  for (let at: usize = 0; at < <usize>count * sizeof<f32>(); at += 16) {
    const whole = f32x4.convert_i32x4_s(i32x4.shr_u(draw(state), 1));
    const uniform = term(0.5 / HALF_RANGE, whole, f32x4.splat(1 / HALF_RANGE));
    const radius = f32x4.sqrt(f32x4.mul(f32x4.abs(logarithm(uniform)), variance));

    // Half of the angle lies within ±π/2, where short Taylor series serve.
    const half = f32x4.mul(f32x4.convert_i32x4_s(draw(state)), f32x4.splat(<f32>Math.PI / 2 / HALF_RANGE));
    const square = f32x4.mul(half, half);
    const sineTail = term(1.0 / 120, square, term(-1.0 / 5040, square, f32x4.splat(1.0 / 362880)));
    const sine = f32x4.mul(half, term(1, square, term(-1.0 / 6, square, sineTail)));
    const cosineTail = term(1.0 / 24, square, term(-1.0 / 720, square, f32x4.splat(1.0 / 40320)));
    const cosine = term(1, square, term(-1.0 / 2, square, cosineTail));

    const chord = f32x4.mul(f32x4.add(radius, radius), sine);
    v128.store(re + at, f32x4.add(v128.load(re + at), f32x4.sub(radius, f32x4.mul(chord, sine))));
    v128.store(im + at, f32x4.add(v128.load(im + at), f32x4.mul(chord, cosine)));
  }
}
