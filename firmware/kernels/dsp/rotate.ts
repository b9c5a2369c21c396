import { productIm, productRe } from "./fft";

/** The phasor is advanced by multiplication, and set afresh after this many samples, before its error shows. */
const RUN: i32 = 2048;
const LANES: i32 = 8;

/** The phasors of the first `LANES` samples of a run, as two planes, and then the one that advances them. */
const PHASORS: usize = memory.data(3 * LANES * sizeof<f32>(), 16);
const IMAGINARY: usize = LANES * sizeof<f32>();
const ADVANCE: usize = 2 * IMAGINARY;

function setPhasors(turns: f64, stepRe: f64, stepIm: f64): void {
  const angle = 2 * Math.PI * (turns - floor(turns));
  let re = Math.cos(angle);
  let im = Math.sin(angle);
  for (let at = PHASORS; at < PHASORS + IMAGINARY; at += sizeof<f32>()) {
    store<f32>(at, <f32>re);
    store<f32>(at, <f32>im, IMAGINARY);
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
  }
}

function rotateRun(re: usize, im: usize, toRe: usize, toIm: usize, from: usize, to: usize): void {
  const advanceRe = v128.load32_splat(PHASORS, ADVANCE);
  const advanceIm = v128.load32_splat(PHASORS, ADVANCE + sizeof<f32>());
  let lowRe = v128.load(PHASORS);
  let highRe = v128.load(PHASORS, 16);
  let lowIm = v128.load(PHASORS, IMAGINARY);
  let highIm = v128.load(PHASORS, IMAGINARY + 16);
  let at = from;
  do {
    const aRe = v128.load(re + at);
    const aIm = v128.load(im + at);
    const bRe = v128.load(re + at, 16);
    const bIm = v128.load(im + at, 16);
    v128.store(toRe + at, productRe(aRe, aIm, lowRe, lowIm));
    v128.store(toIm + at, productIm(aRe, aIm, lowRe, lowIm));
    v128.store(toRe + at, productRe(bRe, bIm, highRe, highIm), 16);
    v128.store(toIm + at, productIm(bRe, bIm, highRe, highIm), 16);
    const nextLow = productRe(lowRe, lowIm, advanceRe, advanceIm);
    lowIm = productIm(lowRe, lowIm, advanceRe, advanceIm);
    lowRe = nextLow;
    const nextHigh = productRe(highRe, highIm, advanceRe, advanceIm);
    highIm = productIm(highRe, highIm, advanceRe, advanceIm);
    highRe = nextHigh;
    at += 32;
  } while (at < to);
}

/**
 * Multiplies sample n by e^(2πi·(turns + n·step)): a frequency shift of a signal, or a delay of a spectrum. Data is planar
 * f32, `count` is rounded up to a multiple of 8, and the target may be the source.
 */
export function rotate(re: usize, im: usize, toRe: usize, toIm: usize, count: i32, turns: f64, step: f64): void {
  const angle = 2 * Math.PI * step;
  const stepRe = Math.cos(angle);
  const stepIm = Math.sin(angle);
  store<f32>(PHASORS, <f32>Math.cos(angle * LANES), ADVANCE);
  store<f32>(PHASORS, <f32>Math.sin(angle * LANES), ADVANCE + sizeof<f32>());
  for (let first = 0; first < count; first += RUN) {
    setPhasors(turns + <f64>first * step, stepRe, stepIm);
    rotateRun(re, im, toRe, toIm, <usize>first * sizeof<f32>(), <usize>min(first + RUN, count) * sizeof<f32>());
  }
}
