// Compares a symbol's own pilots with the channel estimate. What is left over is the noise, which sets the weights: for
// the symbol as a whole, so that a burst counts for little, and for each pilot, so that an interfering tone does too.

import { allocate } from "../../common/memory";
import { bytes, floatAt, setFloat } from "../../dsp/planes";
import { MAX_CARRIERS, PILOT_AMPLITUDE, PILOT_STEP } from "../layout";
import { bandCount, bands, layout } from "./carriers";
import { channel } from "./channel";
import { comb, PILOT_SPACING } from "./pilots";

/** With fewer pilots, correcting the common phase would add more noise than it takes away. */
const PILOTS_FOR_PHASE: i32 = 100;
/** The mean noise is taken over about this many pilots, and at least a few symbols. */
const NOISE_PILOTS: f64 = 400;
const LEAST_NOISE_SYMBOLS: f64 = 8;
const LEAP: f64 = 8;
/** Noise that falls this far at once is a new level, to which the means would take many frames to come down. */
const FALL: f64 = 1000;
const TONE_MEMORY: f32 = 1.0 / 16;
/** A pilot whose noise stays this far above the mean is near a tone. */
const TONE_LEVEL: f32 = 3;

/** The mean squared error of each value of the comb. */
const PILOT_ERRORS: usize = allocate(bytes(MAX_CARRIERS / PILOT_STEP + 4));

class Fit {
  /** The factor by which this symbol differs from the estimate everywhere: the oscillator's phase noise. */
  gainRe: f32 = 1;
  gainIm: f32 = 0;
  pilots: i32 = 0;
  /** The power of the noise on one carrier. */
  noise: f64 = 0;
  /** The share of the pilots' power that the estimate does not explain. */
  misfit: f64 = 1;
}

export const fit = new Fit();
let meanNoise: f64 = 0;

export function resetNoise(): void {
  meanNoise = 0;
  memory.fill(PILOT_ERRORS, 0, bytes(MAX_CARRIERS / PILOT_STEP));
}

/** Sets `fit`. At the symbol's own phase, `comb` holds its pilots as they came. */
export function fitPilots(phase: i32): void {
  let received: f64 = 0;
  let estimated: f64 = 0;
  let crossRe: f64 = 0;
  let crossIm: f64 = 0;
  let pilots = 0;
  for (let index = 0; index < bandCount; index++) {
    const band = bands[index];
    if (band.differential) continue;
    for (
      let carrier = band.first + phase * PILOT_STEP;
      carrier < band.first + band.count;
      carrier += PILOT_SPACING, pilots++
    ) {
      const re = <f64>floatAt(comb.re, carrier / PILOT_STEP);
      const im = <f64>floatAt(comb.im, carrier / PILOT_STEP);
      const channelRe = <f64>floatAt(channel.re, carrier);
      const channelIm = <f64>floatAt(channel.im, carrier);
      received += re * re + im * im;
      estimated += channelRe * channelRe + channelIm * channelIm;
      crossRe += re * channelRe + im * channelIm;
      crossIm += im * channelRe - re * channelIm;
      const error = <f32>((re - channelRe) * (re - channelRe) + (im - channelIm) * (im - channelIm));
      const mean = floatAt(PILOT_ERRORS, carrier / PILOT_STEP);
      // One burst must not mark every pilot for long.
      const limited = min(error, 4 * max(mean, <f32>meanNoise));
      setFloat(PILOT_ERRORS, carrier / PILOT_STEP, mean + (limited - mean) * TONE_MEMORY);
    }
  }
  const corrected = pilots >= PILOTS_FOR_PHASE && estimated > 0;
  const gainRe = corrected ? crossRe / estimated : 1;
  const gainIm = corrected ? crossIm / estimated : 0;
  const left = max(
    0,
    received - 2 * (gainRe * crossRe + gainIm * crossIm) + (gainRe * gainRe + gainIm * gainIm) * estimated,
  );
  fit.gainRe = <f32>gainRe;
  fit.gainIm = <f32>gainIm;
  fit.pilots = pilots;
  fit.noise = (left / <f64>pilots) * PILOT_AMPLITUDE * PILOT_AMPLITUDE;
  fit.misfit = received > 0 ? min(left / received, 1) : 1;
}

/** Whether noise measured on `count` carriers is more than chance above the mean. */
export function standsOut(noise: f64, count: i32): bool {
  return noise > meanNoise * (1.25 + 6 / sqrt(<f64>count));
}

export function hasLeapt(noise: f64): bool {
  return meanNoise > 0 && noise > meanNoise * LEAP;
}

/** The noise to weight a symbol by, from what was measured on `count` of its carriers. */
export function settleNoise(noise: f64, count: i32): f64 {
  if (noise > 0 && noise * FALL < meanNoise) resetNoise();
  const burst = standsOut(noise, count);
  const share = 1 / max(LEAST_NOISE_SYMBOLS, NOISE_PILOTS / <f64>count);
  meanNoise = meanNoise > 0 ? meanNoise + (min(noise, 3 * meanNoise) - meanNoise) * share : noise;
  return burst ? noise : meanNoise;
}

/** Lowers the weights of the carriers around each pilot that is near a tone. */
export function discountTones(weights: usize): void {
  const usual = <f32>meanNoise / (PILOT_AMPLITUDE * PILOT_AMPLITUDE);
  const limit = f32x4.splat(usual * TONE_LEVEL);
  for (let first = 0; first < layout.carriers / PILOT_STEP; first += 4) {
    for (
      let lanes = i32x4.bitmask(f32x4.gt(v128.load(PILOT_ERRORS + bytes(first)), limit));
      lanes;
      lanes &= lanes - 1
    ) {
      const pilot = first + ctz(lanes);
      const factor = usual / floatAt(PILOT_ERRORS, pilot);
      const end = min(pilot * PILOT_STEP + 2, layout.carriers);
      for (let carrier = max(pilot * PILOT_STEP - 1, 0); carrier < end; carrier++)
        setFloat(weights, carrier, floatAt(weights, carrier) * factor);
    }
  }
}
