// Receives symbol after symbol, once acquisition has set the timing.

import { allocate } from "../../common/memory";
import { bytes, Planes } from "../../dsp/planes";
import { packCells } from "../cells";
import { MAX_CARRIERS, PILOT_PHASES } from "../layout";
import { adaptToEchoes, restartAdapting } from "./adapt";
import { combineCarriers, forgetPowers } from "./auxiliary";
import { bandCount, bands, controlCount, layout, listCarriers, widest } from "./carriers";
import { channel, interpolateInFrequency } from "./channel";
import { controls, readControls } from "./controls";
import { detectDifferences, resetDifferences } from "./differential";
import { forgetChanges, resetDrift, steer } from "./drift";
import { equalise } from "./equalise";
import { adaptToGuard, resetGuardTiming } from "./guard-timing";
import { discountTones, fit, fitPilots, hasLeapt, resetNoise, settleNoise, standsOut } from "./noise";
import { holdPilots, interpolateInTime, LOOKAHEAD, resetPilots, takePilots } from "./pilots";
import { profile, resetProfile } from "./profile";
import { measureStillness, resetStillness } from "./stillness";
import { symbolReady, takeSymbol, timing } from "./symbols";

export const enum Outcome {
  /** More samples must be fed first. */
  Starved,
  Received,
  /** The symbol is mostly noise, or is not where it is thought to be. No cells were written. */
  Doubtful,
}

/** Trust ends when the pilots are 3 dB below the noise. Noise alone can nearly do that, so it returns only at 0 dB. */
const DOUBTFUL_MISFIT: f64 = 0.67;
const TRUSTED_MISFIT: f64 = 0.5;
/** After lost samples the pilots can still half fit, at a false delay. This misfit with a leap in noise gives it away. */
const SUSPECT_MISFIT: f64 = 0.08;
/** The misfit is judged on about this many carriers. */
const MISFIT_CARRIERS: f64 = 100;
/** Noise that stands out for this many symbols is taken for new echoes, or for a few lost samples. */
const CHANGE_SYMBOLS: i32 = 6;
/** On a still channel, this much of the reference for DQPSK comes from before the last symbol. */
const REMEMBERED_SHARE: f32 = 0.5;

/** The symbol being worked on, the one before it, and those after it whose pilots it needs. */
const HISTORY: i32 = LOOKAHEAD + 2;
const history = new StaticArray<Planes>(HISTORY);
for (let index = 0; index < HISTORY; index++) history[index] = new Planes(MAX_CARRIERS);
/** Real parts, imaginary parts and weights, before they are packed. */
const PLANES: usize = allocate(bytes(3 * MAX_CARRIERS));

let newest: i32 = 0;
/** How many symbols have been taken beyond the last that was finished. */
let ahead: i32 = 0;
let coasted: i32 = 0;
/** The pilot phase of the next symbol to be taken. */
let phase: i32 = 0;
let misfit: f64 = 0;
let misfitSymbols: f64 = 0;
let trusted: bool = true;
/** Cells were written for the symbol before this one. */
let unbroken: bool = false;
let noisySymbols: i32 = 0;

@inline
function symbolBack(age: i32): Planes {
  return history[(newest + HISTORY - age) % HISTORY];
}

/** Call it after `setTiming`, and again when the segments change their modulation. It forgets the channel. */
export function setLayout(mode: i32, segments: i32, differentialMask: u32, pilotPlace: i32): void {
  listCarriers(mode, segments, differentialMask, pilotPlace);
  resetPilots();
  resetProfile();
  restartAdapting();
  resetGuardTiming();
  resetNoise();
  resetDifferences();
  resetStillness();
  forgetPowers();
  unbroken = false;
  trusted = true;
  // The symbols that wait for their turn were taken under the old layout.
  for (let age = min(ahead + 1, PILOT_PHASES) - 1; age >= 0; age--)
    takePilots(symbolBack(age), (phase - 1 - age) & LOOKAHEAD);
}

/** Goes to the symbol at `position`, whose number in its frame is `symbol`, keeping what is known of the channel. */
export function seek(position: f64, symbol: i32): void {
  timing.position = position;
  phase = symbol % PILOT_PHASES;
  ahead = coasted = 0;
  misfitSymbols = 0;
  trusted = unbroken = false;
  noisySymbols = 0;
  resetPilots();
  forgetChanges();
  symbolBack(0).clear(MAX_CARRIERS);
}

export function startTracking(): void {
  resetDrift();
}

function take(): void {
  newest = (newest + 1) % HISTORY;
  takeSymbol(symbolBack(0), layout.carriers);
}

/** Reads the control carriers of one symbol and no more, which needs no knowledge of the frame. */
export function listen(): Outcome {
  if (!symbolReady(0)) return Outcome.Starved;
  take();
  readControls(symbolBack(0), symbolBack(1));
  steer();
  return Outcome.Received;
}

/**
 * The same for one segment and without end: the guard interval keeps the window in place, and the AC is read too.
 * For the `last` symbol of a source it does not wait for the samples that the guard interval would need.
 */
export function overhear(steering: bool, last: bool): Outcome {
  if (!symbolReady(last ? 0 : timing.guard)) return Outcome.Starved;
  if (steering && !last) adaptToGuard();
  take();
  combineCarriers(symbolBack(0), symbolBack(1));
  if (steering) steer();
  else forgetChanges();
  return Outcome.Received;
}

function estimateChannel(symbol: Planes): void {
  interpolateInTime((phase - 1) & LOOKAHEAD);
  if (trusted || profile.transforms === 0) adaptToEchoes(symbol);
  interpolateInFrequency();
  fitPilots(phase);
  noisySymbols = standsOut(fit.noise, fit.pilots) ? noisySymbols + 1 : 0;
  if (noisySymbols === CHANGE_SYMBOLS && trusted) restartAdapting();
}

function writeCells(symbol: Planes, noise: f32, cells: usize): void {
  const planeBytes = bytes(layout.carriers);
  const previous = symbolBack(LOOKAHEAD + 1);
  const remembering = unbroken && layout.differentialMask !== 0;
  const share = remembering ? REMEMBERED_SHARE * measureStillness(previous, symbol, symbolBack(LOOKAHEAD - 1)) : <f32>0;
  unbroken = true;
  for (let index = 0; index < bandCount; index++) {
    const band = bands[index];
    if (band.differential)
      detectDifferences(symbol, previous, share, noise, band.first, band.count, PLANES, planeBytes);
    else equalise(symbol, channel, fit.gainRe, fit.gainIm, noise, band.first, band.count, PLANES, planeBytes);
  }
  discountTones(PLANES + 2 * planeBytes);
  packCells(PLANES, layout.carriers, cells);
}

/** Finishes the next symbol, and writes its cells as a `SymbolBatch` holds them. */
export function receive(cells: usize): Outcome {
  const coherent = widest.count > 0;
  for (; ahead <= LOOKAHEAD; ahead++) {
    if (!symbolReady(coherent ? 0 : 2 * timing.guard)) return Outcome.Starved;
    if (!coherent && trusted) adaptToGuard();
    take();
    takePilots(symbolBack(0), phase);
    phase = (phase + 1) % PILOT_PHASES;
  }
  ahead--;
  const symbol = symbolBack(LOOKAHEAD);
  readControls(symbol, symbolBack(LOOKAHEAD + 1));
  if (coherent) estimateChannel(symbol);

  const witnesses = coherent ? fit.pilots : controlCount;
  const noise = coherent ? fit.noise : controls.noise;
  const share = max(1 / ++misfitSymbols, min(1, <f64>witnesses / MISFIT_CARRIERS));
  misfit += ((coherent ? fit.misfit : controls.misfit) - misfit) * share;
  trusted = hasLeapt(noise)
    ? trusted && misfit <= SUSPECT_MISFIT
    : misfit <= (trusted ? DOUBTFUL_MISFIT : TRUSTED_MISFIT);
  if (!trusted) {
    unbroken = false;
    forgetChanges();
    return Outcome.Doubtful;
  }
  steer();
  writeCells(symbol, <f32>settleNoise(noise, witnesses), cells);
  return Outcome.Received;
}

/** At the end of the source, lets one more waiting symbol be finished without the pilots after it. False if none waits. */
export function coast(): bool {
  if (ahead !== LOOKAHEAD || coasted === LOOKAHEAD) return false;
  coasted++;
  ahead++;
  newest = (newest + 1) % HISTORY;
  timing.position += <f64>(timing.size + timing.guard) * timing.step;
  holdPilots(phase);
  phase = (phase + 1) % PILOT_PHASES;
  return true;
}

/** The soft TMCC bit of the symbol that was last listened to or finished. */
export function tmccBit(): f32 {
  return controls.tmcc;
}

/** The share of the known carriers' power that was noise, lately. */
export function currentMisfit(): f64 {
  return misfit;
}

/** The source's position of the next symbol to be finished. */
export function nextPosition(): f64 {
  return timing.position - <f64>(ahead * (timing.size + timing.guard)) * timing.step;
}
