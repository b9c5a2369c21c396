// The CRC of MPEG-2 sections (ISO/IEC 13818-1 annex A).

import { allocate } from "../common/memory";

const POLYNOMIAL: u32 = 0x04c11db7;
const TABLE: usize = buildTable();

function buildTable(): usize {
  const table = allocate(256 * sizeof<u32>());
  for (let byte: u32 = 0; byte < 256; byte++) {
    let remainder = byte << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder >>> 31 ? POLYNOMIAL : 0);
    store<u32>(table + byte * sizeof<u32>(), remainder);
  }
  return table;
}

/** Zero over a whole section, its CRC included, if the section is intact. */
export function crc32(data: usize, length: i32): u32 {
  let remainder: u32 = 0xffffffff;
  for (let i = 0; i < length; i++) {
    remainder = (remainder << 8) ^ load<u32>(TABLE + ((remainder >>> 24) ^ load<u8>(data + i)) * sizeof<u32>());
  }
  return remainder;
}
