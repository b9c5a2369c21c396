// The frame store: two anchors and a B-picture.
//
// Each frame has room for the largest size, so a change of size allocates nothing, and pages that a smaller size does
// not reach are never touched. Within a frame Y, Cb and Cr follow one another without padding, a row being as long as
// the coded width. Vectors are kept inside the picture, so there is no border.
import { allocate } from "../common/memory";

export const MAX_COLUMNS = 120;
export const MAX_ROWS = 72;
export const MID_GREY: u8 = 128;
const FRAME_COUNT = 3;
/** The odd part keeps the same sample of different frames out of the same cache set. */
const FRAME_BYTES = MAX_COLUMNS * MAX_ROWS * 384 + 21 * 64;

const firstFrame = allocate(FRAME_COUNT * FRAME_BYTES);

// The coded size, in luma samples.
export let frameWidth = 16;
export let frameHeight = 16;
/** From the start of a frame to Cb. */
export let cbOffset: usize = 256;
/** From Cb to Cr. */
export let crOffset: usize = 64;

/** Sets the size of all frames, in macroblocks. */
export function setFrameSize(columns: i32, rows: i32): void {
  frameWidth = 16 * min(max(columns, 1), MAX_COLUMNS);
  frameHeight = 16 * min(max(rows, 1), MAX_ROWS);
  cbOffset = frameWidth * frameHeight;
  crOffset = cbOffset >> 2;
}

export function frameAddress(frame: i32): usize {
  return firstFrame + frame * FRAME_BYTES;
}

export function fillFrameWithGrey(frame: i32): void {
  memory.fill(frameAddress(frame), MID_GREY, cbOffset + 2 * crOffset);
}
