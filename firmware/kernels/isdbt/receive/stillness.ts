// Tells whether the channel holds still. On the control carriers, noise puts a symbol as far from the one before as from
// the one before that; a moving channel puts it further from the older.

import { floatAt, Planes } from "../../dsp/planes";
import { controlAt, controlCount } from "./carriers";

/** The two distances are means over about this many carriers. */
const CARRIERS: f64 = 2000;
/** Their ratios between which the channel goes from still to moving. */
const STILL: f64 = 1.1;
const MOVING: f64 = 1.35;

let near: f64 = 0;
let far: f64 = 0;

export function resetStillness(): void {
  near = far = 0;
}

function strayFrom(symbol: Planes, earlier: Planes): f64 {
  let sum: f64 = 0;
  for (let index = 0; index < controlCount; index++) {
    const carrier = controlAt(index);
    const across =
      floatAt(symbol.im, carrier) * floatAt(earlier.re, carrier) -
      floatAt(symbol.re, carrier) * floatAt(earlier.im, carrier);
    sum += across * across;
  }
  return sum;
}

/** Takes three symbols in a row. Returns 1 for a still channel, falling to 0 for a moving one. */
export function measureStillness(first: Planes, second: Planes, third: Planes): f32 {
  const kept = max(0.5, 1 - <f64>controlCount / CARRIERS);
  near = near * kept + strayFrom(second, first);
  far = far * kept + strayFrom(third, first);
  return near > 0 ? <f32>max(0, min((MOVING - far / near) / (MOVING - STILL), 1)) : 0;
}
