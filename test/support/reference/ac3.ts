/** baptab of A/52, as the number of addresses that give each bap. */
const BAP_RUNS = [1, 5, 2, 3, 2, 2, 4, 4, 4, 4, 4, 4, 4, 4, 8, 9];
const BAPTAB = BAP_RUNS.flatMap((run, bap) => Array<number>(run).fill(bap));

/** The last step of A/52 section 7.2.2.7, given the mask after its offsets. */
export function referenceBap(mask: number, exponent: number) {
  const psd = 3072 - (exponent << 7);
  return BAPTAB[Math.min(63, Math.max(0, (psd - mask) >> 5))];
}

/** `mantissa` has 31 bits after the point. */
export const referenceCoefficient = (mantissa: number, exponent: number, gain: number) =>
  (gain * mantissa) / 2 ** (31 + exponent);
