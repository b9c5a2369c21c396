// The error-correcting codes on their own, for tests and benchmarks.

import { ReedSolomon } from "./reed-solomon";

export { allocate } from "../common/memory";

export function createReedSolomon(dataBytes: i32, parityBytes: i32): usize {
  return changetype<usize>(new ReedSolomon(dataBytes, parityBytes));
}

export function encodeReedSolomon(code: usize, packet: usize): void {
  changetype<ReedSolomon>(code).encode(packet);
}

export function decodeReedSolomon(code: usize, packet: usize): i32 {
  return changetype<ReedSolomon>(code).decode(packet);
}
