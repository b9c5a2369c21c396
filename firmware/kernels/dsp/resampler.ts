// Reads a band-limited complex signal at any positions between its samples, through a polyphase Kaiser-windowed sinc.
// It keeps no state, so a caller can skip samples and change the step from one call to the next. Data is planar f32.

import { allocate } from "../common/memory";

/** Enough for one segment out of 64 MS/s. Past it, the transition band widens. */
export const MAX_TAPS: i32 = 1024;
const TABLE_FLOATS: i32 = 64 * 1024;
const MIN_TAPS: i32 = 8;
/** The nearest phase is used. This many for each cycle of the highest frequency keeps that error near −57 dB. */
const PHASES_PER_CYCLE: f64 = 1400;
const FRACTION_BITS: u64 = 32;
const ONE: f64 = 4294967296;

function besselI0(x: f64): f64 {
  let sum: f64 = 1;
  let term: f64 = 1;
  for (let k: f64 = 1; term > 1e-9 * sum; k++) {
    term *= (x * x) / (4 * k * k);
    sum += term;
  }
  return sum;
}

/** The totals of four vectors, as one. */
@inline
export function sumEach(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

export class Resampler {
  /** A multiple of 4. */
  taps: i32 = MIN_TAPS;
  private phases: i32 = 1;
  private readonly table: usize = allocate(TABLE_FLOATS * sizeof<f32>());

  /** Keeps what lies within ±`passband` and takes `attenuationDb` off what lies beyond ±`stopband`, in cycles a sample. */
  design(passband: f64, stopband: f64, attenuationDb: f64): void {
    const transition = max(stopband - passband, 1e-4);
    const wanted = <i32>min(ceil((attenuationDb - 8) / (2.285 * 2 * Math.PI * transition)), <f64>MAX_TAPS);
    const taps = max(MIN_TAPS, (wanted + 3) & ~3);
    const phases = max(1, min(<i32>ceil(PHASES_PER_CYCLE * passband), TABLE_FLOATS / taps));
    const cutoff = (passband + stopband) / 2;
    const beta = 0.1102 * (attenuationDb - 8.7);
    const gain = (2 * cutoff) / besselI0(beta);
    this.taps = taps;
    this.phases = phases;
    for (let phase = 0; phase < phases; phase++) {
      for (let tap = 0; tap < taps; tap++) {
        const offset = <f64>(tap - taps / 2 + 1) - (<f64>phase + 0.5) / <f64>phases;
        const edge = (2 * offset) / <f64>taps;
        const angle = 2 * Math.PI * cutoff * offset;
        const weight = (gain * besselI0(beta * sqrt(max(0, 1 - edge * edge))) * Math.sin(angle)) / angle;
        store<f32>(this.table + (phase * taps + tap) * sizeof<f32>(), <f32>weight);
      }
    }
  }

  /**
   * Writes the signal at `position`, `position + step` and so on, for `count` rounded up to a multiple of 4. Positions
   * are in samples from `re` and `im`, which must be readable for `taps / 2` samples to each side of every one.
   */
  run(re: usize, im: usize, position: f64, step: f64, toRe: usize, toIm: usize, count: i32): void {
    const rowBytes = <usize>this.taps * sizeof<f32>();
    const phases = <u64>this.phases;
    const table = this.table;
    const whole = floor(position);
    const first = re + <usize>(<i32>whole - this.taps / 2 + 1) * sizeof<f32>();
    const toImaginary = im - re;
    const stride = <u64>nearest(step * ONE);
    let place = <u64>((position - whole) * ONE);

    for (let output: usize = 0; output < <usize>count * sizeof<f32>(); output += 16) {
      const from0 = samplesAt(first, place);
      const row0 = rowAt(table, rowBytes, phases, place);
      const from1 = samplesAt(first, (place += stride));
      const row1 = rowAt(table, rowBytes, phases, place);
      const from2 = samplesAt(first, (place += stride));
      const row2 = rowAt(table, rowBytes, phases, place);
      const from3 = samplesAt(first, (place += stride));
      const row3 = rowAt(table, rowBytes, phases, place);
      place += stride;

      let re0 = f32x4.splat(0);
      let re1 = re0;
      let re2 = re0;
      let re3 = re0;
      let im0 = re0;
      let im1 = re0;
      let im2 = re0;
      let im3 = re0;
      for (let tap: usize = 0; tap < rowBytes; tap += 16) {
        const imaginary = tap + toImaginary;
        let weights = v128.load(row0 + tap);
        re0 = accumulate(re0, from0 + tap, weights);
        im0 = accumulate(im0, from0 + imaginary, weights);
        weights = v128.load(row1 + tap);
        re1 = accumulate(re1, from1 + tap, weights);
        im1 = accumulate(im1, from1 + imaginary, weights);
        weights = v128.load(row2 + tap);
        re2 = accumulate(re2, from2 + tap, weights);
        im2 = accumulate(im2, from2 + imaginary, weights);
        weights = v128.load(row3 + tap);
        re3 = accumulate(re3, from3 + tap, weights);
        im3 = accumulate(im3, from3 + imaginary, weights);
      }
      v128.store(toRe + output, sumEach(re0, re1, re2, re3));
      v128.store(toIm + output, sumEach(im0, im1, im2, im3));
    }
  }
}

@inline
function samplesAt(first: usize, place: u64): usize {
  return first + <usize>(place >> FRACTION_BITS) * sizeof<f32>();
}

@inline
function rowAt(table: usize, rowBytes: usize, phases: u64, place: u64): usize {
  return table + <usize>((<u64>(<u32>place) * phases) >> FRACTION_BITS) * rowBytes;
}

@inline
function accumulate(sum: v128, samples: usize, weights: v128): v128 {
  return f32x4.add(sum, f32x4.mul(v128.load(samples), weights));
}
