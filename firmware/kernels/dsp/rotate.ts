import { productIm, productRe } from "./fft";

/** The phasor is advanced by multiplication, and set afresh after this many samples, before its error shows. */
const RUN: i32 = 2048;

@inline
function cosines(turns: f64, step: f64): v128 {
  const angle = 2 * Math.PI * (turns - floor(turns));
  const delta = 2 * Math.PI * step;
  return f32x4(
    <f32>Math.cos(angle),
    <f32>Math.cos(angle + delta),
    <f32>Math.cos(angle + 2 * delta),
    <f32>Math.cos(angle + 3 * delta),
  );
}

/**
 * Multiplies sample n by e^(2πi·(turns + n·step)): a frequency shift of a signal, or a delay of a spectrum. Data is planar
 * f32, `count` is rounded up to a multiple of 8, and the target may be the source.
 */
export function rotate(re: usize, im: usize, toRe: usize, toIm: usize, count: i32, turns: f64, step: f64): void {
  const fourRe = f32x4.splat(<f32>Math.cos(8 * Math.PI * step));
  const fourIm = f32x4.splat(<f32>Math.sin(8 * Math.PI * step));
  const eightRe = f32x4.splat(<f32>Math.cos(16 * Math.PI * step));
  const eightIm = f32x4.splat(<f32>Math.sin(16 * Math.PI * step));
  for (let first = 0; first < count; first += RUN) {
    let lowRe = cosines(turns + <f64>first * step, step);
    let lowIm = cosines(turns + <f64>first * step - 0.25, step);
    let highRe = productRe(lowRe, lowIm, fourRe, fourIm);
    let highIm = productIm(lowRe, lowIm, fourRe, fourIm);
    const end = <usize>min(first + RUN, count) * sizeof<f32>();
    for (let at = <usize>first * sizeof<f32>(); at < end; at += 32) {
      const aRe = v128.load(re + at);
      const aIm = v128.load(im + at);
      const bRe = v128.load(re + at, 16);
      const bIm = v128.load(im + at, 16);
      v128.store(toRe + at, productRe(aRe, aIm, lowRe, lowIm));
      v128.store(toIm + at, productIm(aRe, aIm, lowRe, lowIm));
      v128.store(toRe + at, productRe(bRe, bIm, highRe, highIm), 16);
      v128.store(toIm + at, productIm(bRe, bIm, highRe, highIm), 16);
      const nextLow = productRe(lowRe, lowIm, eightRe, eightIm);
      lowIm = productIm(lowRe, lowIm, eightRe, eightIm);
      lowRe = nextLow;
      const nextHigh = productRe(highRe, highIm, eightRe, eightIm);
      highIm = productIm(highRe, highIm, eightRe, eightIm);
      highRe = nextHigh;
    }
  }
}
