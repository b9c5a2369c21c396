// Look-up tables, indexed by the next bits of the stream and built from the standard's code lists at set-up.
// They lie at fixed addresses, which the compiler folds into the loads.
import { peekBits, skipBits } from "./bits";
import {
  ADDRESS_INCREMENT_CODES,
  B_TYPE_CODES,
  B_TYPES,
  BLOCK_PATTERN_CODES,
  CHROMA_DC_SIZE_CODES,
  ESCAPE_CODE,
  I_TYPE_CODES,
  I_TYPES,
  LEVELS_BY_RUN,
  LUMA_DC_SIZE_CODES,
  MOTION_CODES,
  P_TYPE_CODES,
  P_TYPES,
  TABLE_ONE_CODES,
  TABLE_ONE_END_OF_BLOCK,
  TABLE_ZERO_CODES,
  TABLE_ZERO_END_OF_BLOCK,
} from "./code-tables";

// A plain table has two bytes an entry: the length of the code, and its value or NO_CODE.
export const NO_CODE = -1;
export const ADDRESS_BITS = 11;
export const TYPE_BITS = 6;
export const PATTERN_BITS = 9;
export const MOTION_BITS = 10;
export const DC_SIZE_BITS = 10;
export const ADDRESS_TABLE = memory.data(2 << ADDRESS_BITS);
export const I_TYPE_TABLE = memory.data(2 << TYPE_BITS);
export const P_TYPE_TABLE = memory.data(2 << TYPE_BITS);
export const B_TYPE_TABLE = memory.data(2 << TYPE_BITS);
export const PATTERN_TABLE = memory.data(2 << PATTERN_BITS);
export const MOTION_TABLE = memory.data(2 << MOTION_BITS);
export const LUMA_DC_SIZE_TABLE = memory.data(2 << DC_SIZE_BITS);
export const CHROMA_DC_SIZE_TABLE = memory.data(2 << DC_SIZE_BITS);

// A coefficient table has four bytes an entry, at these offsets.
/** Bits to skip, the sign included. */
export const ENTRY_LENGTH = 0;
/** The run plus one, or one of the marks below. */
export const ENTRY_ADVANCE = 1;
export const ENTRY_LEVEL = 2;
/** 0 or -1. */
export const ENTRY_SIGN = 3;

// Each mark carries the scan position past the end of the block, so one comparison finds them all and overruns too.
export const END_OF_BLOCK = 65;
export const ESCAPE = 66;
export const LONG_CODE = 67;
const INVALID = 68;

export const SHORT_BITS = 11;
/** Codes that are too long for the short tables start with this many zeros, and are the same in both. */
export const LONG_PREFIX_BITS = 7;
export const LONG_BITS = 10;
export const COEFFICIENT_TABLE_ZERO = memory.data(4 << SHORT_BITS, 64);
export const COEFFICIENT_TABLE_ONE = memory.data(4 << SHORT_BITS, 64);
export const LONG_CODE_TABLE = memory.data(4 << LONG_BITS, 64);

/** Reads one code of a plain table. */
@inline
export function readCode(table: usize, indexBits: i32): i32 {
  const entry = table + (peekBits(indexBits) << 1);
  skipBits(load<u8>(entry));
  return load<i8>(entry, 1);
}

/** Stores `entry` at every index that starts with `code`. */
function fill<Entry>(table: usize, indexBits: i32, code: string, entry: Entry): void {
  const freeBits = indexBits - code.length;
  let prefix = 0;
  for (let digit = 0; digit < code.length; digit++) prefix = (prefix << 1) | (code.charCodeAt(digit) & 1);
  for (let index = prefix << freeBits; index < (prefix + 1) << freeBits; index++) {
    store<Entry>(table + index * sizeof<Entry>(), entry);
  }
}

/** Without `values`, a code stands for its place in the list. */
function buildPlain(table: usize, indexBits: i32, codes: string[], values: i32[] | null = null): void {
  fill<i16>(table, indexBits, "", i16(NO_CODE << 8));
  for (let place = 0; place < codes.length; place++) {
    const value = values ? values[place] : place;
    fill<i16>(table, indexBits, codes[place], i16((value << 8) | codes[place].length));
  }
}

function coefficientEntry(length: i32, advance: i32, level: i32 = 0, sign: i32 = 0): i32 {
  return (
    (length << (8 * ENTRY_LENGTH)) |
    (advance << (8 * ENTRY_ADVANCE)) |
    (level << (8 * ENTRY_LEVEL)) |
    (sign << (8 * ENTRY_SIGN))
  );
}

function addCoefficient(table: usize, code: string, run: i32, level: i32, sign: i32): void {
  const entry = coefficientEntry(code.length, run + 1, level, sign);
  if (code.length <= SHORT_BITS) fill<i32>(table, SHORT_BITS, code, entry);
  else fill<i32>(LONG_CODE_TABLE, LONG_BITS, code.substring(LONG_PREFIX_BITS), entry);
}

function buildCoefficients(table: usize, codes: string[], endOfBlock: string): void {
  fill<i32>(table, SHORT_BITS, "", coefficientEntry(0, INVALID));
  fill<i32>(table, SHORT_BITS, "0".repeat(LONG_PREFIX_BITS), coefficientEntry(0, LONG_CODE));
  fill<i32>(table, SHORT_BITS, endOfBlock, coefficientEntry(endOfBlock.length, END_OF_BLOCK));
  fill<i32>(table, SHORT_BITS, ESCAPE_CODE, coefficientEntry(ESCAPE_CODE.length, ESCAPE));
  for (let run = 0, place = 0; run < LEVELS_BY_RUN.length; run++) {
    for (let level = 1; level <= LEVELS_BY_RUN[run]; level++, place++) {
      addCoefficient(table, codes[place] + "0", run, level, 0);
      addCoefficient(table, codes[place] + "1", run, level, -1);
    }
  }
}

buildPlain(ADDRESS_TABLE, ADDRESS_BITS, ADDRESS_INCREMENT_CODES);
buildPlain(I_TYPE_TABLE, TYPE_BITS, I_TYPE_CODES, I_TYPES);
buildPlain(P_TYPE_TABLE, TYPE_BITS, P_TYPE_CODES, P_TYPES);
buildPlain(B_TYPE_TABLE, TYPE_BITS, B_TYPE_CODES, B_TYPES);
buildPlain(PATTERN_TABLE, PATTERN_BITS, BLOCK_PATTERN_CODES);
buildPlain(MOTION_TABLE, MOTION_BITS, MOTION_CODES);
buildPlain(LUMA_DC_SIZE_TABLE, DC_SIZE_BITS, LUMA_DC_SIZE_CODES);
buildPlain(CHROMA_DC_SIZE_TABLE, DC_SIZE_BITS, CHROMA_DC_SIZE_CODES);
fill<i32>(LONG_CODE_TABLE, LONG_BITS, "", coefficientEntry(0, INVALID));
buildCoefficients(COEFFICIENT_TABLE_ZERO, TABLE_ZERO_CODES, TABLE_ZERO_END_OF_BLOCK);
buildCoefficients(COEFFICIENT_TABLE_ONE, TABLE_ONE_CODES, TABLE_ONE_END_OF_BLOCK);
