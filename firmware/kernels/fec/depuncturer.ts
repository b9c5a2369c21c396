// Undoes the puncturing of the convolutional code, ARIB STD-B46 table 3-4.

import { allocate } from "../common/memory";
import { PUNCTURED } from "./viterbi";

const LANES: i32 = 16;

/** For the rate n/(n+1), which of X1 Y1 X2 Y2 … are sent, from the highest bit. */
function sentBits(numerator: i32): i32 {
  if (numerator === 1) return 0b11;
  if (numerator === 2) return 0b11_01;
  if (numerator === 3) return 0b11_01_10;
  return numerator === 5 ? 0b11_01_10_01_10 : 0b11_01_01_01_10_01_10;
}

/** Whether the rate n/(n+1) sends bit number `index` of X1 Y1 X2 Y2 …, counted from the start of the pattern. */
export function isSent(numerator: i32, index: i32): bool {
  const period = 2 * numerator;
  return ((sentBits(numerator) >> (period - 1 - (index % period))) & 1) !== 0;
}

/** Spreads as many whole periods of the pattern as fit in a vector with one swizzle. */
export class Depuncturer {
  private readonly sources: usize = allocate(LANES);
  private inputStride: i32 = 0;
  private outputStride: i32 = 0;

  /** The code rate is `numerator` / (`numerator` + 1). */
  configure(numerator: i32): void {
    this.outputStride = LANES - (LANES % (2 * numerator));
    this.inputStride = 0;
    for (let lane = 0; lane < this.outputStride; lane++) {
      store<i8>(this.sources + lane, isSent(numerator, lane) ? this.inputStride++ : PUNCTURED);
    }
  }

  /**
   * Turns `count` soft bits, a multiple of 48, into pairs of X and Y, and returns the bytes that these fill.
   * Both buffers need a vector to spare at the end.
   */
  run(input: usize, count: i32, output: usize): i32 {
    const sources = v128.load(this.sources);
    const holes = v128.and(sources, i8x16.splat(PUNCTURED));
    const lowest = i8x16.splat(PUNCTURED + 1);
    const inputStride = this.inputStride;
    const outputStride = this.outputStride;
    let written = 0;
    const end = input + count;
    do {
      v128.store(output + written, v128.or(i8x16.swizzle(i8x16.max_s(v128.load(input), lowest), sources), holes));
      input += inputStride;
      written += outputStride;
    } while (input < end);
    return written;
  }
}
