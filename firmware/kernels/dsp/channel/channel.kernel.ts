// The routines of the channel simulator. Samples are planar f32, in buffers that the host allocates.
import { productIm, productRe } from "../fft";
import { Resampler } from "../resampler";

export { allocate } from "../../common/memory";
export { rotate } from "../rotate";
export { addNoise, seedNoise } from "./noise";
export { quantise } from "./quantiser";

export function newResampler(passband: f64, stopband: f64, attenuationDb: f64): Resampler {
  const resampler = new Resampler();
  resampler.design(passband, stopband, attenuationDb);
  return resampler;
}

export function tapsOf(resampler: Resampler): i32 {
  return resampler.taps;
}

export function resample(
  resampler: Resampler,
  re: usize,
  im: usize,
  position: f64,
  step: f64,
  toRe: usize,
  toIm: usize,
  count: i32,
): void {
  resampler.run(re, im, position, step, toRe, toIm, count);
}

/** Adds sample n times the complex `gain + n·slope` to the target. `count` is a multiple of 4. */
export function addPath(
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  count: i32,
  gainRe: f32,
  gainIm: f32,
  slopeRe: f32,
  slopeIm: f32,
): void {
  const four = f32x4.splat(4);
  let index = f32x4(0, 1, 2, 3);
  for (let at: usize = 0; at < <usize>count * sizeof<f32>(); at += 16, index = f32x4.add(index, four)) {
    const nowRe = f32x4.add(f32x4.splat(gainRe), f32x4.mul(index, f32x4.splat(slopeRe)));
    const nowIm = f32x4.add(f32x4.splat(gainIm), f32x4.mul(index, f32x4.splat(slopeIm)));
    const sampleRe = v128.load(re + at);
    const sampleIm = v128.load(im + at);
    v128.store(toRe + at, f32x4.add(v128.load(toRe + at), productRe(sampleRe, sampleIm, nowRe, nowIm)));
    v128.store(toIm + at, f32x4.add(v128.load(toIm + at), productIm(sampleRe, sampleIm, nowRe, nowIm)));
  }
}
