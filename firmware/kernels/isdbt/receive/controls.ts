// The TMCC, AC and continual-pilot carriers, which are read differentially and so need no channel estimate.

import { floatAt, Planes } from "../../dsp/planes";
import { PILOT_AMPLITUDE, Role } from "../layout";
import { controlAt, controlCount, layout } from "./carriers";
import { noteChange } from "./drift";

class Controls {
  /** The soft TMCC bit of the last symbol, from all its carriers: positive for 0. */
  tmcc: f32 = 0;
  /** The power of the noise on one carrier. */
  noise: f64 = 0;
  /** 0 when the carriers keep exactly to their axis, and about 1 for noise. */
  misfit: f64 = 1;
}

export const controls = new Controls();

export function readControls(symbol: Planes, previous: Planes): void {
  const centre = layout.carriers / 2;
  let tmcc: f32 = 0;
  let across: f64 = 0;
  let squares: f64 = 0;
  let sizes: f64 = 0;
  for (let index = 0; index < controlCount; index++) {
    const carrier = controlAt(index);
    const nowRe = floatAt(symbol.re, carrier);
    const nowIm = floatAt(symbol.im, carrier);
    const thenRe = floatAt(previous.re, carrier);
    const thenIm = floatAt(previous.im, carrier);
    const re = nowRe * thenRe + nowIm * thenIm;
    const im = nowIm * thenRe - nowRe * thenIm;
    if (layout.roleOf(carrier) === Role.Tmcc) tmcc += re;
    noteChange(carrier - centre, 1, re, re < 0 ? -im : im);
    across += im * im;
    squares += re * re + im * im;
    sizes += sqrt(re * re + im * im);
  }
  controls.tmcc = tmcc;
  controls.noise = sizes > 0 ? across / sizes : 0;
  controls.misfit = squares > 0 ? (2 * across) / squares : 1;
}

/** How far these carriers are from what a channel estimate predicts. Most lie between the pilots, so they test it. */
export function distanceFromEstimate(symbol: Planes, channel: Planes): f64 {
  let distance: f64 = 0;
  for (let index = 0; index < controlCount; index++) {
    const carrier = controlAt(index);
    if (layout.isDifferential(carrier / layout.segmentCarriers)) continue;
    const re = floatAt(symbol.re, carrier);
    const im = floatAt(symbol.im, carrier);
    const expectedRe = PILOT_AMPLITUDE * floatAt(channel.re, carrier);
    const expectedIm = PILOT_AMPLITUDE * floatAt(channel.im, carrier);
    distance +=
      re * re +
      im * im +
      expectedRe * expectedRe +
      expectedIm * expectedIm -
      2 * abs(re * expectedRe + im * expectedIm);
  }
  return distance;
}
