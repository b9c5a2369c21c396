/** A small seeded generator (mulberry32), for bulk test data. */
export function seededRandom(seed: number) {
  let state = seed >>> 0;
  const fraction = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  /** Both ends included. */
  const integer = (low: number, high: number) => low + Math.floor(fraction() * (high - low + 1));
  return {
    fraction,
    integer,
    bytes: (count: number) => Uint8Array.from({ length: count }, () => integer(0, 255)),
    /** Uniform in ±1. */
    floats: (count: number) => Float32Array.from({ length: count }, () => 2 * fraction() - 1),
  };
}
