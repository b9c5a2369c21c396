// The demodulator's channel estimation and equalisation on their own, for tests against plain references.

import { allocate } from "../../common/memory";
import { bytes, Planes } from "../../dsp/planes";
import { MAX_CARRIERS } from "../layout";
import { channel } from "./channel";
import { remembered } from "./differential";
import { comb } from "./pilots";
import { weights } from "./wiener";

export { listCarriers, PILOT_SIGNS } from "./carriers";
export { interpolateInFrequency } from "./channel";
export { detectDifferences, STRENGTHS } from "./differential";
export { equalise } from "./equalise";
export { interpolateInTime, resetPilots, takePilots } from "./pilots";
export { MEASURED, measureProfile, resetProfile } from "./profile";
export { setTiming } from "./symbols";

/** Each is the address of a `Planes`, which holds the addresses of its two planes. */
export const SYMBOL: usize = changetype<usize>(new Planes(MAX_CARRIERS));
export const PREVIOUS: usize = changetype<usize>(new Planes(MAX_CARRIERS));
export const COMB: usize = changetype<usize>(comb);
export const CHANNEL: usize = changetype<usize>(channel);
export const REMEMBERED: usize = changetype<usize>(remembered);
export const WEIGHTS: usize = changetype<usize>(weights);

export const CELLS: usize = allocate(bytes(3 * MAX_CARRIERS));
