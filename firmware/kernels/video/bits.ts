// Reads the bits of one slice.
//
// WebAssembly has no byte swap, so the slice is first copied back to front. A little-endian load then gives eight bytes
// in stream order, and the whole state of the reader is one number: the address in bits of the next bit, which counts
// down. Zeros follow the slice; no macroblock can be made of them, so a parser stops before it has passed the padding.
import { allocate } from "../common/memory";

/** The most bytes of slices that a picture may have: over six times the video buffer of High Level. */
export const MAX_CODED_BYTES: i32 = 8 << 20;
const PADDING_BYTES = 128;

const reversedEnd = allocate(MAX_CODED_BYTES + 2 * PADDING_BYTES) + MAX_CODED_BYTES + PADDING_BYTES;

/** Biased by seven bytes, so that `cursor >> 3` is the address of the word whose top byte holds the next bit. */
export let cursor: u32 = 0;
let cursorAtEnd: u32 = 0;

/** Starts to read the `length` bytes at `source`. Up to 15 bytes after them are loaded and not used. */
export function openBits(source: usize, length: i32): void {
  const backwards = i8x16(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  for (let done = 0; done < length; done += 16) {
    v128.store(reversedEnd - 16 - done, i8x16.swizzle(v128.load(source + done), backwards));
  }
  for (let done = 16; done <= PADDING_BYTES; done += 16) v128.store(reversedEnd - length - done, i32x4.splat(0));
  cursor = (u32(reversedEnd - 8) << 3) | 7;
  cursorAtEnd = cursor - (length << 3);
}

/** At least 57 bits from `position` on, the first of them at the top. */
@inline
export function windowAt(position: u32): u64 {
  return load<u64>(position >> 3) << u64(~position & 7);
}

/** For loops that keep the cursor in a local. */
@inline
export function seek(position: u32): void {
  cursor = position;
}

/** The first `count` bits of a window, where `count` is 1 to 32. */
@inline
export function leadingBits(window: u64, count: i32): i32 {
  return i32(window >> u64(64 - count));
}

/** As `leadingBits`, but `count` may be 0. */
@inline
export function leadingBitsOrNone(window: u64, count: i32): i32 {
  return i32((window >> 1) >> u64(63 - count));
}

@inline
export function peekBits(count: i32): i32 {
  return leadingBits(windowAt(cursor), count);
}

@inline
export function skipBits(count: i32): void {
  cursor -= count;
}

@inline
export function readBits(count: i32): i32 {
  const value = peekBits(count);
  skipBits(count);
  return value;
}

/** Negative once the reader is in the padding. */
@inline
export function bitsLeft(): i32 {
  return i32(cursor - cursorAtEnd);
}
