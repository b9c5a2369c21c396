/**
 * Complex FFT by Stockham's method, which needs no bit reversal.
 *
 * Data is planar f32, so a butterfly is plain vertical arithmetic on four points at once. The first pass takes its
 * four lanes from neighbouring butterflies and transposes them on the way out; from then on, neighbouring points
 * share their twiddles. The last pass has no twiddles, and is of radix 4 or 8 as the size requires.
 */
import { allocate } from "../common/memory";

const VECTOR: usize = 16;
/** A radix-4 butterfly has three complex twiddles: six vectors, each real part before its imaginary part. */
const TWIDDLE_BYTES: usize = 6 * VECTOR;
/** Added to each work plane, so that planes of a power-of-two size do not compete for the same cache sets. */
const PLANE_SKEW: usize = 320;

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

@inline
function storeTransposed(target: usize, row0: v128, row1: v128, row2: v128, row3: v128): void {
  const low01 = v128.shuffle<f32>(row0, row1, 0, 4, 1, 5);
  const low23 = v128.shuffle<f32>(row2, row3, 0, 4, 1, 5);
  const high01 = v128.shuffle<f32>(row0, row1, 2, 6, 3, 7);
  const high23 = v128.shuffle<f32>(row2, row3, 2, 6, 3, 7);
  v128.store(target, v128.shuffle<f64>(low01, low23, 0, 2));
  v128.store(target, v128.shuffle<f64>(low01, low23, 1, 3), VECTOR);
  v128.store(target, v128.shuffle<f64>(high01, high23, 0, 2), 2 * VECTOR);
  v128.store(target, v128.shuffle<f64>(high01, high23, 1, 3), 3 * VECTOR);
}

/**
 * Four radix-4 butterflies, with legs `quarter` bytes apart. The results go to places `run` bytes apart, or with a
 * `run` of 0, butterfly by butterfly.
 */
@inline
function butterflies(
  re: usize,
  im: usize,
  toRe: usize,
  toIm: usize,
  quarter: usize,
  run: usize,
  twiddles: usize,
): void {
  const half = quarter << 1;
  const aRe = v128.load(re);
  const cRe = v128.load(re + half);
  const bRe = v128.load(re + quarter);
  const dRe = v128.load(re + quarter + half);
  const evenSumRe = f32x4.add(aRe, cRe);
  const evenGapRe = f32x4.sub(aRe, cRe);
  const oddSumRe = f32x4.add(bRe, dRe);
  const oddGapRe = f32x4.sub(bRe, dRe);
  const aIm = v128.load(im);
  const cIm = v128.load(im + half);
  const bIm = v128.load(im + quarter);
  const dIm = v128.load(im + quarter + half);
  const evenSumIm = f32x4.add(aIm, cIm);
  const evenGapIm = f32x4.sub(aIm, cIm);
  const oddSumIm = f32x4.add(bIm, dIm);
  const oddGapIm = f32x4.sub(bIm, dIm);

  const re0 = f32x4.add(evenSumRe, oddSumRe);
  const im0 = f32x4.add(evenSumIm, oddSumIm);

  let legRe = f32x4.add(evenGapRe, oddGapIm);
  let legIm = f32x4.sub(evenGapIm, oddGapRe);
  let cos = v128.load(twiddles);
  let sin = v128.load(twiddles, VECTOR);
  const re1 = productRe(legRe, legIm, cos, sin);
  const im1 = productIm(legRe, legIm, cos, sin);

  legRe = f32x4.sub(evenSumRe, oddSumRe);
  legIm = f32x4.sub(evenSumIm, oddSumIm);
  cos = v128.load(twiddles, 2 * VECTOR);
  sin = v128.load(twiddles, 3 * VECTOR);
  const re2 = productRe(legRe, legIm, cos, sin);
  const im2 = productIm(legRe, legIm, cos, sin);

  legRe = f32x4.sub(evenGapRe, oddGapIm);
  legIm = f32x4.add(evenGapIm, oddGapRe);
  cos = v128.load(twiddles, 4 * VECTOR);
  sin = v128.load(twiddles, 5 * VECTOR);
  const re3 = productRe(legRe, legIm, cos, sin);
  const im3 = productIm(legRe, legIm, cos, sin);

  if (run === 0) {
    storeTransposed(toRe, re0, re1, re2, re3);
    storeTransposed(toIm, im0, im1, im2, im3);
  } else {
    storeSpread(toRe, run, re0, re1, re2, re3);
    storeSpread(toIm, run, im0, im1, im2, im3);
  }
}

@inline
function storeSpread(target: usize, step: usize, row0: v128, row1: v128, row2: v128, row3: v128): void {
  v128.store(target, row0);
  v128.store(target + step, row1);
  v128.store(target + 2 * step, row2);
  v128.store(target + 3 * step, row3);
}

function firstPass(re: usize, im: usize, toRe: usize, toIm: usize, quarter: usize, twiddles: usize): void {
  for (let at: usize = 0; at < quarter; at += VECTOR, twiddles += TWIDDLE_BYTES) {
    butterflies(re + at, im + at, toRe + 4 * at, toIm + 4 * at, quarter, 0, twiddles);
  }
}

/** Each `run` bytes of points share their twiddles. */
function middlePass(re: usize, im: usize, toRe: usize, toIm: usize, quarter: usize, run: usize, twiddles: usize): void {
  const runShift = ctz(run);
  for (let at: usize = 0; at < quarter; at += VECTOR) {
    const to = at + 3 * (at & ~(run - 1));
    butterflies(re + at, im + at, toRe + to, toIm + to, quarter, run, twiddles + (at >> runShift) * TWIDDLE_BYTES);
  }
}

/** Stores the four-point transform of a, b, c and d, with its results `step` bytes apart. */
@inline
function storeTransformOfFour(
  toRe: usize,
  toIm: usize,
  step: usize,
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
  v128.store(toRe, f32x4.add(evenSumRe, oddSumRe));
  v128.store(toRe + step, f32x4.add(evenGapRe, oddGapIm));
  v128.store(toRe + 2 * step, f32x4.sub(evenSumRe, oddSumRe));
  v128.store(toRe + 3 * step, f32x4.sub(evenGapRe, oddGapIm));
  v128.store(toIm, f32x4.add(evenSumIm, oddSumIm));
  v128.store(toIm + step, f32x4.sub(evenGapIm, oddGapRe));
  v128.store(toIm + 2 * step, f32x4.sub(evenSumIm, oddSumIm));
  v128.store(toIm + 3 * step, f32x4.add(evenGapIm, oddGapRe));
}

function lastPassOfFour(re: usize, im: usize, toRe: usize, toIm: usize, run: usize): void {
  for (let at: usize = 0; at < run; at += VECTOR) {
    storeTransformOfFour(
      toRe + at,
      toIm + at,
      run,
      v128.load(re + at),
      v128.load(im + at),
      v128.load(re + at + run),
      v128.load(im + at + run),
      v128.load(re + at + 2 * run),
      v128.load(im + at + 2 * run),
      v128.load(re + at + 3 * run),
      v128.load(im + at + 3 * run),
    );
  }
}

/** The even results come from sums of opposite points, and the odd ones from differences turned by eighths. */
function lastPassOfEight(re: usize, im: usize, toRe: usize, toIm: usize, run: usize): void {
  const half = run * 4;
  const rootHalf = f32x4.splat(<f32>Math.SQRT1_2);
  for (let at: usize = 0; at < run; at += VECTOR) {
    storeTransformOfFour(
      toRe + at,
      toIm + at,
      2 * run,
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
    storeTransformOfFour(
      toRe + at + run,
      toIm + at + run,
      2 * run,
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
