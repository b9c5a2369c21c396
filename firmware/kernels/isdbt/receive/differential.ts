// Detects DQPSK. The plain way compares a symbol with the one before, and so suffers the noise of both. Here the reference
// also remembers earlier symbols, turned by the changes that they seemed to carry, for as long as the channel holds still.

import { allocate } from "../../common/memory";
import { productIm, productRe } from "../../dsp/fft";
import { bytes, correlationIm, correlationRe, Planes, power, towards } from "../../dsp/planes";
import { MAX_CARRIERS } from "../layout";

const TINY: f32 = 1e-20;
const STRENGTH_MEMORY: f32 = 1.0 / 8;
/** A clipped line of this slope, over the noise, stands in for the hyperbolic tangent of a soft decision. */
const DECISION_SLOPE: f32 = 0.6;

/** The mean power of each carrier, or 0 until it has one. */
export const STRENGTHS: usize = allocate(bytes(MAX_CARRIERS));
/** What the symbols before the last say that the last should have been. */
export const remembered = new Planes(MAX_CARRIERS);

export function resetDifferences(): void {
  memory.fill(STRENGTHS, 0, bytes(MAX_CARRIERS));
}

/**
 * Writes cells as `equalise` does. `share` of the reference is `remembered` and the rest is `previous`; it must be 0 unless
 * the last call was for the symbol before.
 */
export function detectDifferences(
  symbol: Planes,
  previous: Planes,
  share: f32,
  noise: f32,
  first: i32,
  count: i32,
  cells: usize,
  planeBytes: usize,
): void {
  // The noise of the reference adds to that of the symbol.
  const perNoise = f32x4.splat((1 + share) / 2 / max(noise, TINY));
  const slope = f32x4.splat((DECISION_SLOPE * <f32>Math.SQRT1_2) / max(noise, TINY));
  const highest = f32x4.splat(<f32>Math.SQRT1_2);
  const lowest = f32x4.neg(highest);
  const shares = f32x4.splat(share);
  const pace = f32x4.splat(STRENGTH_MEMORY);
  const tiny = f32x4.splat(TINY);
  const one = f32x4.splat(1);
  const end = bytes(first + count);
  let at = bytes(first);
  do {
    const re = v128.load(symbol.re + at);
    const im = v128.load(symbol.im + at);
    const referenceRe = towards(v128.load(previous.re + at), v128.load(remembered.re + at), shares);
    const referenceIm = towards(v128.load(previous.im + at), v128.load(remembered.im + at), shares);
    const changeRe = correlationRe(re, im, referenceRe, referenceIm);
    const changeIm = correlationIm(re, im, referenceRe, referenceIm);
    const decidedRe = f32x4.pmin(highest, f32x4.pmax(lowest, f32x4.mul(changeRe, slope)));
    const decidedIm = f32x4.pmin(highest, f32x4.pmax(lowest, f32x4.mul(changeIm, slope)));
    v128.store(remembered.re + at, productRe(referenceRe, referenceIm, decidedRe, decidedIm));
    v128.store(remembered.im + at, productIm(referenceRe, referenceIm, decidedRe, decidedIm));

    const mean = v128.load(STRENGTHS + at);
    const strength = towards(mean, power(re, im), v128.bitselect(one, pace, f32x4.lt(mean, tiny)));
    const inverse = f32x4.div(one, f32x4.add(strength, tiny));
    v128.store(STRENGTHS + at, strength);
    v128.store(cells + at, f32x4.mul(changeRe, inverse));
    v128.store(cells + at + planeBytes, f32x4.mul(changeIm, inverse));
    v128.store(cells + at + 2 * planeBytes, f32x4.mul(strength, perNoise));
  } while ((at += 16) < end);
}
