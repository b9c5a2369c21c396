// dynamic_range_info(), which a fill element may hold: ISO/IEC 14496-3 clause 4.4.2.7.
import { BitReader } from "../../signalling/bit-reader.ts";
import type { Levels } from "./decoder.ts";

const REFERENCE_STEP_DB = 0.25;
const STEPS_PER_DOUBLING = 24;

/** Takes a whole extension_payload(). Gains for some bands or channels alone are passed over. */
export function readDynamicRange(payload: Uint8Array): Levels | undefined {
  const reader = new BitReader(payload).skip(4); // extension_type
  if (reader.flag()) reader.skip(8); // pce_instance_tag
  let excluded = 0;
  while (reader.flag()) excluded |= reader.bits(7);
  let bands = 1;
  if (reader.flag()) {
    bands += reader.bits(4);
    reader.skip(4 + 8 * bands); // drc_interpolation_scheme, drc_band_top
  }
  const progRefLevel = reader.flag() ? reader.bits(8) >> 1 : undefined;
  const steps = (reader.flag() ? -1 : 1) * reader.bits(7);
  if (reader.overrun) return undefined;
  return {
    dialogueDb: progRefLevel === undefined ? undefined : -REFERENCE_STEP_DB * progRefLevel,
    rangeGain: bands === 1 && excluded === 0 ? 2 ** (steps / STEPS_PER_DOUBLING) : undefined,
  };
}
