/**
 * Perceptual noise substitution, ISO/IEC 14496-3 clause 4.6.13.
 *
 * The standard leaves the generator open. This is the common linear congruential one, run four steps at a time and
 * seeded as in FFmpeg, so that streams with noise bands can still be compared with that decoder sample by sample.
 */
import { scaleLines } from "./lines";

const MULTIPLIER: u32 = 1664525;
const INCREMENT: u32 = 1013904223;
const SEED: u32 = 0x1f2e3d4c;

function advance(state: u32, steps: i32): u32 {
  for (; steps > 0; steps--) state = state * MULTIPLIER + INCREMENT;
  return state;
}

const LEAP_INCREMENT = advance(0, 4);
const LEAP_MULTIPLIER = advance(1, 4) - LEAP_INCREMENT;
let nextFour = i32x4(advance(SEED, 1), advance(SEED, 2), advance(SEED, 3), advance(SEED, 4));

/** Fills a band with noise whose energy is `amplitude` squared. */
export function fillWithNoise(target: usize, bytes: usize, amplitude: f32): void {
  const multiplier = i32x4.splat(LEAP_MULTIPLIER);
  const increment = i32x4.splat(LEAP_INCREMENT);
  let state = nextFour;
  let squares = f32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const noise = f32x4.convert_i32x4_s(state);
    v128.store(target + at, noise);
    squares = f32x4.add(squares, f32x4.mul(noise, noise));
    state = i32x4.add(i32x4.mul(state, multiplier), increment);
  }
  nextFour = state;
  squares = f32x4.add(squares, v128.shuffle<f32>(squares, squares, 2, 3, 0, 1));
  const energy = f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1);
  scaleLines(target, target, bytes, amplitude / sqrt(energy));
}
