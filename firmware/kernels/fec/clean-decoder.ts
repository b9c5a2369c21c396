// A short cut past the Viterbi decoder. If the signs of a block's soft bits already form a code word, that path costs
// nothing and no other can beat it. Finding out takes a tenth of the time, and stops at the first wrong bit.
//
// Each step sends X or Y or both, and both depend on the newest bit. So one of them gives that bit, and the other is a
// check. All this is linear, so eight steps are the sum of three table entries: for the state, and for two bytes of signs.

import { allocate } from "../common/memory";
import { isSent } from "./depuncturer";
import { SOFT_BITS_PER_BYTE, STATES, TAPS_X, TAPS_Y } from "./viterbi";

const MAX_PHASES: i32 = 7;
/** An entry has the decoded byte, and above it a bit for each check that fails. */
const ENTRY_BYTES: i32 = sizeof<u16>();
const LATE_SIGNS: i32 = 256 * ENTRY_BYTES;
const BY_STATE: i32 = 2 * LATE_SIGNS;
const PHASE_BYTES: i32 = BY_STATE + STATES * ENTRY_BYTES;

export class CleanDecoder {
  /** A set of tables for each byte, until the bytes and the puncturing pattern are in step again. */
  private readonly tables: usize = allocate(MAX_PHASES * PHASE_BYTES);
  private phases: i32 = 1;

  /** The code rate is `numerator` / (`numerator` + 1). */
  configure(numerator: i32): void {
    this.phases = numerator;
    for (let phase = 0; phase < numerator; phase++) {
      const tables = this.tables + phase * PHASE_BYTES;
      for (let value = 0; value < 256; value++) {
        const entry = tables + value * ENTRY_BYTES;
        store<u16>(entry, decodeByte(numerator, phase, 0, value));
        store<u16>(entry, decodeByte(numerator, phase, 0, value << 8), LATE_SIGNS);
        if (value < STATES) store<u16>(entry, decodeByte(numerator, phase, value, 0), BY_STATE);
      }
    }
  }

  /**
   * Does the work of `decodeBlock` and returns true, unless a sign is wrong.
   * `position` is the number of bytes from the start of the puncturing pattern to the block.
   */
  decode(softBits: usize, bytes: i32, marker: i32, output: usize, position: i32): bool {
    const firstTables = this.tables;
    const lastTables = firstTables + (this.phases - 1) * PHASE_BYTES;
    let tables = firstTables + (position % this.phases) * PHASE_BYTES;
    let decoded = marker;
    const end = output + bytes;
    do {
      const signs = i8x16.bitmask(v128.load(softBits));
      const early = <i32>load<u16>(tables + (signs & 0xff) * ENTRY_BYTES);
      const late = <i32>load<u16>(tables + (signs >> 8) * ENTRY_BYTES, LATE_SIGNS);
      decoded = early ^ late ^ load<u16>(tables + (decoded & (STATES - 1)) * ENTRY_BYTES, BY_STATE);
      if (decoded > 0xff) return false;
      store<u8>(output, decoded);
      tables = select(firstTables, tables + PHASE_BYTES, tables === lastTables);
      softBits += SOFT_BITS_PER_BYTE;
    } while (++output < end);
    return decoded === marker;
  }
}

/** `signs` has X1 Y1 X2 Y2 … from its lowest bit. */
function decodeByte(numerator: i32, phase: i32, state: i32, signs: i32): i32 {
  let failures = 0;
  for (let index = 0; index < SOFT_BITS_PER_BYTE; index += 2) {
    state <<= 1;
    const byX = ((signs >> index) ^ popcnt(state & TAPS_X)) & 1;
    const byY = ((signs >> (index + 1)) ^ popcnt(state & TAPS_Y)) & 1;
    const hasX = isSent(numerator, phase * SOFT_BITS_PER_BYTE + index);
    const hasY = isSent(numerator, phase * SOFT_BITS_PER_BYTE + index + 1);
    state |= hasX ? byX : byY;
    failures = (failures << 1) | (hasX && hasY ? byX ^ byY : 0);
  }
  return (failures << 8) | (state & 0xff);
}
