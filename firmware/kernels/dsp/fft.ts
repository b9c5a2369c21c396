/**
 * Complex FFT by Stockham's method, which needs no bit reversal.
 *
 * Data is planar f32, so a butterfly is plain vertical arithmetic on four points at once. The first pass takes its
 * four lanes from neighbouring butterflies and transposes them on the way out; from then on, neighbouring points
 * share their twiddles. The last pass has no twiddles, and is of radix 4 or 8 as the size requires.
 */
import { allocate } from "../common/memory";
import { storeColumns } from "./planes";

const VECTOR: usize = 16;
/** A radix-4 butterfly has three complex twiddles: six vectors, each real part before its imaginary part. */
const TWIDDLE_BYTES: usize = 6 * VECTOR;
/** Added to each work plane, so that planes of a power-of-two size do not compete for the same cache sets. */
const PLANE_SKEW: usize = 320;

const enum Pass {
  First,
  Middle,
  Last,
}

/** A plan for one size: a power of two, 16 or more. Make it at set-up. */
export class Fft {
  private readonly twiddles: usize;
  /** Two buffers that the passes write in turn, each a real plane and then an imaginary one. */
  private readonly work: usize;
  private readonly planeBytes: usize;

  constructor(readonly size: i32) {
    const planeBytes = ((<usize>size) << 2) + PLANE_SKEW;
    this.planeBytes = planeBytes;
    this.work = allocate(4 * planeBytes);
    this.twiddles = makeTwiddles(size);
  }

  /**
   * X[k] = Σ x[n] e^(−2πi·nk/size), in natural order and not scaled.
   * The source is left as it is, unless it is also the target, which is allowed.
   */
  forward(sourceRe: usize, sourceIm: usize, targetRe: usize, targetIm: usize): void {
    const quarter = <usize>this.size;
    const plane = this.planeBytes;
    let from = this.work;
    let to = from + 2 * plane;
    let twiddles = this.twiddles;

    firstPass(sourceRe, sourceIm, from, from + plane, quarter, twiddles);
    twiddles += (quarter / VECTOR) * TWIDDLE_BYTES;
    let run = VECTOR;
    for (; run * 2 < quarter; run *= 4) {
      middlePass(from, from + plane, to, to + plane, quarter, run, twiddles);
      twiddles += (quarter / run) * TWIDDLE_BYTES;
      const written = to;
      to = from;
      from = written;
    }
    if (run === quarter) lastPassOfFour(from, from + plane, targetRe, targetIm, run);
    else lastPassOfEight(from, from + plane, targetRe, targetIm, run);
  }

  /** x[n] = Σ X[k] e^(+2πi·nk/size). It is not scaled either, so a round trip multiplies by `size`. */
  inverse(sourceRe: usize, sourceIm: usize, targetRe: usize, targetIm: usize): void {
    this.forward(sourceIm, sourceRe, targetIm, targetRe);
  }
}

/** The twiddles of every pass, in the order of use. */
function makeTwiddles(size: i32): usize {
  // The passes take size/16, size/16, size/64, size/256, … entries.
  const table = allocate(<usize>(3 * (size >> 4)) * TWIDDLE_BYTES);
  let entry = table;
  for (let length = size; length >= 16; length >>= 2) {
    const laneStep = length === size ? 1 : 0;
    for (let butterfly = 0; butterfly < length >> 2; butterfly += 1 + 3 * laneStep) {
      for (let leg = 1; leg < 4; leg++, entry += 2 * VECTOR) {
        for (let lane = 0; lane < 4; lane++) {
          const angle = (-2 * Math.PI * <f64>(leg * (butterfly + lane * laneStep))) / <f64>length;
          store<f32>(entry + (lane << 2), <f32>Math.cos(angle));
          store<f32>(entry + (lane << 2), <f32>Math.sin(angle), VECTOR);
        }
      }
    }
  }
  return table;
}

/** The real part of a complex product. */
@inline
export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f32x4.sub(f32x4.mul(aRe, bRe), f32x4.mul(aIm, bIm));
}

/** The imaginary part of a complex product. */
@inline
export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return f32x4.add(f32x4.mul(aRe, bIm), f32x4.mul(aIm, bRe));
}

/** The sum of the vector at `address` and the one `distance` bytes on. */
@inline
function sumAt(address: usize, distance: usize): v128 {
  return f32x4.add(v128.load(address), v128.load(address + distance));
}

@inline
function differenceAt(address: usize, distance: usize): v128 {
  return f32x4.sub(v128.load(address), v128.load(address + distance));
}

/**
 * Four radix-4 butterflies on the legs a to d. The first pass stores its results butterfly by butterfly, and the others
 * store theirs `step` bytes apart. `pass` is a constant at each call, so its tests are compiled away.
 */
@inline
function butterflies(
  pass: Pass,
  toRe: usize,
  toIm: usize,
  step: usize,
  twiddles: usize,
  aRe: v128,
  aIm: v128,
  bRe: v128,
  bIm: v128,
  cRe: v128,
  cIm: v128,
  dRe: v128,
  dIm: v128,
): void {
  const evenSumRe = f32x4.add(aRe, cRe);
  const evenGapRe = f32x4.sub(aRe, cRe);
  const oddSumRe = f32x4.add(bRe, dRe);
  const oddGapRe = f32x4.sub(bRe, dRe);
  const evenSumIm = f32x4.add(aIm, cIm);
  const evenGapIm = f32x4.sub(aIm, cIm);
  const oddSumIm = f32x4.add(bIm, dIm);
  const oddGapIm = f32x4.sub(bIm, dIm);

  const re0 = f32x4.add(evenSumRe, oddSumRe);
  const im0 = f32x4.add(evenSumIm, oddSumIm);
  const re1 = f32x4.add(evenGapRe, oddGapIm);
  const im1 = f32x4.sub(evenGapIm, oddGapRe);
  const re2 = f32x4.sub(evenSumRe, oddSumRe);
  const im2 = f32x4.sub(evenSumIm, oddSumIm);
  const re3 = f32x4.sub(evenGapRe, oddGapIm);
  const im3 = f32x4.add(evenGapIm, oddGapRe);

  if (pass === Pass.Last) {
    storeSpread(toRe, step, re0, re1, re2, re3);
    storeSpread(toIm, step, im0, im1, im2, im3);
    return;
  }
  const cos1 = v128.load(twiddles);
  const sin1 = v128.load(twiddles, VECTOR);
  const turnedRe1 = productRe(re1, im1, cos1, sin1);
  const turnedIm1 = productIm(re1, im1, cos1, sin1);
  const cos2 = v128.load(twiddles, 2 * VECTOR);
  const sin2 = v128.load(twiddles, 3 * VECTOR);
  const turnedRe2 = productRe(re2, im2, cos2, sin2);
  const turnedIm2 = productIm(re2, im2, cos2, sin2);
  const cos3 = v128.load(twiddles, 4 * VECTOR);
  const sin3 = v128.load(twiddles, 5 * VECTOR);
  const turnedRe3 = productRe(re3, im3, cos3, sin3);
  const turnedIm3 = productIm(re3, im3, cos3, sin3);
  if (pass === Pass.First) {
    storeColumns(toRe, VECTOR, re0, turnedRe1, turnedRe2, turnedRe3);
    storeColumns(toIm, VECTOR, im0, turnedIm1, turnedIm2, turnedIm3);
  } else {
    storeSpread(toRe, step, re0, turnedRe1, turnedRe2, turnedRe3);
    storeSpread(toIm, step, im0, turnedIm1, turnedIm2, turnedIm3);
  }
}

@inline
function storeSpread(target: usize, step: usize, row0: v128, row1: v128, row2: v128, row3: v128): void {
  v128.store(target, row0);
  v128.store(target + step, row1);
  v128.store(target + 2 * step, row2);
  v128.store(target + 3 * step, row3);
}

/** One pass of radix 4. A `quarter` of a plane lies between legs, and each `run` bytes of points share twiddles. */
@inline
function passOfFour(
  pass: Pass,
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  quarter: usize,
  run: usize,
  twiddles: usize,
): void {
  const runShift = ctz(run);
  for (let at: usize = 0; at < quarter; at += VECTOR) {
    const to = pass === Pass.Last ? at : at + (at & ~(run - 1)) * 3;
    butterflies(
      pass,
      toRe + to,
      toIm + to,
      run,
      twiddles + (at >> runShift) * TWIDDLE_BYTES,
      v128.load(re + at),
      v128.load(im + at),
      v128.load(re + at + quarter),
      v128.load(im + at + quarter),
      v128.load(re + at + 2 * quarter),
      v128.load(im + at + 2 * quarter),
      v128.load(re + at + 3 * quarter),
      v128.load(im + at + 3 * quarter),
    );
  }
}

function firstPass(re: usize, im: usize, toRe: usize, toIm: usize, quarter: usize, twiddles: usize): void {
  passOfFour(Pass.First, re, im, toRe, toIm, quarter, VECTOR, twiddles);
}

function middlePass(re: usize, im: usize, toRe: usize, toIm: usize, quarter: usize, run: usize, twiddles: usize): void {
  passOfFour(Pass.Middle, re, im, toRe, toIm, quarter, run, twiddles);
}

function lastPassOfFour(re: usize, im: usize, toRe: usize, toIm: usize, run: usize): void {
  passOfFour(Pass.Last, re, im, toRe, toIm, run, run, 0);
}

/** The even results come from sums of opposite points, and the odd ones from differences turned by eighths. */
function lastPassOfEight(re: usize, im: usize, toRe: usize, toIm: usize, run: usize): void {
  const half = run * 4;
  const rootHalf = f32x4.splat(<f32>Math.SQRT1_2);
  for (let at: usize = 0; at < run; at += VECTOR) {
    butterflies(
      Pass.Last,
      toRe + at,
      toIm + at,
      2 * run,
      0,
      sumAt(re + at, half),
      sumAt(im + at, half),
      sumAt(re + at + run, half),
      sumAt(im + at + run, half),
      sumAt(re + at + 2 * run, half),
      sumAt(im + at + 2 * run, half),
      sumAt(re + at + 3 * run, half),
      sumAt(im + at + 3 * run, half),
    );
  }
  for (let at: usize = 0; at < run; at += VECTOR) {
    const bRe = f32x4.mul(differenceAt(re + at + run, half), rootHalf);
    const bIm = f32x4.mul(differenceAt(im + at + run, half), rootHalf);
    const dRe = f32x4.mul(differenceAt(re + at + 3 * run + half, -half), rootHalf);
    const dIm = f32x4.mul(differenceAt(im + at + 3 * run + half, -half), rootHalf);
    butterflies(
      Pass.Last,
      toRe + at + run,
      toIm + at + run,
      2 * run,
      0,
      differenceAt(re + at, half),
      differenceAt(im + at, half),
      f32x4.add(bRe, bIm),
      f32x4.sub(bIm, bRe),
      differenceAt(im + at + 2 * run, half),
      differenceAt(re + at + 2 * run + half, -half),
      f32x4.sub(dRe, dIm),
      f32x4.add(dRe, dIm),
    );
  }
}
