// Turns carriers into cells: points of the constellation with their weights, as three planes `planeBytes` apart.
// Counts are multiples of 4. A weight is the inverse of the noise on its point, so faded carriers count for less.

import { productIm, productRe } from "../../dsp/fft";
import { bytes, correlationIm, correlationRe, Planes, power, towards } from "../../dsp/planes";

const TINY: f32 = 1e-20;
const STRENGTH_MEMORY: f32 = 1.0 / 8;

/** Divides by the channel, which is `channel` times `gainRe` + i·`gainIm`. */
export function equalise(
  symbol: Planes,
  channel: Planes,
  gainRe: f32,
  gainIm: f32,
  noise: f32,
  first: i32,
  count: i32,
  cells: usize,
  planeBytes: usize,
): void {
  const turnRe = f32x4.splat(gainRe);
  const turnIm = f32x4.splat(gainIm);
  const perNoise = f32x4.splat(1 / max(noise, TINY));
  const tiny = f32x4.splat(TINY);
  const one = f32x4.splat(1);
  const symbolRe = symbol.re;
  const symbolIm = symbol.im;
  const estimateRe = channel.re;
  const estimateIm = channel.im;
  const end = bytes(first + count);
  let at = bytes(first);
  do {
    const channelRe = productRe(v128.load(estimateRe + at), v128.load(estimateIm + at), turnRe, turnIm);
    const channelIm = productIm(v128.load(estimateRe + at), v128.load(estimateIm + at), turnRe, turnIm);
    const strength = power(channelRe, channelIm);
    const inverse = f32x4.div(one, f32x4.add(strength, tiny));
    const re = v128.load(symbolRe + at);
    const im = v128.load(symbolIm + at);
    v128.store(cells + at, f32x4.mul(correlationRe(re, im, channelRe, channelIm), inverse));
    v128.store(cells + at + planeBytes, f32x4.mul(correlationIm(re, im, channelRe, channelIm), inverse));
    v128.store(cells + at + 2 * planeBytes, f32x4.mul(strength, perNoise));
  } while ((at += 16) < end);
}

/** Takes the change from the last symbol. `strengths` keeps the mean power of each carrier, and starts again at 0. */
export function detectDifferences(
  symbol: Planes,
  previous: Planes,
  strengths: usize,
  noise: f32,
  first: i32,
  count: i32,
  cells: usize,
  planeBytes: usize,
): void {
  // The noise of both symbols is in their product.
  const perNoise = f32x4.splat(0.5 / max(noise, TINY));
  const memory = f32x4.splat(STRENGTH_MEMORY);
  const tiny = f32x4.splat(TINY);
  const one = f32x4.splat(1);
  const end = bytes(first + count);
  let at = bytes(first);
  do {
    const re = v128.load(symbol.re + at);
    const im = v128.load(symbol.im + at);
    const thenRe = v128.load(previous.re + at);
    const thenIm = v128.load(previous.im + at);
    const mean = v128.load(strengths + at);
    const strength = towards(mean, power(re, im), v128.bitselect(one, memory, f32x4.lt(mean, tiny)));
    const inverse = f32x4.div(one, f32x4.add(strength, tiny));
    v128.store(strengths + at, strength);
    v128.store(cells + at, f32x4.mul(correlationRe(re, im, thenRe, thenIm), inverse));
    v128.store(cells + at + planeBytes, f32x4.mul(correlationIm(re, im, thenRe, thenIm), inverse));
    v128.store(cells + at + 2 * planeBytes, f32x4.mul(strength, perNoise));
  } while ((at += 16) < end);
}
