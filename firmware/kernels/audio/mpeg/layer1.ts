// Layer I audio data, ISO/IEC 11172-3, 2.4.1.5.
import { bitsOverran, readBits } from "../../common/bit-reader";
import { passesCheck, startFrame, subbandAt } from "./frame";
import { subbandRow, SUBBANDS } from "./synthesis";

const SLOTS = 12;
const FORBIDDEN_ALLOCATION = 15;

/** Reads a frame's subband samples. From subband `bound` up, the channels share them. Returns false if it is damaged. */
export function readLayer1(byteCount: i32, channels: i32, bound: i32): bool {
  startFrame(byteCount);
  let allocation = 0;
  for (let subband = 0; subband < SUBBANDS; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      if (channel === 0 || subband < bound) allocation = readBits(4);
      if (allocation === FORBIDDEN_ALLOCATION) return false;
      subbandAt(channel, subband).steps = allocation === 0 ? 0 : (2 << allocation) - 1;
    }
  }
  if (!passesCheck()) return false;

  for (let subband = 0; subband < SUBBANDS; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      const coding = subbandAt(channel, subband);
      if (coding.steps !== 0) coding.halfStep0 = coding.readHalfStep();
    }
  }
  for (let slot = 0; slot < SLOTS; slot++) readSlot(slot, channels, bound);
  return !bitsOverran();
}

function readSlot(slot: i32, channels: i32, bound: i32): void {
  let code = 0;
  for (let subband = 0; subband < SUBBANDS; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      const coding = subbandAt(channel, subband);
      if (coding.steps === 0) continue;
      if (channel === 0 || subband < bound) code = readBits(popcnt(coding.steps));
      store<f32>(subbandRow(channel, subband) + 4 * slot, coding.requantize(code, coding.halfStep0));
    }
  }
}
