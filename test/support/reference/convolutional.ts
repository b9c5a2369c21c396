// The inner code of ARIB STD-B46 clause 3.8, one bit at a time.

import type { CodeRate } from "../../../firmware/signalling/arib/transmission.ts";

/** Table 3-4. */
const PATTERNS: Record<CodeRate, readonly [string, string]> = {
  "1/2": ["1", "1"],
  "2/3": ["10", "11"],
  "3/4": ["101", "110"],
  "5/6": ["10101", "11010"],
  "7/8": ["1000101", "1111010"],
};

const parity = (bits: number): number => (bits ? (bits & 1) ^ parity(bits >> 1) : 0);
/** X and Y for each content of the register, whose newest bit is the highest of seven. */
const OUTPUTS = Array.from({ length: 128 }, (_, register) => [parity(register & 0o171), parity(register & 0o133)]);
const stateAfter = (byte: number) => [0, 1, 2, 3, 4, 5].reduce((state, bit) => (state << 1) | ((byte >> bit) & 1), 0);

/** Whether a rate sends bit number `index` of X1 Y1 X2 Y2 … */
export function isSent(rate: CodeRate, index: number) {
  const pattern = PATTERNS[rate][index & 1];
  return pattern[(index >> 1) % pattern.length] === "1";
}

/** X1 Y1 X2 Y2 … for bytes that follow the byte `before`. */
export function convolve(bytes: Uint8Array, before: number) {
  const bits = new Uint8Array(bytes.length * 16);
  let register = stateAfter(before) << 1;
  for (let step = 0; step < bytes.length * 8; step++) {
    register = (register >> 1) | (((bytes[step >> 3] >> (7 - (step & 7))) & 1) << 6);
    bits[2 * step] = OUTPUTS[register][0];
    bits[2 * step + 1] = OUTPUTS[register][1];
  }
  return bits;
}

/** The most likely bytes, in floating point, of a block that follows the byte `marker` and ends with it. */
export function viterbi(soft: ArrayLike<number>, marker: number) {
  const steps = soft.length / 2;
  const decisions = new Uint8Array(steps * 64);
  let scores = new Float64Array(64).fill(-Infinity);
  let next = new Float64Array(64);
  scores[stateAfter(marker)] = 0;
  for (let step = 0; step < steps; step++) {
    const score = (register: number) =>
      scores[register & 63] - OUTPUTS[register][0] * soft[2 * step] - OUTPUTS[register][1] * soft[2 * step + 1];
    for (let state = 0; state < 64; state++) {
      const [viaZero, viaOne] = [score(2 * state), score(2 * state + 1)];
      const forbidden = step >= steps - 8 && state >> 5 !== ((marker >> (steps - 1 - step)) & 1);
      next[state] = forbidden ? -Infinity : Math.max(viaZero, viaOne);
      decisions[step * 64 + state] = viaOne > viaZero ? 1 : 0;
    }
    [scores, next] = [next, scores];
  }
  const bytes = new Uint8Array(steps / 8);
  for (let step = steps - 1, state = stateAfter(marker); step >= 0; step--) {
    bytes[step >> 3] |= (state >> 5) << (7 - (step & 7));
    state = (2 * state + decisions[step * 64 + state]) & 63;
  }
  return bytes;
}
