// Designs the filter that estimates the channel along frequency: the one with the least mean square error for the echoes
// and noise of the delay profile. On a clean channel it averages all its pilots; with long echoes it lets just those
// delays through.

import { allocate } from "../../common/memory";
import { Planes, setFloat } from "../../dsp/planes";
import { PILOT_STEP } from "../layout";
import { BIN_DELAY, echoAt, profile } from "./profile";
import { timing } from "./symbols";

export const TAPS: i32 = 16;
/** The carriers that `TAPS` pilots span. */
export const SPAN: i32 = TAPS * PILOT_STEP;
/** A row of `SPAN` for each pilot: its weight in the estimate of each of those carriers. */
export const weights = new Planes(TAPS * SPAN);

/** Each echo is smeared over this share of the useful length, since it may move before the next design. */
const SMEAR: f64 = 0.003;
/** The noise is never taken as less than this share of the signal, which keeps the equations well conditioned. */
const LEAST_NOISE: f64 = 5e-5;

const COMPLEX: usize = 2 * sizeof<f64>();
/** The correlation of the channel between carriers 0 to `SPAN` − 1 apart. */
const CORRELATION: usize = allocate(<usize>SPAN * COMPLEX);
/** The equations: a row for each pilot, with a column for each pilot and then one for each carrier. */
const COLUMNS: i32 = TAPS + SPAN;
const SYSTEM: usize = allocate(<usize>(TAPS * COLUMNS) * COMPLEX);

@inline
function cell(row: i32, column: i32): usize {
  return SYSTEM + <usize>(row * COLUMNS + column) * COMPLEX;
}

/** Complex numbers are held as f64x2, the real part first. */
@inline
function multiply(value: v128, re: f64, im: f64): v128 {
  return f64x2.add(f64x2.mul(value, f64x2.splat(re)), f64x2.mul(v128.shuffle<f64>(value, value, 1, 0), f64x2(-im, im)));
}

function correlate(firstBin: i32): void {
  memory.fill(CORRELATION, 0, <usize>SPAN * COMPLEX);
  for (let bin = firstBin; bin < firstBin + profile.bins; bin++) {
    if (echoAt(bin) === 0) continue;
    const angle = (-2 * Math.PI * <f64>bin * BIN_DELAY) / <f64>timing.size;
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    let term = f64x2(<f64>echoAt(bin) / profile.signal, 0);
    for (let at = CORRELATION; at < CORRELATION + <usize>SPAN * COMPLEX; at += COMPLEX) {
      v128.store(at, f64x2.add(v128.load(at), term));
      term = multiply(term, cos, sin);
    }
  }
  for (let lag = 1; lag < SPAN; lag++) {
    const angle = Math.PI * SMEAR * <f64>lag;
    const at = CORRELATION + <usize>lag * COMPLEX;
    v128.store(at, f64x2.mul(v128.load(at), f64x2.splat(Math.sin(angle) / angle)));
  }
}

function correlationAt(lag: i32): v128 {
  return f64x2.mul(v128.load(CORRELATION + <usize>abs(lag) * COMPLEX), f64x2(1, lag < 0 ? -1 : 1));
}

/** Gauss-Jordan elimination. The matrix is Hermitian and positive definite, so its pivots are real and need no search. */
function solve(): void {
  for (let pivot = 0; pivot < TAPS; pivot++) {
    const scale = f64x2.splat(1 / load<f64>(cell(pivot, pivot)));
    for (let column = pivot; column < COLUMNS; column++)
      v128.store(cell(pivot, column), f64x2.mul(v128.load(cell(pivot, column)), scale));
    for (let row = 0; row < TAPS; row++) {
      if (row === pivot) continue;
      const re = load<f64>(cell(row, pivot));
      const im = load<f64>(cell(row, pivot), sizeof<f64>());
      for (let column = pivot; column < COLUMNS; column++) {
        v128.store(
          cell(row, column),
          f64x2.sub(v128.load(cell(row, column)), multiply(v128.load(cell(pivot, column)), re, im)),
        );
      }
    }
  }
}

/** Sets `weights` for the profile, unrolled from `firstBin`. */
export function designWeights(firstBin: i32): void {
  correlate(firstBin);
  const noise = profile.signal > 0 ? max(profile.noise / profile.signal, LEAST_NOISE) : 1;
  for (let row = 0; row < TAPS; row++) {
    for (let pilot = 0; pilot < TAPS; pilot++) v128.store(cell(row, pilot), correlationAt(PILOT_STEP * (pilot - row)));
    for (let carrier = 0; carrier < SPAN; carrier++)
      v128.store(cell(row, TAPS + carrier), correlationAt(carrier - PILOT_STEP * row));
    store<f64>(cell(row, row), load<f64>(cell(row, row)) + noise);
  }
  solve();
  for (let row = 0; row < TAPS; row++) {
    for (let carrier = 0; carrier < SPAN; carrier++) {
      setFloat(weights.re, row * SPAN + carrier, <f32>load<f64>(cell(row, TAPS + carrier)));
      setFloat(weights.im, row * SPAN + carrier, <f32>load<f64>(cell(row, TAPS + carrier), sizeof<f64>()));
    }
  }
}
