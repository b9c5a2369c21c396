// The error-correcting codes on their own, for tests and benchmarks.

import { CleanDecoder } from "./clean-decoder";
import { Depuncturer } from "./depuncturer";
import { ReedSolomon } from "./reed-solomon";

export { allocate } from "../common/memory";
export { countChannelErrors, decodeBlock } from "./viterbi";

const DEPUNCTURER = new Depuncturer();
const CLEAN_DECODER = new CleanDecoder();

export function setCodeRate(numerator: i32): void {
  DEPUNCTURER.configure(numerator);
  CLEAN_DECODER.configure(numerator);
}

export function depuncture(input: usize, count: i32, output: usize): i32 {
  return DEPUNCTURER.run(input, count, output);
}

export function decodeCleanBlock(softBits: usize, bytes: i32, marker: i32, output: usize, position: i32): bool {
  return CLEAN_DECODER.decode(softBits, bytes, marker, output, position);
}

export function createReedSolomon(dataBytes: i32, parityBytes: i32): usize {
  return changetype<usize>(new ReedSolomon(dataBytes, parityBytes));
}

export function encodeReedSolomon(code: usize, packet: usize): void {
  changetype<ReedSolomon>(code).encode(packet);
}

export function decodeReedSolomon(code: usize, packet: usize): i32 {
  return changetype<ReedSolomon>(code).decode(packet);
}
