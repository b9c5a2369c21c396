// Exponents, A/52 section 7.1.3.
import { readBits } from "../../common/bit-reader";
import { Channel } from "./channel";

const LARGEST_EXPONENT: u32 = 24;
const GROUP_BITS = 7;
const GROUP_CODES: u32 = 125;
const EVERY_BYTE: u32 = 0x01010101;

/**
 * Reads the differences that lead from `exponent` to those of the bins from `from` to the channel's end.
 * Returns false if one is out of range.
 */
export function readExponents(channel: Channel, from: i32, exponent: u32): bool {
  const binsEach = 1 << (channel.exponentStrategy - 1);
  const end = channel.exponents + channel.end;
  for (let target = channel.exponents + from; target < end; target += 3 * binsEach) {
    const group: u32 = readBits(GROUP_BITS);
    const first = exponent + group / 25 - 2;
    const second = first + ((group / 5) % 5) - 2;
    exponent = second + (group % 5) - 2;
    if (group >= GROUP_CODES || max(max(first, second), exponent) > LARGEST_EXPONENT) return false;
    // Each store covers four bins, and the next one overwrites those that were too many.
    store<u32>(target, first * EVERY_BYTE);
    store<u32>(target + binsEach, second * EVERY_BYTE);
    store<u32>(target + 2 * binsEach, exponent * EVERY_BYTE);
  }
  return true;
}
