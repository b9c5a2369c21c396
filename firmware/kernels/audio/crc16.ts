// The CRC of MPEG audio and AC-3, x^16 + x^15 + x^2 + 1, over the bit reader's frame.
//
// Memory: four tables of 256 u16. Table n holds the remainder of a byte followed by n zero bytes, so that the four
// bytes of a word are looked up side by side.
import { bitsAt } from "../common/bit-reader";

const POLYNOMIAL: u32 = 0x8005;
const TABLE_BYTES = 512;
const TABLES = memory.data(4 * TABLE_BYTES, 16);

for (let table = 0; table < 4; table++) {
  for (let byte = 0; byte < 256; byte++) {
    store<u16>(TABLES + table * TABLE_BYTES + 2 * byte, shiftIn(0, byte << 24, 8 * (table + 1)));
  }
}

/** Takes in the top `count` bits of `word`, one at a time. */
function shiftIn(crc: u32, word: u32, count: i32): u32 {
  let state = (crc << 16) ^ (word & ~((u32.MAX_VALUE >>> 1) >>> (count - 1)));
  for (let bit = 0; bit < count; bit++) state = (state << 1) ^ (state >>> 31 ? POLYNOMIAL << 16 : 0);
  return state >>> 16;
}

/** Carries `crc` on over the bits from position `from` up to `to`. */
export function crc16(crc: u32, from: i32, to: i32): u32 {
  let position = from;
  for (; position + 32 <= to; position += 32) {
    const word = bitsAt(position) ^ (crc << 16);
    crc =
      u32(load<u16>(TABLES + 2 * (word >>> 24), 3 * TABLE_BYTES)) ^
      u32(load<u16>(TABLES + 2 * ((word >>> 16) & 0xff), 2 * TABLE_BYTES)) ^
      u32(load<u16>(TABLES + 2 * ((word >>> 8) & 0xff), TABLE_BYTES)) ^
      u32(load<u16>(TABLES + 2 * (word & 0xff)));
  }
  return position < to ? shiftIn(crc, bitsAt(position), to - position) : crc;
}
