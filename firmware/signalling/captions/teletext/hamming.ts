// The error protection of teletext: ETSI EN 300 706 clause 8. Bit 0 of a byte is the first to be sent.
import { hasOddParity } from "../parity.ts";

/** The data bits that each of the first three protection bits covers. */
const COVERED = [0b1101, 0b1011, 0b0111];

function encodeNibble(nibble: number): number {
  let word = 0;
  for (let bit = 0; bit < 4; bit++) word |= ((nibble >> bit) & 1) << (2 * bit + 1);
  COVERED.forEach((mask, index) => (word |= hasOddParity(nibble & mask) ? 0 : 1 << (2 * index)));
  return hasOddParity(word) ? word : word | 0x40;
}

const NIBBLES = new Map<number, number>();
for (let nibble = 0; nibble < 16; nibble++) {
  // The ninth of these flips no bit of the byte.
  for (let bit = 0; bit <= 8; bit++) NIBBLES.set((encodeNibble(nibble) ^ (1 << bit)) & 0xff, nibble);
}

/** Hamming 8/4. It mends one wrong bit, and gives undefined for two. */
export const decodeNibble = (byte: number | undefined): number | undefined => NIBBLES.get(byte ?? -1);

const TRIPLET_BITS = 24;
const ALL_CHECKS = 0x1f;

/** Hamming 24/18, likewise. */
export function decodeTriplet([low = 0, middle = 0, high = 0]: Uint8Array): number | undefined {
  let word = low | (middle << 8) | (high << 16);
  let wrongPosition = ALL_CHECKS;
  for (let position = 1; position < TRIPLET_BITS; position++)
    if ((word >> (position - 1)) & 1) wrongPosition ^= position;
  if (wrongPosition !== 0) {
    if (hasOddParity(word) || wrongPosition >= TRIPLET_BITS) return undefined;
    word ^= 1 << (wrongPosition - 1);
  }
  return ((word >> 2) & 1) | (((word >> 4) & 0x7) << 1) | (((word >> 8) & 0x7f) << 4) | (((word >> 16) & 0x7f) << 11);
}
