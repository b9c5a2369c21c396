// The CRC of MPEG-2 sections (ISO/IEC 13818-1 annex A), eight bytes at a step.

import { allocate } from "../common/memory";

const POLYNOMIAL: u32 = 0x04c11db7;
const STEP: usize = 8;
const TABLE_BYTES: usize = 256 * sizeof<u32>();
/** Table n gives the remainder of a byte that is followed by n bytes of zero. */
const TABLES: usize = buildTables();

function buildTables(): usize {
  const tables = allocate(STEP * TABLE_BYTES);
  for (let byte: u32 = 0; byte < 256; byte++) {
    let remainder = byte << 24;
    for (let table: usize = 0; table < STEP; table++) {
      for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder >>> 31 ? POLYNOMIAL : 0);
      store<u32>(tables + table * TABLE_BYTES + byte * sizeof<u32>(), remainder);
    }
  }
  return tables;
}

@inline
function lookUp(table: usize, byte: u32): u32 {
  return load<u32>(table + (byte & 0xff) * sizeof<u32>());
}

/** The remainder of four bytes, given the table for the last of them. */
@inline
function divideWord(table: usize, word: u32): u32 {
  const upper = lookUp(table + 3 * TABLE_BYTES, word >>> 24) ^ lookUp(table + 2 * TABLE_BYTES, word >>> 16);
  return upper ^ lookUp(table + TABLE_BYTES, word >>> 8) ^ lookUp(table, word);
}

/** Zero over a whole section, its CRC included, if the section is intact. */
export function crc32(data: usize, length: i32): u32 {
  const tables = TABLES;
  const end = data + max(length, 0);
  let remainder: u32 = 0xffffffff;
  for (; data + STEP <= end; data += STEP) {
    const second = divideWord(tables, bswap<u32>(load<u32>(data, 4)));
    remainder = second ^ divideWord(tables + 4 * TABLE_BYTES, remainder ^ bswap<u32>(load<u32>(data)));
  }
  for (; data < end; data++) remainder = (remainder << 8) ^ lookUp(tables, (remainder >>> 24) ^ load<u8>(data));
  return remainder;
}
