// Keeps the frequency and the clock true. Carriers whose values are known are compared with themselves a few symbols
// before: a turn that is common to all is a frequency error, and one that grows along the band is a clock error.

import { symbolStretch, timing } from "./symbols";

/** Each loop takes the mean of all that it has seen, until that would make it slower than this many symbols. */
const FREQUENCY_SYMBOLS: f64 = 48;
const CLOCK_SYMBOLS: f64 = 1024;
/** What acquisition found counts for as much as this many symbols. */
const HEAD_START: f64 = 16;
/** The clock stays within this fraction of where it started, whatever the signal does. */
const MAX_PULL: f64 = 4e-4;

let symbols: f64 = 0;
let firstStep: f64 = 1;
// The sums of a weighted least-squares line through the turns.
let mass: f64 = 0;
let massByOffset: f64 = 0;
let massBySquare: f64 = 0;
let turn: f64 = 0;
let turnByOffset: f64 = 0;

export function resetDrift(): void {
  symbols = HEAD_START;
  firstStep = timing.step;
  forgetChanges();
}

export function forgetChanges(): void {
  mass = massByOffset = massBySquare = turn = turnByOffset = 0;
}

/** Notes the product of a carrier, `offset` from the centre, with the conjugate of what it was `lag` symbols ago. */
@inline
export function noteChange(offset: i32, lag: i32, re: f32, im: f32): void {
  // The size stands in for the real part, which noise can make negative.
  const weight = <f64>(sqrt(re * re + im * im) * <f32>(lag * lag));
  const turned = <f64>(im * <f32>lag);
  mass += weight;
  massByOffset += weight * <f64>offset;
  massBySquare += weight * <f64>(offset * offset);
  turn += turned;
  turnByOffset += turned * <f64>offset;
}

/** Steers by the changes noted since the last call. */
export function steer(): void {
  const determinant = mass * massBySquare - massByOffset * massByOffset;
  if (determinant > 1e-6 * mass * massBySquare && isFinite(determinant)) {
    const perSymbol = 2 * Math.PI * symbolStretch() * determinant;
    const frequencyError = (turn * massBySquare - turnByOffset * massByOffset) / perSymbol;
    const clockError = (turnByOffset * mass - turn * massByOffset) / perSymbol;
    symbols++;
    timing.frequency += frequencyError / min(symbols, FREQUENCY_SYMBOLS);
    const step = timing.step * (1 - clockError / min(symbols, CLOCK_SYMBOLS));
    timing.step = max(firstStep * (1 - MAX_PULL), min(step, firstStep * (1 + MAX_PULL)));
  }
  forgetChanges();
}
