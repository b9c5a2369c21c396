// Fits the channel filter and the FFT window to the delay profile, every few symbols.

import { allocate } from "../../common/memory";
import { bytes, floatAt, Planes, setFloat } from "../../dsp/planes";
import { controlCount } from "./carriers";
import { interpolateInFrequency, channel } from "./channel";
import { distanceFromEstimate } from "./controls";
import { bestWindow, findEchoes, firstBinAround, measureProfile, powerBetween, profile } from "./profile";
import { timing } from "./symbols";
import { designWeights } from "./wiener";

/** In symbols. Pilots any closer together in time would tell nothing new. */
const MEASURE_EVERY: i32 = 4;
const DESIGN_EVERY: i32 = 16;
const YOUNG_TRANSFORMS: i32 = 4;

/** The other ways to unroll the profile start this share of its circle earlier and later. */
const RIVAL_SHIFT: f64 = 0.3;
/** A rival is tried if it would move this share of the power, and wins by leaving this share of the distance. */
const RIVAL_POWER: f64 = 0.003;
const RIVAL_MARGIN: f64 = 0.6;
const RIVAL_EVIDENCE: f32 = 12;
const RIVAL_MEMORY: f32 = 0.75;

/** For each of the two rivals: its distance, the distance of the present way, and the carriers behind both. */
const TRIALS: usize = allocate(bytes(2 * 3));
let symbols: i32 = 0;

export function restartAdapting(): void {
  symbols = 0;
  profile.transforms = 0;
  memory.fill(TRIALS, 0, bytes(2 * 3));
}

function distanceWith(firstBin: i32, symbol: Planes): f32 {
  designWeights(firstBin);
  interpolateInFrequency();
  return <f32>distanceFromEstimate(symbol, channel);
}

function addToTrial(index: i32, value: f32): f32 {
  const sum = floatAt(TRIALS, index) * RIVAL_MEMORY + value;
  setFloat(TRIALS, index, sum);
  return sum;
}

/**
 * With a guard of a quarter, a late echo and an early one can look alike on the pilots. They differ on the carriers
 * between, so each reading of the profile is tried on the TMCC and AC.
 */
function resolveAliases(firstBin: i32, symbol: Planes): i32 {
  let present: f32 = -1;
  let winner = firstBin;
  let bestShare = RIVAL_MARGIN;
  for (let side = 0; side < 2; side++) {
    const rival = firstBin + (2 * side - 1) * <i32>(RIVAL_SHIFT * <f64>profile.bins);
    if (powerBetween(firstBin, rival) < RIVAL_POWER * profile.signal) continue;
    if (present < 0) present = distanceWith(firstBin, symbol);
    const share = <f64>(addToTrial(3 * side, distanceWith(rival, symbol)) / addToTrial(3 * side + 1, present));
    const evidence = floatAt(TRIALS, 3 * side + 2) + <f32>controlCount;
    setFloat(TRIALS, 3 * side + 2, evidence);
    if (evidence < RIVAL_EVIDENCE || !(share < bestShare)) continue;
    bestShare = share;
    winner = rival;
  }
  if (winner !== firstBin) memory.fill(TRIALS, 0, bytes(2 * 3));
  return winner;
}

/** Call it for each symbol whose comb can be trusted, before the channel is estimated. */
export function adaptToEchoes(symbol: Planes): void {
  const due = symbols++ % DESIGN_EVERY;
  if (due % MEASURE_EVERY !== 0) return;
  measureProfile();
  if (due !== 0 && profile.transforms > YOUNG_TRANSFORMS) return;
  findEchoes();
  let firstBin = firstBinAround(timing.window + <f64>timing.guard / 2);
  if (timing.guard * 4 === timing.size) firstBin = resolveAliases(firstBin, symbol);
  designWeights(firstBin);
  const limit = <f64>timing.size / 4;
  timing.window += max(-limit, min(bestWindow(firstBin) - timing.window, limit));
}
