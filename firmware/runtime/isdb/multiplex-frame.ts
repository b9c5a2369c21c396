// The order of the layers' packets in a multiplex frame, as the model receiver of ARIB STD-B46 clause 3.2.2 gives it.

import {
  packetsPerFrame,
  parseFraction,
  segmentCount,
  SYMBOLS_PER_FRAME,
  type Hierarchy,
  type Ofdm,
} from "../../signalling/arib/transmission.ts";

/** A slot that belongs to no layer, and is not transmitted. */
export const NULL_SLOT = -1;

/** In mode 1. The model receiver's clock is the FFT's. */
const DATA_CARRIERS_PER_SEGMENT = 96;
const WIDE = { fftSize: 2048, slotClocks: 408 };
const ONE_SEGMENT = { fftSize: 256, slotClocks: 816 };
/** Switch S4 follows switch S3 by this many slots, and a multiplex frame starts when it does. */
const OUTPUT_DELAY_SLOTS = 3;

/** The layer (0, 1 or 2, or `NULL_SLOT`) of each packet slot of a multiplex frame. */
export function multiplexFramePattern({ mode, guard }: Pick<Ofdm, "mode" | "guard">, hierarchy: Hierarchy): Int8Array {
  const { fftSize, slotClocks } = segmentCount(hierarchy) === 1 ? ONE_SEGMENT : WIDE;
  // The two TS reproduction sections take turns. Each turn is as long as a frame of mode 1, and all are alike.
  const turns = 1 << (mode - 1);
  const symbolClocks = turns * (fftSize + fftSize / parseFraction(guard).denominator);
  const turnSlots = (SYMBOLS_PER_FRAME * symbolClocks) / slotClocks / turns;

  const arrivals: { layer: number; clock: number }[] = [];
  let firstCarrier = 0;
  hierarchy.layers.forEach((parameters, layer) => {
    const carriers = parameters.segments * DATA_CARRIERS_PER_SEGMENT * turns;
    const packets = packetsPerFrame(mode, parameters);
    for (let packet = 1; packet <= packets / turns; packet++) {
      const lastCell = Math.ceil((packet * carriers * SYMBOLS_PER_FRAME) / packets) - 1;
      const clock = Math.floor(lastCell / carriers) * symbolClocks + firstCarrier + (lastCell % carriers);
      arrivals.push({ layer, clock });
    }
    firstCarrier += carriers;
  });

  const pattern = new Int8Array(turnSlots * turns).fill(NULL_SLOT);
  let slot = -1;
  for (const { layer, clock } of arrivals.sort((one, other) => one.clock - other.clock)) {
    slot = Math.max(slot + 1, Math.floor(clock / slotClocks) + 1 - OUTPUT_DELAY_SLOTS);
    for (let turn = 0; turn < turns; turn++) pattern[turn * turnSlots + slot] = layer;
  }
  return pattern;
}
