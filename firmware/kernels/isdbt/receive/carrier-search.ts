// The second step of acquisition. TMCC, AC and continual pilots keep or reverse their phase from symbol to symbol, so the
// square of that change is steady on them and averages out on data. Their irregular pattern shows the offset in whole
// carriers and whether the spectrum is inverted; the phase along the pattern shows the clock error.

import { allocate } from "../../common/memory";
import { addTo, bytes, correlationIm, correlationRe, floatAt, Planes, power } from "../../dsp/planes";
import { productIm, productRe } from "../../dsp/fft";
import { Layout, MAX_CARRIERS, MAX_SEGMENTS, Role } from "../layout";
import { MAX_SIZE, symbolReady, symbolStretch, takeSymbol, timing } from "./symbols";

const TINY: f32 = 1e-20;
const MAX_CLOCK_PPM: i32 = 150;
const ALL_DIFFERENTIAL: u32 = 0x1fff;

/** The control carriers of one kind of segment, as i16 offsets from the centre, segment after segment. */
class Pattern {
  readonly offsets: usize = allocate(MAX_CARRIERS * sizeof<i16>());
  perSegment: i32 = 0;

  list(layout: Layout): void {
    let count = 0;
    for (let carrier = 0; carrier < layout.carriers; carrier++) {
      if (layout.roleOf(carrier) !== Role.Data)
        store<i16>(this.offsets + count++ * sizeof<i16>(), carrier - layout.carriers / 2);
    }
    this.perSegment = count / layout.segments;
  }

  offsetAt(index: i32): i32 {
    return load<i16>(this.offsets + index * sizeof<i16>());
  }
}

const layout = new Layout();
/** A differential segment has all the control carriers of a coherent one, and more. */
const coherent = new Pattern();
const differential = new Pattern();
let previous = new Planes(MAX_SIZE);
let current = new Planes(MAX_SIZE);
/** For each bin, the sum of the squared changes over their size, and the sum of their sizes. */
const steadiness = new Planes(MAX_SIZE);
const SIZES: usize = allocate(bytes(MAX_SIZE));
let symbolsLeft: i32 = 0;
let sumRe: f64 = 0;
let sumIm: f64 = 0;
let clockError: f64 = 0;

/** Call `setTiming` first. */
export function startCarrierSearch(mode: i32, segments: i32, symbols: i32): void {
  layout.configure(mode, min(segments, MAX_SEGMENTS), false, ALL_DIFFERENTIAL);
  differential.list(layout);
  layout.configure(mode, layout.segments, false, 0);
  coherent.list(layout);
  current.clear(timing.size);
  steadiness.clear(timing.size);
  memory.fill(SIZES, 0, bytes(timing.size));
  symbolsLeft = symbols;
}

/** Takes what has been fed. Returns true once it has enough. */
export function watchCarriers(): bool {
  for (; symbolsLeft > 0; symbolsLeft--) {
    if (!symbolReady(0)) return false;
    const before = current;
    current = previous;
    previous = before;
    takeSymbol(current, timing.size);
    for (let at: usize = 0; at < bytes(timing.size); at += 16) {
      const re = correlationRe(
        v128.load(current.re + at),
        v128.load(current.im + at),
        v128.load(before.re + at),
        v128.load(before.im + at),
      );
      const im = correlationIm(
        v128.load(current.re + at),
        v128.load(current.im + at),
        v128.load(before.re + at),
        v128.load(before.im + at),
      );
      const size = f32x4.add(f32x4.sqrt(power(re, im)), f32x4.splat(TINY));
      addTo(steadiness.re + at, f32x4.div(productRe(re, im, re, im), size));
      addTo(steadiness.im + at, f32x4.div(productIm(re, im, re, im), size));
      addTo(SIZES + at, size);
    }
  }
  return true;
}

/** Adds the steadiness of one bin, between 0 and 1 in size, turned by `angle`, to `sumRe` and `sumIm`. */
function addBin(fromCentre: i32, angle: f64): void {
  const bin = (fromCentre + timing.size / 2) & (timing.size - 1);
  const size = <f64>max(floatAt(SIZES, bin), TINY);
  const re = <f64>floatAt(steadiness.re, bin) / size;
  const im = <f64>floatAt(steadiness.im, bin) / size;
  const cos = angle === 0 ? 1 : Math.cos(angle);
  const sin = angle === 0 ? 0 : Math.sin(angle);
  sumRe += re * cos - im * sin;
  sumIm += re * sin + im * cos;
}

/** A clock error turns the phase too little within one segment to matter. */
function scoreSegment(pattern: Pattern, place: i32, shift: i32, sense: i32): f64 {
  sumRe = sumIm = 0;
  for (let index = 0; index < pattern.perSegment; index++)
    addBin(shift + sense * pattern.offsetAt(place * pattern.perSegment + index), 0);
  return sqrt((sumRe * sumRe + sumIm * sumIm) / <f64>pattern.perSegment);
}

/** How well the pattern fits with its centre `shift` carriers up: about 1 for coherent segments without noise. */
export function scoreShift(shift: i32, inverted: bool): f64 {
  const sense = inverted ? -1 : 1;
  let total: f64 = 0;
  for (let place = 0; place < layout.segments; place++) {
    total += max(scoreSegment(coherent, place, shift, sense), scoreSegment(differential, place, shift, sense));
  }
  return total / (<f64>layout.segments * sqrt(<f64>coherent.perSegment));
}

/** For one segment: whether it has the further control carriers of a differential one. */
export function looksDifferential(shift: i32, inverted: bool): bool {
  const sense = inverted ? -1 : 1;
  return scoreSegment(differential, 0, shift, sense) > scoreSegment(coherent, 0, shift, sense);
}

function sumPattern(shift: i32, sense: i32, error: f64): f64 {
  sumRe = sumIm = 0;
  for (let index = 0; index < coherent.perSegment * layout.segments; index++) {
    const offset = sense * coherent.offsetAt(index);
    addBin(shift + offset, -4 * Math.PI * symbolStretch() * <f64>offset * error);
  }
  return sumRe * sumRe + sumIm * sumIm;
}

/** The frequency offset in carriers, near `shift`, beyond what `setTiming` removed. It also sets `foundClockError`. */
export function refineShift(shift: i32, inverted: bool): f64 {
  const sense = inverted ? -1 : 1;
  clockError = 0;
  let best: f64 = 0;
  // One segment is too narrow to show the clock this soon, and too narrow to suffer from it.
  for (let ppm = -MAX_CLOCK_PPM; layout.segments > 1 && ppm <= MAX_CLOCK_PPM; ppm++) {
    const fit = sumPattern(shift, sense, <f64>ppm * 1e-6);
    if (fit <= best) continue;
    best = fit;
    clockError = <f64>ppm * 1e-6;
  }
  sumPattern(shift, sense, clockError);
  const doubleTurns = Math.atan2(sumIm, sumRe) / (2 * Math.PI) - 2 * <f64>shift * symbolStretch();
  return <f64>shift + (doubleTurns - nearest(doubleTurns)) / (2 * symbolStretch());
}

/** The fraction by which the step given to `setTiming` is too long. */
export function foundClockError(): f64 {
  return clockError;
}
