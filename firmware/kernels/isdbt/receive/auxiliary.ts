// The AC carriers of segment 0 all send the same bit, so they are added up before it is decided. A strong carrier counts
// for more, as it should in a fade, but one that towers over the rest has a tone on it and is held down.

import { allocate } from "../../common/memory";
import { bytes, floatAt, Planes, setFloat } from "../../dsp/planes";
import { MAX_SEGMENT_CARRIERS, Role } from "../layout";
import { controlAt, controlCount, layout } from "./carriers";
import { noteChange } from "./drift";

/** Echoes seldom lift a carrier's power to more than this many times the geometric mean. */
const LARGEST_PEAK: f32 = 4;
const POWER_SYMBOLS: f32 = 16;
const TINY: f32 = 1e-20;

/** The recent power of each control carrier. */
const POWERS: usize = allocate(bytes(MAX_SEGMENT_CARRIERS));

/** The soft bits of the last symbol: positive for 0. */
class SoftBits {
  tmcc: f32 = 0;
  auxiliary: f32 = 0;
}

export const soft = new SoftBits();

export function forgetPowers(): void {
  memory.fill(POWERS, 0, bytes(MAX_SEGMENT_CARRIERS));
}

/** Returns their geometric mean. */
function followPowers(symbol: Planes): f32 {
  let logSum: f32 = 0;
  for (let index = 0; index < controlCount; index++) {
    const re = floatAt(symbol.re, controlAt(index));
    const im = floatAt(symbol.im, controlAt(index));
    const before = floatAt(POWERS, index);
    const power = before + (re * re + im * im - before) / POWER_SYMBOLS;
    setFloat(POWERS, index, isFinite(power) ? power : 0);
    logSum += Mathf.log(floatAt(POWERS, index) + TINY);
  }
  return Mathf.exp(logSum / <f32>controlCount);
}

/** For a layout of one segment. It sets `soft`, and notes the drift. */
export function combineCarriers(symbol: Planes, previous: Planes): void {
  const ceiling = LARGEST_PEAK * followPowers(symbol);
  soft.tmcc = soft.auxiliary = 0;
  for (let index = 0; index < controlCount; index++) {
    const carrier = controlAt(index);
    const share = min<f32>(1, ceiling / (floatAt(POWERS, index) + TINY));
    const nowRe = floatAt(symbol.re, carrier) * share * share;
    const nowIm = floatAt(symbol.im, carrier) * share * share;
    const re = nowRe * floatAt(previous.re, carrier) + nowIm * floatAt(previous.im, carrier);
    const im = nowIm * floatAt(previous.re, carrier) - nowRe * floatAt(previous.im, carrier);
    const role = layout.roleOf(carrier);
    if (role === Role.Tmcc) soft.tmcc += re;
    else if (role !== Role.ContinualPilot) soft.auxiliary += re;
    noteChange(carrier - layout.carriers / 2, 1, re, re < 0 ? -im : im);
  }
}
