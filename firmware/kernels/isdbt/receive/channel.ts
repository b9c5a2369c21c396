// Channel estimation along frequency, from every third carrier to all of them. A band uses its own pilots alone, even
// at its top edge, so whatever lies above it in a connected transmission, at whatever phase, does not matter.

import { allocate } from "../../common/memory";
import { productIm, productRe } from "../../dsp/fft";
import { bytes, Planes, storeColumns } from "../../dsp/planes";
import { MAX_CARRIERS, PILOT_STEP } from "../layout";
import { bandCount, bands } from "./carriers";
import { comb } from "./pilots";
import { SPAN, TAPS, weights } from "./wiener";

export const channel = new Planes(MAX_CARRIERS);

/** The carriers in the middle of the span, which have as many pilots to one side as to the other. */
const MIDDLE: i32 = SPAN / 2 - PILOT_STEP;

/** Half the span of the pilots from `pilot` on, starting at its carrier `from`: for the ends of a band. */
function estimateEdge(pilot: i32, from: i32): void {
  for (let carrier = from; carrier < from + SPAN / 2; carrier += 4) {
    let re = f32x4.splat(0);
    let im = re;
    for (let tap = 0; tap < TAPS; tap++) {
      const pilotRe = v128.load32_splat(comb.re + bytes(pilot + tap));
      const pilotIm = v128.load32_splat(comb.im + bytes(pilot + tap));
      const weightRe = v128.load(weights.re + bytes(tap * SPAN + carrier));
      const weightIm = v128.load(weights.im + bytes(tap * SPAN + carrier));
      re = f32x4.add(re, productRe(pilotRe, pilotIm, weightRe, weightIm));
      im = f32x4.add(im, productIm(pilotRe, pilotIm, weightRe, weightIm));
    }
    v128.store(channel.re + bytes(pilot * PILOT_STEP + carrier), re);
    v128.store(channel.im + bytes(pilot * PILOT_STEP + carrier), im);
  }
}

/** For each tap, the weights of those three carriers, real and imaginary in turn, each filling a vector. */
const MIDDLE_WEIGHTS: usize = allocate(TAPS * 2 * PILOT_STEP * 16);

function spreadMiddleWeights(): void {
  let target = MIDDLE_WEIGHTS;
  for (let tap = 0; tap < TAPS; tap++) {
    for (let carrier = MIDDLE; carrier < MIDDLE + PILOT_STEP; carrier++, target += 32) {
      v128.store(target, v128.load32_splat(weights.re + bytes(tap * SPAN + carrier)));
      v128.store(target, v128.load32_splat(weights.im + bytes(tap * SPAN + carrier)), 16);
    }
  }
}

/** The three carriers at each of the pilots `from` up to `to`, four pilots at a time. It spoils the carrier after them. */
function estimateMiddle(from: i32, to: i32): void {
  const toImaginary = comb.im - comb.re;
  const firstWeight = MIDDLE_WEIGHTS;
  let pilot = from;
  do {
    let re0 = f32x4.splat(0);
    let re1 = re0;
    let re2 = re0;
    let im0 = re0;
    let im1 = re0;
    let im2 = re0;
    let weight = firstWeight;
    let at = comb.re + bytes(pilot - TAPS / 2 + 1);
    const end = at + bytes(TAPS);
    do {
      const re = v128.load(at);
      const im = v128.load(at + toImaginary);
      re0 = f32x4.add(re0, productRe(re, im, v128.load(weight), v128.load(weight, 16)));
      im0 = f32x4.add(im0, productIm(re, im, v128.load(weight), v128.load(weight, 16)));
      re1 = f32x4.add(re1, productRe(re, im, v128.load(weight, 32), v128.load(weight, 48)));
      im1 = f32x4.add(im1, productIm(re, im, v128.load(weight, 32), v128.load(weight, 48)));
      re2 = f32x4.add(re2, productRe(re, im, v128.load(weight, 64), v128.load(weight, 80)));
      im2 = f32x4.add(im2, productIm(re, im, v128.load(weight, 64), v128.load(weight, 80)));
      weight += 96;
    } while ((at += 4) < end);
    storeColumns(channel.re + bytes(pilot * PILOT_STEP), bytes(PILOT_STEP), re0, re1, re2, re2);
    storeColumns(channel.im + bytes(pilot * PILOT_STEP), bytes(PILOT_STEP), im0, im1, im2, im2);
  } while ((pilot += 4) < to);
}

/** Fills `channel` from `comb`, in every band that has scattered pilots. */
export function interpolateInFrequency(): void {
  spreadMiddleWeights();
  for (let index = 0; index < bandCount; index++) {
    const band = bands[index];
    if (band.differential) continue;
    const first = band.first / PILOT_STEP;
    const end = first + band.count / PILOT_STEP;
    estimateEdge(first, 0);
    estimateMiddle(first + TAPS / 2, end - TAPS / 2);
    estimateEdge(end - TAPS, SPAN / 2);
  }
}
