// Turns a tuner's interleaved samples into planar f32, without its DC offset and its I/Q imbalance.
// A block is read twice: a part of it for the moments, then all of it for one affine map that scales and corrects.
// The inner loops test at their end: V8 moves the set-up of a loop that tests at its start into the loop's body.

import { allocate } from "../common/memory";
import { Imbalance } from "./imbalance";
import { sumEach } from "./resampler";

/** In the order of `SAMPLE_ENCODINGS`. */
const enum Encoding {
  Unsigned8,
  Signed8,
  Signed16,
  Float32,
}

const UNSIGNED_ZERO: f32 = 127.5;
/** One part of each span is measured, picked at random so that no tone can pass for DC. */
const SPAN: i32 = 1024;
const PARTS: i32 = 4;
/** Until the moments hold this many samples, every one is measured. */
const SETTLED_SAMPLES: f64 = 65536;

const MANTISSA_BITS: u32 = 23;
const EXPONENTS: i32 = 256;
const EXPONENT_BIAS: i32 = 127;
/** Floats are scaled so that their median size is 2 to this power, or up to twice that. */
const MEDIAN_EXPONENT: i32 = -3;
const LARGEST_GAIN_EXPONENT: i32 = 120;
/** The gain is picked afresh only if the level moves by this many octaves, as after a lead-in of near silence. */
const OCTAVES_UP: i32 = 10;
const OCTAVES_DOWN: i32 = 20;
/** A scaled float beyond this becomes 0. */
const ABSURD: f32 = 4096;
/** A float this many octaves above its block's median is left out of the moments. */
const SPIKE_OCTAVES: i32 = 6;
/** How many floats show the level of a block, and how few of them may be other than 0. */
const PROBES: i32 = 64;
const LEAST_PROBES: i32 = 16;

@inline
function powerOfTwo(exponent: i32): f32 {
  return reinterpret<f32>((min(exponent, EXPONENT_BIAS) + EXPONENT_BIAS) << MANTISSA_BITS);
}

@inline
function zeroOf<Value>(): f32 {
  return isFloat<Value>() || isSigned<Value>() ? 0 : UNSIGNED_ZERO;
}

/** Four integer samples, each a lane with I in its low half and Q in its high half. */
@inline
function loadPairs<Value>(at: usize): v128 {
  if (sizeof<Value>() === 2) return v128.load(at);
  return isSigned<Value>() ? v128.load8x8_s(at) : v128.load8x8_u(at);
}

/** NaN fails the comparison, so it too becomes 0. */
@inline
function within(values: v128, limit: v128): v128 {
  return v128.and(values, f32x4.lt(f32x4.abs(values), limit));
}

@inline
function loadRe<Value>(at: usize, limit: v128): v128 {
  if (isFloat<Value>()) {
    return within(v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 0, 2, 4, 6), limit);
  }
  return f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(loadPairs<Value>(at), 16), 16));
}

@inline
function loadIm<Value>(at: usize, limit: v128): v128 {
  if (isFloat<Value>()) {
    return within(v128.shuffle<f32>(v128.load(at), v128.load(at, 16), 1, 3, 5, 7), limit);
  }
  return f32x4.convert_i32x4_s(i32x4.shr_s(loadPairs<Value>(at), 16));
}

export class Conditioner {
  private encoding: Encoding = Encoding.Unsigned8;
  private floor: f32 = 0;
  /** The gain is 2 to this power. */
  private gainExponent: i32 = 0;
  /** Floats have no gain until a block is not silent. */
  private hasGain: bool = false;
  /** Unscaled floats of this size or more are left out of the moments. */
  private spike: f32 = 0;
  private random: u32 = 0;
  private readonly imbalance: Imbalance = new Imbalance();
  private readonly histogram: usize = allocate(EXPONENTS * sizeof<i32>());

  /** `encoding` is an index in `SAMPLE_ENCODINGS`. A fault with less than `floor` of the signal's power is left alone. */
  reset(encoding: i32, floor: f32): void {
    this.encoding = encoding;
    this.floor = floor;
    this.gainExponent = encoding === Encoding.Signed16 ? -15 : -7;
    this.hasGain = false;
    this.spike = 0;
    this.random = 0;
    this.imbalance.clear();
  }

  /** Converts `count` samples, with integer full scale at 1. It reads and writes up to three more, to no effect. */
  run(bytes: usize, count: i32, re: usize, im: usize): void {
    if (count <= 0) return;
    switch (this.encoding) {
      case Encoding.Unsigned8:
        this.condition<u8>(bytes, count, re, im);
        break;
      case Encoding.Signed8:
        this.condition<i8>(bytes, count, re, im);
        break;
      case Encoding.Signed16:
        this.condition<i16>(bytes, count, re, im);
        break;
      default:
        this.followLevel(bytes, 2 * count);
        this.condition<f32>(bytes, count, re, im);
    }
  }

  /** `Value` is the type of I and of Q. Each gets code of its own, with no test of the encoding in a loop. */
  private condition<Value>(bytes: usize, count: i32, re: usize, im: usize): void {
    const imbalance = this.imbalance;
    for (let first = 0; first < count; first += SPAN) {
      const span = min(SPAN, count - first);
      const parts = imbalance.samples < SETTLED_SAMPLES ? 1 : PARTS;
      const part = this.randomBelow(parts);
      const start = (span * part) / parts;
      const length = (span * (part + 1)) / parts - start;
      imbalance.fade(span);
      if (length > 0) this.measure<Value>(bytes + <usize>(first + start) * 2 * sizeof<Value>(), length);
    }
    imbalance.estimate(this.floor);
    this.convert<Value>(bytes, count, re, im);
  }

  private measure<Value>(bytes: usize, count: i32): void {
    const gain = f32x4.splat(powerOfTwo(this.gainExponent));
    const zero = f32x4.splat(zeroOf<Value>());
    const limit = f32x4.splat(this.spike);
    const lanes = i32x4(0, 1, 2, 3);
    let sumRe = f32x4.splat(0);
    let sumIm = sumRe;
    let sumReRe = sumRe;
    let sumImIm = sumRe;
    let sumReIm = sumRe;
    let left = count;
    let at = bytes;
    do {
      const weight = v128.and(gain, i32x4.gt_s(i32x4.splat(left), lanes));
      const re = f32x4.mul(f32x4.sub(loadRe<Value>(at, limit), zero), weight);
      const im = f32x4.mul(f32x4.sub(loadIm<Value>(at, limit), zero), weight);
      sumRe = f32x4.add(sumRe, re);
      sumIm = f32x4.add(sumIm, im);
      sumReRe = f32x4.add(sumReRe, f32x4.mul(re, re));
      sumImIm = f32x4.add(sumImIm, f32x4.mul(im, im));
      sumReIm = f32x4.add(sumReIm, f32x4.mul(re, im));
      at += 8 * sizeof<Value>();
      left -= 4;
    } while (left > 0);
    const sums = sumEach(sumRe, sumIm, sumReRe, sumImIm);
    this.imbalance.add(
      count,
      f32x4.extract_lane(sums, 0),
      f32x4.extract_lane(sums, 1),
      f32x4.extract_lane(sums, 2),
      f32x4.extract_lane(sums, 3),
      f32x4.extract_lane(sumEach(sumReIm, sumReIm, sumReIm, sumReIm), 0),
    );
  }

  private convert<Value>(bytes: usize, count: i32, toRe: usize, toIm: usize): void {
    const imbalance = this.imbalance;
    const gain = <f64>powerOfTwo(this.gainExponent);
    const zero = <f64>zeroOf<Value>();
    const dcRe = f32x4.splat(<f32>(zero + imbalance.dcRe / gain));
    const dcIm = f32x4.splat(<f32>(zero + imbalance.dcIm / gain));
    const gainRe = f32x4.splat(<f32>(gain * (1 - imbalance.imageRe)));
    const gainIm = f32x4.splat(<f32>(gain * (1 + imbalance.imageRe)));
    const leak = f32x4.splat(<f32>(gain * imbalance.imageIm));
    const limit = f32x4.splat(<f32>(ABSURD / gain));
    const end = <usize>count * sizeof<f32>();
    let to: usize = 0;
    let at = bytes;
    do {
      const re = f32x4.sub(loadRe<Value>(at, limit), dcRe);
      const im = f32x4.sub(loadIm<Value>(at, limit), dcIm);
      v128.store(toRe + to, f32x4.sub(f32x4.mul(re, gainRe), f32x4.mul(im, leak)));
      v128.store(toIm + to, f32x4.sub(f32x4.mul(im, gainIm), f32x4.mul(re, leak)));
      at += 8 * sizeof<Value>();
      to += 16;
    } while (to < end);
  }

  /** Sets the gain and the size of a spike from the median of `count` floats, which a few wild ones cannot move. */
  private followLevel(floats: usize, count: i32): void {
    const histogram = this.histogram;
    const stride = this.hasGain ? (count / PROBES) | 1 : 1;
    let found = 0;
    memory.fill(histogram, 0, EXPONENTS * sizeof<i32>());
    for (let index = 0; index < count; index += stride) {
      const biased = (<i32>(load<u32>(floats + <usize>index * sizeof<f32>()) >> MANTISSA_BITS)) & (EXPONENTS - 1);
      if (biased === 0 || biased === EXPONENTS - 1) continue;
      const bin = histogram + biased * sizeof<i32>();
      store<i32>(bin, load<i32>(bin) + 1);
      found++;
    }
    if (found < (this.hasGain ? LEAST_PROBES : 1)) return;

    let median = -EXPONENT_BIAS;
    for (let left = found / 2; left >= 0; left -= load<i32>(histogram + (median + EXPONENT_BIAS) * sizeof<i32>()))
      median++;
    const wanted = max(-LARGEST_GAIN_EXPONENT, min(MEDIAN_EXPONENT - median, LARGEST_GAIN_EXPONENT));
    const risen = this.gainExponent - wanted;
    if (!this.hasGain || risen > OCTAVES_UP || risen < -OCTAVES_DOWN) {
      this.gainExponent = wanted;
      this.hasGain = true;
      this.imbalance.clear();
    }
    this.spike = found < LEAST_PROBES ? ABSURD / powerOfTwo(this.gainExponent) : powerOfTwo(median + SPIKE_OCTAVES);
  }

  /** From a linear congruential generator, so that the same input always gives the same output. */
  private randomBelow(bound: i32): i32 {
    this.random = this.random * 1664525 + 1013904223;
    return <i32>((<u64>this.random * <u64>bound) >> 32);
  }
}
