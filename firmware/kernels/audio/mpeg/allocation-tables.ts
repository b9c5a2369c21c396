// The Layer II allocation tables: B.2a to B.2d of ISO/IEC 11172-3 (numbered 0 to 3 here) and B.1 of ISO/IEC 13818-3 (4).
import { readBits } from "../../common/bit-reader";

// Each distinct row of the tables: nbal, then the number of quantiser steps for allocations 1 and up.
// prettier-ignore
const WIDE_LOW = memory.data<u16>([4, 3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767, 65535]);
const WIDE_MIDDLE = memory.data<u16>([4, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65535]);
const WIDE_HIGH = memory.data<u16>([3, 3, 5, 7, 9, 15, 31, 65535]);
const WIDE_TOP = memory.data<u16>([2, 3, 5, 65535]);
const NARROW_LOW = memory.data<u16>([4, 3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767]);
const NARROW_HIGH = memory.data<u16>([3, 3, 5, 9, 15, 31, 63, 127]);
const HALF_RATE_LOW = memory.data<u16>([4, 3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383]);
const HALF_RATE_TOP = memory.data<u16>([2, 3, 5, 9]);

const SUBBAND_LIMITS = memory.data<u8>([27, 30, 8, 12, 30]);
const FIRST_NARROW_TABLE = 2;
const HALF_RATE_TABLE = 4;

/** sblimit: how many subbands the table has. */
export function subbandLimit(table: i32): i32 {
  return load<u8>(SUBBAND_LIMITS + table);
}

function rowOf(table: i32, subband: i32): usize {
  if (table === HALF_RATE_TABLE) return subband < 4 ? HALF_RATE_LOW : subband < 11 ? NARROW_HIGH : HALF_RATE_TOP;
  if (table >= FIRST_NARROW_TABLE) return subband < 2 ? NARROW_LOW : NARROW_HIGH;
  return subband < 3 ? WIDE_LOW : subband < 11 ? WIDE_MIDDLE : subband < 23 ? WIDE_HIGH : WIDE_TOP;
}

/** Reads a subband's allocation, and returns its number of quantiser steps: 0 for none. */
export function readSteps(table: i32, subband: i32): i32 {
  const row = rowOf(table, subband);
  const allocation = readBits(load<u16>(row));
  return allocation === 0 ? 0 : load<u16>(row + 2 * allocation);
}
