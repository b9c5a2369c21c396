const POLYNOMIAL = 0x04c11db7;

/** ISO/IEC 13818-1 annex A. It is zero over a whole section that is intact. */
export function crc32(bytes: Iterable<number>): number {
  let remainder = -1;
  for (const byte of bytes) {
    remainder ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder < 0 ? POLYNOMIAL : 0);
  }
  return remainder;
}
