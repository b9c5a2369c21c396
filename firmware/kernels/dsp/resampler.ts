// Reads a band-limited complex signal at any positions between its samples, through a polyphase Kaiser-windowed sinc.
// It keeps no state, so a caller can skip samples and change the step from one call to the next. Data is planar f32.

import { allocate } from "../common/memory";

/** Enough for one segment out of 64 MS/s. Past it, the transition band widens. */
export const MAX_TAPS: i32 = 1024;
const TABLE_FLOATS: i32 = 64 * 1024;
const MIN_TAPS: i32 = 8;
/** The nearest phase is used. This many for each cycle of the highest frequency keeps that error near −57 dB. */
const PHASES_PER_CYCLE: f64 = 1400;
/** Beyond this, the error of the nearest phase hides any gain. */
const MOST_USEFUL_DB: f64 = 70;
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
  /** For the call in hand: the first tap's sample, the way to the other plane, and fixed-point positions. */
  private first: usize = 0;
  private toImaginary: usize = 0;
  private start: u64 = 0;
  private stride: u64 = 0;
  private readonly table: usize = allocate(TABLE_FLOATS * sizeof<f32>());

  /** Keeps what lies within ±`passband` and takes `attenuationDb` off what lies beyond ±`stopband`, in cycles a sample. */
  design(passband: f64, stopband: f64, attenuationDb: f64): void {
    const transition = max(stopband - passband, 1e-4);
    const dbPerTap = 2.285 * 2 * Math.PI * transition;
    const wanted = <i32>min(ceil((attenuationDb - 8) / dbPerTap), <f64>MAX_TAPS);
    const taps = max(MIN_TAPS, (wanted + 3) & ~3);
    const phases = max(1, min(<i32>ceil(PHASES_PER_CYCLE * passband), TABLE_FLOATS / taps));
    const cutoff = (passband + stopband) / 2;
    // Kaiser's formulas. Taps that the rounding adds are spent on more attenuation.
    const reachedDb = max(attenuationDb, min(8 + dbPerTap * <f64>taps, MOST_USEFUL_DB));
    const beta = 0.1102 * (reachedDb - 8.7);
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
    if (count <= 0) return;
    const whole = floor(position);
    this.first = re + <usize>(<i32>whole - this.taps / 2 + 1) * sizeof<f32>();
    this.toImaginary = im - re;
    this.start = <u64>((position - whole) * ONE);
    this.stride = <u64>nearest(step * ONE);
    const end = <usize>((count + 3) & ~3) * sizeof<f32>();
    if (this.taps === 8) this.filter8(toRe, toIm, end);
    else if (this.taps === 12) this.filter12(toRe, toIm, end);
    else if (this.taps === 16) this.filter16(toRe, toIm, end);
    else this.filter(this.taps, toRe, toIm, end);
  }

  // The usual lengths get unrolled code. Each needs a function, or the optimiser folds the branches above into one.
  private filter8(toRe: usize, toIm: usize, end: usize): void {
    this.filter(8, toRe, toIm, end);
  }

  private filter12(toRe: usize, toIm: usize, end: usize): void {
    this.filter(12, toRe, toIm, end);
  }

  private filter16(toRe: usize, toIm: usize, end: usize): void {
    this.filter(16, toRe, toIm, end);
  }

  /** Two outputs a turn. The loop tests at its end, since V8 would otherwise move the set-up into it. */
  @inline
  private filter(taps: i32, toRe: usize, toIm: usize, end: usize): void {
    const rowBytes = <usize>taps * sizeof<f32>();
    const phases = <u64>this.phases;
    const table = this.table;
    const first = this.first;
    const toImaginary = this.toImaginary;
    const stride = this.stride;
    let place = this.start;
    let output: usize = 0;
    do {
      const from0 = samplesAt(first, place);
      const row0 = rowAt(table, rowBytes, phases, place);
      const re0 = weigh(from0, row0, rowBytes);
      const im0 = weigh(from0 + toImaginary, row0, rowBytes);
      place += stride;
      const from1 = samplesAt(first, place);
      const row1 = rowAt(table, rowBytes, phases, place);
      const re1 = weigh(from1, row1, rowBytes);
      const im1 = weigh(from1 + toImaginary, row1, rowBytes);
      place += stride;
      const sums = sumEach(re0, re1, im0, im1);
      v128.store64_lane(toRe + output, sums, 0);
      v128.store64_lane(toIm + output, sums, 1);
      output += 8;
    } while (output < end);
  }
}

/** Four partial sums of the samples times a row of weights. */
@inline
function weigh(samples: usize, row: usize, rowBytes: usize): v128 {
  let even = f32x4.mul(v128.load(samples), v128.load(row));
  let odd = f32x4.mul(v128.load(samples, 16), v128.load(row, 16));
  if (rowBytes > 32) even = f32x4.add(even, f32x4.mul(v128.load(samples, 32), v128.load(row, 32)));
  if (rowBytes > 48) odd = f32x4.add(odd, f32x4.mul(v128.load(samples, 48), v128.load(row, 48)));
  for (let tap: usize = 64; tap < rowBytes; tap += 16) even = accumulate(even, samples + tap, v128.load(row + tap));
  return f32x4.add(even, odd);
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
