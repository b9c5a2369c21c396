/**
 * The inverse MDCT and its overlap step, for AAC and AC-3.
 *
 * N coefficients give 2N samples, y[n] = scale · Σ X[k] cos(π/N · (n + ½ + N/2)(k + ½)), but the outer quarters only
 * mirror the inner ones. So only the middle N samples are made: a *head* of N/2, which overlaps the block before,
 * and a *tail* of N/2, which is kept for the block after. `overlap` unfolds both as it applies the window.
 *
 * Of AC-3's two short transforms, the first gives the head of a long block and the second gives its tail.
 */
import { allocate } from "../common/memory";
import { Fft, productIm, productRe } from "../dsp/fft";

const VECTOR: usize = 16;

/** A plan for `count` coefficients: a power of two, 32 or more. Make it at set-up. */
export class Imdct {
  private readonly fft: Fft;
  /** Each of these is `count`/2 real parts and then as many imaginary parts. */
  private readonly points: usize;
  private readonly turnBefore: usize;
  private readonly turnAfter: usize;

  constructor(
    readonly count: i32,
    scale: f64,
  ) {
    this.fft = new Fft(count >> 1);
    this.points = allocate(count << 2);
    this.turnBefore = makeRotation(count, scale);
    this.turnAfter = makeRotation(count, 1);
  }

  /** Writes `count` f32 samples, head then tail. `folded` may be the same buffer as `coefficients`. */
  transform(coefficients: usize, folded: usize): void {
    const plane = (<usize>this.count) << 1;
    const points = this.points;
    gatherPoints(coefficients, points, this.turnBefore, plane);
    this.fft.forward(points, points + plane, points, points + plane);
    scatterPoints(points, folded, this.turnAfter, plane);
  }
}

function makeRotation(count: i32, scale: f64): usize {
  const table = allocate(count << 2);
  for (let index = 0; index < count >> 1; index++) {
    const angle = (-Math.PI * (<f64>index + 0.125)) / <f64>count;
    store<f32>(table + (index << 2), <f32>(scale * Math.cos(angle)));
    store<f32>(table + (index << 2) + (count << 1), <f32>(scale * Math.sin(angle)));
  }
  return table;
}

@inline
function reversed(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 3, 2, 1, 0);
}

/** Point n is X[2n] + i·X[N−1−2n], rotated. */
function gatherPoints(coefficients: usize, points: usize, rotation: usize, plane: usize): void {
  for (let at: usize = 0; at < plane; at += VECTOR) {
    const rising = coefficients + 2 * at;
    const falling = coefficients + 2 * (plane - VECTOR - at);
    const re = v128.shuffle<f32>(v128.load(rising), v128.load(rising, VECTOR), 0, 2, 4, 6);
    const im = v128.shuffle<f32>(v128.load(falling, VECTOR), v128.load(falling), 3, 1, 7, 5);
    const cos = v128.load(rotation + at);
    const sin = v128.load(rotation + plane + at);
    v128.store(points + at, productRe(re, im, cos, sin));
    v128.store(points + plane + at, productIm(re, im, cos, sin));
  }
}

/** Rotated, point k gives sample 2k as its imaginary part, and sample N−1−2k as the negative of its real part. */
function scatterPoints(points: usize, folded: usize, rotation: usize, plane: usize): void {
  const pointsIm = points + plane;
  const sines = rotation + plane;
  for (let at: usize = 0; at < plane; at += VECTOR) {
    const far = plane - VECTOR - at;
    const even = productIm(
      v128.load(points + at),
      v128.load(pointsIm + at),
      v128.load(rotation + at),
      v128.load(sines + at),
    );
    const odd = reversed(
      productRe(v128.load(pointsIm + far), v128.load(points + far), v128.load(sines + far), v128.load(rotation + far)),
    );
    v128.store(folded + 2 * at, v128.shuffle<f32>(even, odd, 0, 4, 1, 5));
    v128.store(folded + 2 * at, v128.shuffle<f32>(even, odd, 2, 6, 3, 7), VECTOR);
  }
}

/**
 * Writes `count` finished samples from the `tail` of one block and the `head` of the next, `count`/2 values each.
 * `window` is the rising half of the window, `count` values. `output` must lie apart from the rest.
 */
export function overlap(tail: usize, head: usize, window: usize, output: usize, count: i32): void {
  const half = (<usize>count) << 1;
  for (let at: usize = 0; at < half; at += VECTOR) {
    const far = half * 2 - VECTOR - at;
    const fading = v128.load(tail + at);
    const growing = reversed(v128.load(head + far - half));
    const low = v128.load(window + at);
    const high = reversed(v128.load(window + far));
    v128.store(output + at, productRe(fading, growing, high, low));
    v128.store(output + far, reversed(productIm(fading, growing, high, low)));
  }
}

/** The rising half of a sine window, `count` f32 values. For set-up only. */
export function makeSineWindow(count: i32): usize {
  const window = allocate(count << 2);
  for (let index = 0; index < count; index++) {
    store<f32>(window + (index << 2), <f32>Math.sin((Math.PI * (<f64>index + 0.5)) / <f64>(2 * count)));
  }
  return window;
}

/** The rising half of a Kaiser-Bessel-derived window, `count` f32 values. For set-up only. */
export function makeKaiserBesselWindow(count: i32, alpha: f64): usize {
  const window = allocate(count << 2);
  let total: f64 = 0;
  for (let index = 0; index <= count; index++) total += kaiser(index, count, alpha);
  let sum: f64 = 0;
  for (let index = 0; index < count; index++) {
    sum += kaiser(index, count, alpha);
    store<f32>(window + (index << 2), <f32>Math.sqrt(sum / total));
  }
  return window;
}

/** I₀(πα·√(1 − x²)) for x from −1 to 1 as `index` goes from 0 to `count`, by the power series. */
function kaiser(index: i32, count: i32, alpha: f64): f64 {
  const step = (Math.PI * alpha) / <f64>count;
  const quarterSquare = step * step * <f64>(index * (count - index));
  let sum: f64 = 1;
  for (let order: f64 = 1, term: f64 = 1; term > sum * f64.EPSILON; order++) {
    term *= quarterSquare / (order * order);
    sum += term;
  }
  return sum;
}
