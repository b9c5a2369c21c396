// The sample-level routines on their own, for tests and benchmarks.

import { Conditioner } from "./conditioner";
import { Resampler } from "./resampler";

export { allocate } from "../common/memory";
export { rotate } from "./rotate";

const conditioner = new Conditioner();
const resampler = new Resampler();

export function resetConditioner(encoding: i32, floor: f32): void {
  conditioner.reset(encoding, floor);
}

export function condition(bytes: usize, count: i32, re: usize, im: usize): void {
  conditioner.run(bytes, count, re, im);
}

/** Returns the number of taps. */
export function designResampler(passband: f64, stopband: f64, attenuationDb: f64): i32 {
  resampler.design(passband, stopband, attenuationDb);
  return resampler.taps;
}

export function resample(re: usize, im: usize, position: f64, step: f64, toRe: usize, toIm: usize, count: i32): void {
  resampler.run(re, im, position, step, toRe, toIm, count);
}
