// Reads one frame at a time, most significant bit first. A kernel has one reader.
//
// Memory: the host writes a frame to `BIT_INPUT`, and `startBits` copies it back to front, so that it ends at
// `MIRROR_END` with zeros below it. WebAssembly has no byte swap; in the mirror, a plain little-endian load gives
// the bytes in stream order. The position stops one bit past the end, which keeps every load inside the zeros and
// makes an overrun sticky: a parser reads straight through and asks `bitsOverran` once.

export const BIT_INPUT_BYTES: i32 = 16384;
const VECTOR_BYTES: i32 = 16;
export const BIT_INPUT: usize = memory.data(BIT_INPUT_BYTES, VECTOR_BYTES);
const MIRROR_BYTES: i32 = BIT_INPUT_BYTES + VECTOR_BYTES;
const MIRROR: usize = memory.data(MIRROR_BYTES, VECTOR_BYTES);
const MIRROR_END: usize = MIRROR + MIRROR_BYTES;

let position: u32 = 0;
/** One more than the number of bits in the frame. */
let overrunPosition: u32 = 1;

/** Where the host writes a frame of up to `BIT_INPUT_BYTES`. */
export function bitInput(): usize {
  return BIT_INPUT;
}

/** Starts to read the first `byteCount` bytes of `BIT_INPUT`. Bits past them read as zero. */
export function startBits(byteCount: i32): void {
  const length = min(max(byteCount, 0), BIT_INPUT_BYTES);
  for (let offset = 0; offset < length; offset += VECTOR_BYTES) {
    const bytes = v128.load(BIT_INPUT + offset);
    const reversed = i8x16.shuffle(bytes, bytes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
    v128.store(MIRROR_END - VECTOR_BYTES - offset, reversed);
  }
  v128.store(MIRROR_END - VECTOR_BYTES - length, i32x4.splat(0));
  position = 0;
  overrunPosition = 8 * length + 1;
}

/**
 * The 32 bits that start at bit `at`, for an inner loop that keeps its position in a local and calls `skipBits` when
 * it is done. Any `at` is safe.
 */
@inline
export function bitsAt(at: u32): u32 {
  return wordAt(min(at, overrunPosition));
}

@inline
function wordAt(at: u32): u32 {
  return u32((load<u64>(MIRROR_END - 8 - (at >>> 3)) << u64(at & 7)) >>> 32);
}

/** The next `count` bits, 0 to 32 of them, without moving on. */
@inline
export function peekBits(count: i32): i32 {
  return i32(u64(wordAt(position)) >>> u64(32 - count));
}

/** `count` must not be negative. */
@inline
export function skipBits(count: i32): void {
  position = min(position + u32(count), overrunPosition);
}

/** Reads 0 to 32 bits. */
@inline
export function readBits(count: i32): i32 {
  const value = peekBits(count);
  skipBits(count);
  return value;
}

/** Reads a two's complement number of 1 to 32 bits. */
@inline
export function readSignedBits(count: i32): i32 {
  const value = i32(wordAt(position)) >> (32 - count);
  skipBits(count);
  return value;
}

@inline
export function readFlag(): bool {
  return readBits(1) !== 0;
}

/** Bits read since the start of the frame. */
@inline
export function bitPosition(): i32 {
  return i32(position);
}

/** Negative after an overrun. */
@inline
export function bitsLeft(): i32 {
  return i32(overrunPosition - 1 - position);
}

/** Moves on to a whole number of bytes after the bit position `origin`. */
@inline
export function alignBits(origin: i32): void {
  skipBits((origin - i32(position)) & 7);
}

/** Whether anything since `startBits` went past the end of the frame. */
@inline
export function bitsOverran(): bool {
  return position === overrunPosition;
}
