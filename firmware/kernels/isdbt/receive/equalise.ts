// Turns carriers into cells: points of the constellation with their weights, as three planes `planeBytes` apart.
// Counts are multiples of 4. A weight is the inverse of the noise on its point, so faded carriers count for less.

import { productIm, productRe } from "../../dsp/fft";
import { bytes, correlationIm, correlationRe, Planes, power } from "../../dsp/planes";

const TINY: f32 = 1e-20;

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
