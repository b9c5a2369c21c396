const LAST_SLICE_CODE: u32 = 0xaf;

/**
 * The address of the first start code whose four bytes lie in [`from`, `end`), or `end` if there is none.
 * Up to 18 bytes after `end` are loaded and not used.
 */
export function findStartCode(from: usize, end: usize): usize {
  const ones = i8x16.splat(1);
  for (let at = from; at + 4 <= end; at += 16) {
    const misfit = v128.or(v128.or(v128.load(at), v128.load(at, 1)), v128.xor(v128.load(at, 2), ones));
    const matches = i8x16.bitmask(i8x16.eq(misfit, i8x16.splat(0)));
    if (matches) {
      const found = at + ctz(matches);
      return found + 4 <= end ? found : end;
    }
  }
  return end;
}

/** As `findStartCode`, but passes over those of slices. */
export function findEndOfSlices(from: usize, end: usize): usize {
  let at = findStartCode(from, end);
  while (at < end && u32(load<u8>(at, 3)) - 1 < LAST_SLICE_CODE) at = findStartCode(at + 4, end);
  return at;
}
