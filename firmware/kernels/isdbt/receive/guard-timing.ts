// A signal with no scattered pilots has no delay profile, so its FFT window is kept in the middle of the stretch that
// repeats one useful length later.

import { bytes, correlationIm, correlationRe, floatAt, Planes } from "../../dsp/planes";
import { MAX_SIZE, readFromWindow, timing } from "./symbols";

const MEASURE_EVERY: i32 = 4;
const LOOP_GAIN: f64 = 1.0 / 16;
const USUAL_MEASURES: f64 = 256;
const LEAST_SHARE: f64 = 0.3;
const early = new Planes(MAX_SIZE / 2);
const late = new Planes(MAX_SIZE / 2);
let symbols: i64 = 0;
let guardMass: f64 = 0;
/** The repeat's strength, lately and for a long time. */
let recentMass: f64 = 0;
let usualMass: f64 = 0;

export function resetGuardTiming(): void {
  symbols = 0;
  guardMass = recentMass = usualMass = 0;
}

/** False once the repeat has faded from the window, as when samples have been lost. */
export function guardHolds(): bool {
  return recentMass >= LEAST_SHARE * usualMass;
}

/** It needs a guard interval of samples beyond the next window. */
export function adaptToGuard(): void {
  if (symbols++ % MEASURE_EVERY !== 0) return;
  const guard = timing.guard;
  readFromWindow(-guard, early, 2 * guard);
  readFromWindow(timing.size - guard, late, 2 * guard);
  const cos = f32x4.splat(<f32>Math.cos(2 * Math.PI * timing.frequency));
  const sin = f32x4.splat(<f32>Math.sin(2 * Math.PI * timing.frequency));
  for (let at: usize = 0; at < bytes(2 * guard); at += 16) {
    const re = correlationRe(
      v128.load(late.re + at),
      v128.load(late.im + at),
      v128.load(early.re + at),
      v128.load(early.im + at),
    );
    const im = correlationIm(
      v128.load(late.re + at),
      v128.load(late.im + at),
      v128.load(early.re + at),
      v128.load(early.im + at),
    );
    v128.store(late.re + at, correlationRe(re, im, cos, sin));
  }
  let mass: f64 = 0;
  let moment: f64 = 0;
  for (let index = 0; index < 2 * guard; index++) {
    mass += floatAt(late.re, index);
    moment += <f64>floatAt(late.re, index) * <f64>(index - guard);
  }
  const measures = <f64>(symbols / MEASURE_EVERY + 1);
  recentMass += (mass - recentMass) * max(1 / measures, LOOP_GAIN);
  usualMass += (mass - usualMass) / min(measures, USUAL_MEASURES);
  guardMass = guardMass === 0 ? abs(mass) : guardMass + (abs(mass) - guardMass) * LOOP_GAIN;
  if (guardMass > 0) timing.window += max(-(<f64>guard), min(moment / guardMass, <f64>guard)) * LOOP_GAIN;
}
