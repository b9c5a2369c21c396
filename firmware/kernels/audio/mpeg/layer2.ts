// Layer II audio data, ISO/IEC 11172-3, 2.4.1.6.
import { bitsOverran, readBits } from "../../common/bit-reader";
import { readSteps, subbandLimit } from "./allocation-tables";
import { passesCheck, startFrame, Subband, subbandAt } from "./frame";
import { subbandRow } from "./synthesis";

const GRANULES = 12;
const GRANULES_IN_PART = 4;
const GRANULE_BYTES = 3 * 4;

/** scfsi: which thirds of the frame share a scale factor. */
enum Sharing {
  None,
  FirstTwo,
  All,
  LastTwo,
}

/** Reads a frame's subband samples. From subband `bound` up, the channels share them. Returns false if it is damaged. */
export function readLayer2(byteCount: i32, channels: i32, bound: i32, table: i32): bool {
  startFrame(byteCount);
  const limit = subbandLimit(table);
  let steps = 0;
  for (let subband = 0; subband < limit; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      if (channel === 0 || subband < bound) steps = readSteps(table, subband);
      subbandAt(channel, subband).steps = steps;
    }
  }
  for (let subband = 0; subband < limit; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      const coding = subbandAt(channel, subband);
      if (coding.steps !== 0) coding.scfsi = readBits(2);
    }
  }
  if (!passesCheck()) return false;

  for (let subband = 0; subband < limit; subband++) {
    for (let channel = 0; channel < channels; channel++) readScaleFactors(subbandAt(channel, subband));
  }
  for (let granule = 0; granule < GRANULES; granule++) readGranule(granule, channels, bound, limit);
  return !bitsOverran();
}

function readScaleFactors(coding: Subband): void {
  if (coding.steps === 0) return;
  const sharing = coding.scfsi;
  coding.halfStep0 = coding.readHalfStep();
  coding.halfStep1 = sharing === Sharing.FirstTwo || sharing === Sharing.All ? coding.halfStep0 : coding.readHalfStep();
  coding.halfStep2 = sharing === Sharing.LastTwo || sharing === Sharing.All ? coding.halfStep1 : coding.readHalfStep();
}

/** The three digits of a grouped code, lowest first, in 16 bits each. */
@inline
function ungroup(code: u32, steps: u32): u64 {
  return u64(code % steps) | (u64((code / steps) % steps) << 16) | (u64((code / (steps * steps)) % steps) << 32);
}

/** The codes of three successive samples, the first lowest, in 16 bits each. */
@inline
function readCodes(steps: i32): u64 {
  if (steps === 3) return ungroup(readBits(5), 3);
  if (steps === 5) return ungroup(readBits(7), 5);
  if (steps === 9) return ungroup(readBits(10), 9);
  const width = popcnt(steps);
  return u64(readBits(width)) | (u64(readBits(width)) << 16) | (u64(readBits(width)) << 32);
}

function readGranule(granule: i32, channels: i32, bound: i32, limit: i32): void {
  const part = granule / GRANULES_IN_PART;
  let codes: u64 = 0;
  for (let subband = 0; subband < limit; subband++) {
    for (let channel = 0; channel < channels; channel++) {
      const coding = subbandAt(channel, subband);
      if (coding.steps === 0) continue;
      if (channel === 0 || subband < bound) codes = readCodes(coding.steps);
      const halfStep = coding.halfStep(part);
      const target = subbandRow(channel, subband) + granule * GRANULE_BYTES;
      store<f32>(target, coding.requantize(u16(codes), halfStep));
      store<f32>(target, coding.requantize(u16(codes >> 16), halfStep), 4);
      store<f32>(target, coding.requantize(u16(codes >> 32), halfStep), 8);
    }
  }
}
