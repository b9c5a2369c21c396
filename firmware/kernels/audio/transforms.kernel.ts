/** The FFT and the IMDCT on their own, for tests and benchmarks. A plan crosses to the host as its address. */
import { Fft } from "../dsp/fft";
import { Imdct } from "./imdct";

export { allocate } from "../common/memory";
export { makeKaiserBesselWindow, makeSineWindow, overlap } from "./imdct";

export function planFft(size: i32): Fft {
  return new Fft(size);
}

export function forwardFft(plan: Fft, sourceRe: usize, sourceIm: usize, targetRe: usize, targetIm: usize): void {
  plan.forward(sourceRe, sourceIm, targetRe, targetIm);
}

export function inverseFft(plan: Fft, sourceRe: usize, sourceIm: usize, targetRe: usize, targetIm: usize): void {
  plan.inverse(sourceRe, sourceIm, targetRe, targetIm);
}

export function planImdct(count: i32, scale: f64): Imdct {
  return new Imdct(count, scale);
}

export function imdct(plan: Imdct, coefficients: usize, folded: usize): void {
  plan.transform(coefficients, folded);
}
