// Channel estimation along time. A carrier that has scattered pilots has one in every fourth symbol, and the channel
// between two of them is taken as a straight line. That needs the next pilot, so the result is three symbols old.

import { bytes, floatAt, Planes, setFloat, storeColumns, towards } from "../../dsp/planes";
import { MAX_CARRIERS, PILOT_AMPLITUDE, PILOT_PHASES, PILOT_STEP } from "../layout";
import { bandCount, bands, layout, PILOT_SIGNS } from "./carriers";
import { noteChange } from "./drift";

/** The carriers from one pilot of a symbol to the next. */
export const PILOT_SPACING: i32 = PILOT_STEP * PILOT_PHASES;
export const LOOKAHEAD: i32 = PILOT_PHASES - 1;

/** A row for each phase. */
const ROW: i32 = MAX_CARRIERS / PILOT_SPACING + 4;
const newer = new Planes(PILOT_PHASES * ROW);
const older = new Planes(PILOT_PHASES * ROW);
/** The channel at every third carrier. */
export const comb = new Planes(PILOT_PHASES * ROW);
let symbolsSeen: i32 = 0;

export function resetPilots(): void {
  symbolsSeen = 0;
}

export function takePilots(symbol: Planes, phase: i32): void {
  const centre = layout.carriers / 2;
  const known = symbolsSeen >= PILOT_PHASES;
  symbolsSeen = min(symbolsSeen + 1, PILOT_PHASES);
  for (let index = 0; index < bandCount; index++) {
    const band = bands[index];
    if (band.differential) continue;
    let cell = phase * ROW + band.first / PILOT_SPACING;
    for (
      let carrier = band.first + phase * PILOT_STEP;
      carrier < band.first + band.count;
      carrier += PILOT_SPACING, cell++
    ) {
      const scale = floatAt(PILOT_SIGNS, carrier) * (1 / PILOT_AMPLITUDE);
      const re = floatAt(symbol.re, carrier) * scale;
      const im = floatAt(symbol.im, carrier) * scale;
      const thenRe = known ? floatAt(newer.re, cell) : re;
      const thenIm = known ? floatAt(newer.im, cell) : im;
      setFloat(older.re, cell, thenRe);
      setFloat(older.im, cell, thenIm);
      setFloat(newer.re, cell, re);
      setFloat(newer.im, cell, im);
      if (known) noteChange(carrier - centre, PILOT_PHASES, re * thenRe + im * thenIm, im * thenRe - re * thenIm);
    }
  }
}

/** In place of a symbol that will not come: the channel is taken to stay as its last pilots of this phase showed it. */
export function holdPilots(phase: i32): void {
  memory.copy(older.re + bytes(phase * ROW), newer.re + bytes(phase * ROW), bytes(ROW));
  memory.copy(older.im + bytes(phase * ROW), newer.im + bytes(phase * ROW), bytes(ROW));
}

@inline
function between(from: usize, to: usize, phase: i32, share: v128): v128 {
  return towards(v128.load(from + bytes(phase * ROW)), v128.load(to + bytes(phase * ROW)), share);
}

/** How much the newer pilot of a phase counts, when the latest symbol was of phase `latest`. */
@inline
function shareOfNewer(phase: i32, latest: i32): v128 {
  return f32x4.splat(<f32>(((latest - phase) & LOOKAHEAD) + 1) / <f32>PILOT_PHASES);
}

function interpolatePlane(from: usize, to: usize, target: usize, latest: i32): void {
  const share0 = shareOfNewer(0, latest);
  const share1 = shareOfNewer(1, latest);
  const share2 = shareOfNewer(2, latest);
  const share3 = shareOfNewer(3, latest);
  const end = bytes(layout.carriers / PILOT_SPACING);
  let at: usize = 0;
  do {
    storeColumns(
      target + 4 * at,
      16,
      between(from + at, to + at, 0, share0),
      between(from + at, to + at, 1, share1),
      between(from + at, to + at, 2, share2),
      between(from + at, to + at, 3, share3),
    );
  } while ((at += 16) < end);
}

/** Fills `comb` for the symbol `LOOKAHEAD` before the latest, which was of phase `latest`. */
export function interpolateInTime(latest: i32): void {
  interpolatePlane(older.re, newer.re, comb.re, latest);
  interpolatePlane(older.im, newer.im, comb.im, latest);
}
