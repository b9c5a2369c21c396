// The power delay profile: the echoes of the channel, from the transform of its pilots. It places the FFT window, and
// tells the channel filter which delays to let through. Pilots three carriers apart show delays only modulo a third of the
// useful length, so the bins form a circle, which the reader unrolls around a centre of its choice.

import { allocate } from "../../common/memory";
import { bytes, floatAt, Planes, power, setFloat, sumOfLanes, towards } from "../../dsp/planes";
import { PILOT_STEP } from "../layout";
import { widest } from "./carriers";
import { comb } from "./pilots";
import { MAX_SIZE, planFor, timing } from "./symbols";

const MAX_BINS: i32 = MAX_SIZE / 4;
/** The delay from one bin to the next, in samples. */
export const BIN_DELAY: f64 = 4.0 / 3.0;
/** It is the mean of this many transforms at most. */
const MEMORY: i32 = 12;
/** An echo weaker than this share of the strongest does no harm outside the guard interval. */
const HARMLESS: f32 = 3e-4;
const NOISE_ROUNDS: i32 = 6;

/** The mean power in each bin, and what is left of it once the noise has been taken out. */
export const MEASURED: usize = allocate(bytes(MAX_BINS));
export const ECHOES: usize = allocate(bytes(MAX_BINS));
const TAPER: usize = allocate(bytes(MAX_BINS));
const scratch = new Planes(MAX_BINS);
let fft = planFor(MAX_BINS);

class Profile {
  bins: i32 = MAX_BINS;
  transforms: i32 = 0;
  /** The power of all the echoes together, and of the noise on one value of the comb. */
  signal: f64 = 0;
  noise: f64 = 0;
  /** An echo below this may be noise, or is too weak to move the window for. */
  doubtful: f32 = 0;
}

export const profile = new Profile();

export function resetProfile(): void {
  profile.bins = timing.size / 4;
  profile.transforms = 0;
  fft = planFor(profile.bins);
  memory.fill(MEASURED, 0, bytes(MAX_BINS));
  // A Hann window, scaled so that the bins add up to the mean power of the comb.
  const pilots = widest.count / PILOT_STEP;
  const scale = 1 / sqrt(0.375 * <f64>(pilots * profile.bins));
  for (let index = 0; index < pilots; index++) {
    setFloat(TAPER, index, <f32>(scale * 0.5 * (1 - Math.cos((2 * Math.PI * (<f64>index + 0.5)) / <f64>pilots))));
  }
}

/** Adds the present comb to the mean. */
export function measureProfile(): void {
  const first = bytes(widest.first / PILOT_STEP);
  scratch.clear(profile.bins);
  for (let at: usize = 0; at < bytes(widest.count / PILOT_STEP); at += 16) {
    v128.store(scratch.re + at, f32x4.mul(v128.load(comb.re + first + at), v128.load(TAPER + at)));
    v128.store(scratch.im + at, f32x4.mul(v128.load(comb.im + first + at), v128.load(TAPER + at)));
  }
  fft.inverse(scratch.re, scratch.im, scratch.re, scratch.im);
  profile.transforms = min(profile.transforms + 1, MEMORY);
  const share = f32x4.splat(1 / <f32>profile.transforms);
  for (let at: usize = 0; at < bytes(profile.bins); at += 16) {
    v128.store(
      MEASURED + at,
      towards(v128.load(MEASURED + at), power(v128.load(scratch.re + at), v128.load(scratch.im + at)), share),
    );
  }
}

/** The mean of the bins that hold no echo, found by leaving out those far above it until it settles. */
function noiseFloor(spread: f32): f32 {
  let limit = f32x4.splat(f32.MAX_VALUE);
  let mean: f32 = 0;
  for (let round = 0; round < NOISE_ROUNDS; round++) {
    let sums = f32x4.splat(0);
    let count = 0;
    for (let at: usize = 0; at < bytes(profile.bins); at += 16) {
      const below = f32x4.le(v128.load(MEASURED + at), limit);
      sums = f32x4.add(sums, v128.and(v128.load(MEASURED + at), below));
      count += popcnt(i32x4.bitmask(below));
    }
    mean = sumOfLanes(sums) / <f32>max(count, 1);
    limit = f32x4.splat(mean * spread);
  }
  return mean;
}

/** Brings `ECHOES` and the figures of `profile` up to date. */
export function findEchoes(): void {
  // How far above its mean noise gets in a mean of so few transforms, about once in ten thousand bins.
  const spread = <f32>(1 + 4.5 / sqrt(<f64>profile.transforms) + 4 / <f64>profile.transforms);
  const floor = noiseFloor(min<f32>(spread, 4));
  let strongest: f32 = 0;
  profile.signal = 0;
  for (let bin = 0; bin < profile.bins; bin++) {
    const measured = floatAt(MEASURED, bin);
    const echo = measured > floor * spread ? measured - floor : 0;
    setFloat(ECHOES, bin, echo);
    strongest = max(strongest, echo);
    profile.signal += echo;
  }
  profile.noise = <f64>floor * <f64>profile.bins;
  profile.doubtful = max(strongest * HARMLESS, min(floor * spread * 2, strongest / 2));
}

/** The first of the bins that lie around a delay in samples. It may be off the circle, as may those after it. */
export function firstBinAround(delay: f64): i32 {
  return <i32>nearest(delay / BIN_DELAY) - profile.bins / 2;
}

@inline
export function echoAt(bin: i32): f32 {
  return floatAt(ECHOES, bin & (profile.bins - 1));
}

/** The power of the echoes in the bins `from` up to `to`. */
export function powerBetween(from: i32, to: i32): f64 {
  let sum: f64 = 0;
  for (let bin = min(from, to); bin < max(from, to); bin++) sum += echoAt(bin);
  return sum;
}

/** The power that a window starting at this delay would take from the symbols before and after. */
function spillAt(window: f64, earliest: i32, latest: i32): f64 {
  let spill: f64 = 0;
  for (let bin = earliest; bin <= latest; bin++) {
    const late = window - <f64>bin * BIN_DELAY;
    spill += <f64>echoAt(bin) * max(0, max(late, -late - <f64>timing.guard));
  }
  return spill;
}

/** Where to start the FFT window: with room to both sides if the echoes fit the guard, or else where least is spilt. */
export function bestWindow(firstBin: i32): f64 {
  let earliest = firstBin;
  let latest = firstBin + profile.bins - 1;
  while (earliest <= latest && !(echoAt(earliest) > profile.doubtful)) earliest++;
  if (earliest > latest) return timing.window;
  while (!(echoAt(latest) > profile.doubtful)) latest--;

  let low = <f64>earliest * BIN_DELAY;
  let high = <f64>latest * BIN_DELAY - <f64>timing.guard;
  while (high - low > 0.25) {
    const third = (high - low) / 3;
    if (spillAt(low + third, earliest, latest) < spillAt(high - third, earliest, latest)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}
