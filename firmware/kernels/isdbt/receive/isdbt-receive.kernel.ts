// The ISDB-T demodulator, from a source's samples to equalised cells. The host feeds it blocks of samples and takes it
// through the steps: guard-search.ts, carrier-search.ts, then tracker.ts. Set-up calls may grow the memory.

import { allocate } from "../../common/memory";
import { bytes, floatAt, setFloat } from "../../dsp/planes";
import { MAX_CARRIERS } from "../layout";
import { soft } from "./auxiliary";
import { widest } from "./carriers";
import { firstBinAround, MEASURED, profile } from "./profile";
import { timing } from "./symbols";

export { BLOCK_SAMPLES, feed, RAW_SAMPLES, restartSamples, setFilter } from "../../dsp/sample-window";
export {
  foundClockError,
  looksDifferential,
  refineShift,
  scoreShift,
  startCarrierSearch,
  watchCarriers,
} from "./carrier-search";
export { foundFraction, foundWindow, gather, scoreGuard, startGathering } from "./guard-search";
export { guardHolds } from "./guard-timing";
export { setTiming } from "./symbols";
export {
  coast,
  currentMisfit,
  listen,
  nextPosition,
  overhear,
  receive,
  seek,
  setLayout,
  startTracking,
  tmccBit,
} from "./tracker";

/** Room for the cells of this many of the widest symbols. */
export const BATCH_SYMBOLS: i32 = 17;
export const CELLS: usize = allocate(bytes(BATCH_SYMBOLS * MAX_CARRIERS));

/** The soft bits of the symbol that was last overheard. */
export function combinedTmcc(): f32 {
  return soft.tmcc;
}

export function combinedAuxiliary(): f32 {
  return soft.auxiliary;
}

export function currentStep(): f64 {
  return timing.step;
}

/** In carriers. */
export function currentFrequency(): f64 {
  return timing.frequency;
}

/** Where the FFT window starts, in samples from a symbol's position. */
export function currentWindow(): f64 {
  return timing.window;
}

const MAX_RESPONSE_POINTS: i32 = 256;
export const RESPONSE: usize = allocate(bytes(MAX_RESPONSE_POINTS));

/**
 * Writes the delay profile to `RESPONSE`, earliest first, over a third of the useful length with the guard interval in
 * its middle. Each point is the strongest of the bins that it stands for. Returns how many there are.
 */
export function writeResponse(): i32 {
  if (widest.count === 0 || profile.transforms === 0) return 0;
  const points = min(profile.bins, MAX_RESPONSE_POINTS);
  const firstBin = firstBinAround(timing.window + <f64>timing.guard / 2);
  memory.fill(RESPONSE, 0, bytes(points));
  for (let bin = 0; bin < profile.bins; bin++) {
    const point = (bin * points) / profile.bins;
    setFloat(RESPONSE, point, max(floatAt(RESPONSE, point), floatAt(MEASURED, (firstBin + bin) & (profile.bins - 1))));
  }
  return points;
}
