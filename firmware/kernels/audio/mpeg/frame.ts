// What Layers I and II have in common: the error check and the requantiser (ISO/IEC 11172-3, 2.4.3.1 to 2.4.3.3).
import { bitPosition, bitsAt, readBits, skipBits, startBits } from "../../common/bit-reader";
import { crc16 } from "../crc16";
import { clearSamples, SUBBANDS } from "./synthesis";

const PROTECTION_BIT: u32 = 1 << 16;
/** The CRC covers the header from here on. */
const CHECKED_FROM = 16;
const HEADER_BITS = 32;
const CRC_BITS = 16;
const SCALE_FACTOR_BITS = 6;

/** Table B.1. */
const SCALE_FACTORS = memory.data(4 << SCALE_FACTOR_BITS, 4);
for (let index = 0; index < 1 << SCALE_FACTOR_BITS; index++) {
  store<f32>(SCALE_FACTORS + 4 * index, f32(Math.pow(2, 1 - f64(index) / 3)));
}

/** How one subband of one channel is coded in this frame. */
@unmanaged
export class Subband {
  /** The number of quantiser steps, or 0 if no samples are sent. */
  steps: i32;
  scfsi: i32;
  /** The size of half a step in each third of the frame. Layer I has only the first. */
  halfStep0: f32;
  halfStep1: f32;
  halfStep2: f32;

  @inline
  halfStep(part: i32): f32 {
    return load<f32>(changetype<usize>(this) + 4 * part, offsetof<Subband>("halfStep0"));
  }

  /** Reads a scale factor, and returns the size of half a step under it. */
  @inline
  readHalfStep(): f32 {
    return load<f32>(SCALE_FACTORS + 4 * readBits(SCALE_FACTOR_BITS)) / f32(this.steps);
  }

  /** The steps lie evenly about zero. */
  @inline
  requantize(code: i32, halfStep: f32): f32 {
    const halfSteps: i32 = 2 * code + 1 - this.steps;
    return f32(halfSteps) * halfStep;
  }
}

const SUBBAND_RECORDS = memory.data(2 * SUBBANDS * offsetof<Subband>(), 4);

@inline
export function subbandAt(channel: i32, subband: i32): Subband {
  return changetype<Subband>(SUBBAND_RECORDS + (2 * subband + channel) * offsetof<Subband>());
}

function isProtected(): bool {
  return (bitsAt(0) & PROTECTION_BIT) === 0;
}

/** Silences every subband and moves to the audio data. */
export function startFrame(byteCount: i32): void {
  clearSamples();
  startBits(byteCount);
  skipBits(isProtected() ? HEADER_BITS + CRC_BITS : HEADER_BITS);
}

/** Checks the CRC, if the frame has one, over the header and the audio data read so far. */
export function passesCheck(): bool {
  if (!isProtected()) return true;
  const overHeader = crc16(0xffff, CHECKED_FROM, HEADER_BITS);
  return crc16(overHeader, HEADER_BITS + CRC_BITS, bitPosition()) === bitsAt(HEADER_BITS) >>> (32 - CRC_BITS);
}
