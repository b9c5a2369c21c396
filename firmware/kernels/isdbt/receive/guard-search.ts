// The first step of acquisition. A guard interval repeats the end of its symbol, so the signal is multiplied by itself
// one useful length later, and the product is folded over the length of a symbol. With the right mode and guard a plateau
// stands out: its place is the timing, and its phase is the frequency offset within one carrier.

import {
  addTo,
  bytes,
  correlationIm,
  correlationRe,
  floatAt,
  Planes,
  power,
  setFloat,
  sumOfLanes,
} from "../../dsp/planes";
import { reaches, readSamples, release } from "../../dsp/sample-window";
import { MAX_SIZE } from "./symbols";

const MAX_SAMPLES: i32 = 256 * 1024;
const READ_SAMPLES: i32 = 512;
/** Over more, a clock error of 100 ppm would smear the shortest guard interval. */
const MAX_SYMBOLS: i32 = 64;
const MIN_SYMBOLS: i32 = 8;
const MAX_PERIOD: i32 = MAX_SIZE + MAX_SIZE / 4;
/** The part of the plateau that is this close to its top is where no path is cut. */
const PLATEAU: f32 = 0.75;

const signal = new Planes(MAX_SAMPLES);
const folded = new Planes(MAX_PERIOD);
const summed = new Planes(MAX_PERIOD);
let position: f64 = 0;
let step: f64 = 1;
let wanted: i32 = 0;
let gathered: i32 = 0;
let windowStart: f64 = 0;
let fraction: f64 = 0;

export function startGathering(from: f64, sourceStep: f64, count: i32): void {
  position = from;
  step = sourceStep;
  wanted = min(count, MAX_SAMPLES);
  gathered = 0;
}

/** Takes what has been fed. Returns true once it has enough. */
export function gather(): bool {
  while (gathered + READ_SAMPLES <= wanted) {
    const start = position + <f64>gathered * step;
    if (!reaches(start + <f64>READ_SAMPLES * step)) return false;
    readSamples(start, step, signal.re + bytes(gathered), signal.im + bytes(gathered), READ_SAMPLES);
    gathered += READ_SAMPLES;
    release(start);
  }
  return true;
}

/** Returns the mean power of the products. */
function fold(size: i32, period: i32, symbols: i32): f64 {
  folded.clear(period);
  let total = f32x4.splat(0);
  for (let symbol = 0; symbol < symbols; symbol++) {
    const re = signal.re + bytes(symbol * period);
    const im = signal.im + bytes(symbol * period);
    const lag = bytes(size);
    for (let at: usize = 0; at < bytes(period); at += 16) {
      const productRe = correlationRe(
        v128.load(re + at + lag),
        v128.load(im + at + lag),
        v128.load(re + at),
        v128.load(im + at),
      );
      const productIm = correlationIm(
        v128.load(re + at + lag),
        v128.load(im + at + lag),
        v128.load(re + at),
        v128.load(im + at),
      );
      addTo(folded.re + at, productRe);
      addTo(folded.im + at, productIm);
      total = f32x4.add(total, power(productRe, productIm));
    }
  }
  return <f64>sumOfLanes(total) / <f64>(symbols * period);
}

/** For each place on a circle, the sum of `width` values from there on, less their share of a steady tone's. */
function slide(from: usize, to: usize, period: i32, width: i32): void {
  let total: f64 = 0;
  let sum: f64 = 0;
  for (let index = 0; index < period; index++) {
    total += floatAt(from, index);
    if (index === width - 1) sum = total;
  }
  sum -= (total * <f64>width) / <f64>period;
  for (let index = 0; index < period; index++) {
    setFloat(to, index, <f32>sum);
    sum += floatAt(from, index + width - (index + width < period ? 0 : period)) - floatAt(from, index);
  }
}

@inline
function along(index: i32, re: f32, im: f32): f32 {
  return floatAt(summed.re, index) * re + floatAt(summed.im, index) * im;
}

/** The middle of the top of the plateau that lies near `peak`, whose phase is that of `re` and `im`. */
function findPlateau(period: i32, guard: i32, peak: i32, re: f32, im: f32): f64 {
  const width = guard / 2;
  slide(folded.re, summed.re, period, width);
  slide(folded.im, summed.im, period, width);
  let top: f32 = 0;
  for (let index = peak - guard; index < peak + 2 * guard; index++)
    top = max(top, along((index + period) % period, re, im));
  let moment: f64 = 0;
  let mass: f64 = 0;
  for (let index = peak - guard; index < peak + 2 * guard; index++) {
    const excess = <f64>max<f32>(0, along((index + period) % period, re, im) - PLATEAU * top);
    moment += excess * <f64>index;
    mass += excess;
  }
  return (mass > 0 ? moment / mass : <f64>peak) + <f64>width / 2;
}

/** How many standard deviations the plateau stands out by, for a useful length and a guard interval. */
export function scoreGuard(size: i32, guard: i32): f64 {
  const period = size + guard;
  const symbols = min((gathered - size) / period, MAX_SYMBOLS);
  if (symbols < MIN_SYMBOLS || period > MAX_PERIOD) return 0;
  const noise = fold(size, period, symbols) * <f64>(symbols * guard);
  slide(folded.re, summed.re, period, guard);
  slide(folded.im, summed.im, period, guard);

  let peak = 0;
  let height: f32 = 0;
  for (let index = 0; index < period; index++) {
    const here = along(index, floatAt(summed.re, index), floatAt(summed.im, index));
    if (here <= height) continue;
    height = here;
    peak = index;
  }
  if (!(height > 0 && noise > 0)) return 0;
  const re = floatAt(summed.re, peak);
  const im = floatAt(summed.im, peak);
  fraction = Math.atan2(im, re) / (2 * Math.PI);
  windowStart = (findPlateau(period, guard, peak, re, im) + <f64>period) % <f64>period;
  return sqrt(<f64>height / noise);
}

/** The source's position at which to start an FFT window, by the last score. */
export function foundWindow(): f64 {
  return position + windowStart * step;
}

/** The frequency offset in carriers, between −½ and ½, by the last score. */
export function foundFraction(): f64 {
  return fraction;
}
