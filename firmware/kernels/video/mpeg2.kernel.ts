// MPEG-2 and MPEG-1 video from the slice layer down, in 4:2:0.
//
// For each picture the host writes MATRICES and calls setPicture, setSyntax, setVectorRange, setQuantiser,
// setBlockCoding and beginSlices; then decodeSlices for each run of slices, and concealMissing at the end.
// All memory is reserved when the instance is made.
import { allocate } from "../common/memory";
import { MAX_CODED_BYTES } from "./bits";
import { writeFlat } from "./idct";
import { interpolate } from "./interpolation";

export { MAX_CODED_BYTES } from "./bits";
export { setBlockCoding } from "./blocks";
export { concealMissing, repeatField } from "./concealment";
export { fillFrameWithGrey, frameAddress, setFrameSize } from "./frames";
export { addTransform, coefficientOffset, COEFFICIENTS, isFlat, putTransform } from "./idct";
export { setVectorRange } from "./motion";
export { setPicture, setSyntax } from "./picture";
export { MATRICES, setQuantiser } from "./quantiser";
export { beginSlices, decodeSlices } from "./slices";
export { findEndOfSlices, findStartCode } from "./start-codes";

/** Vector loads may reach this far past the bytes that matter. */
const OVERREAD_BYTES = 32;

/** Where the host gathers the stream to cut it at start codes. */
export const STREAM_BUFFER = allocate(MAX_CODED_BYTES + OVERREAD_BYTES);
/** Where the host puts the slices to decode. */
export const SLICE_BUFFER = allocate(MAX_CODED_BYTES + OVERREAD_BYTES);

// Routines that the decoder inlines, on their own for the tests.
export function interpolateBlock(
  target: usize,
  source: usize,
  stride: i32,
  rows: i32,
  halfX: i32,
  halfY: i32,
  crOffset: usize,
  average: bool,
): void {
  interpolate(target, source, stride, rows, halfX, halfY, crOffset !== 0, crOffset, average);
}

export function addFlatBlock(target: usize, stride: i32): void {
  writeFlat(target, stride, true);
}
