/** A sum of products of bytes, divided by 255 and rounded exactly. */
@inline
function divideBy255(sum: v128, half: v128): v128 {
  const biased = i16x8.add(sum, half);
  return i16x8.shr_u(i16x8.add(biased, i16x8.shr_u(biased, 8)), 8);
}

/**
 * Lays `count` RGBA pixels with straight alpha over opaque ones, in place. Both buffers are rounded up to four pixels.
 * Most of an on-screen display is clear, and is passed over.
 */
export function blendOver(pixels: usize, overlay: usize, count: i32): void {
  const alphaBytes = i32x4.splat(0xff000000);
  const spreadAlpha = i8x16(3, 3, 3, 3, 7, 7, 7, 7, 11, 11, 11, 11, 15, 15, 15, 15);
  const half = i16x8.splat(128);
  for (let offset = 0; offset < count * 4; offset += 16) {
    const above = v128.load(overlay + offset);
    if (!v128.any_true(v128.and(above, alphaBytes))) continue;
    const below = v128.load(pixels + offset);
    const alpha = i8x16.swizzle(above, spreadAlpha);
    const rest = v128.not(alpha);
    const low = i16x8.add(i16x8.extmul_low_i8x16_u(above, alpha), i16x8.extmul_low_i8x16_u(below, rest));
    const high = i16x8.add(i16x8.extmul_high_i8x16_u(above, alpha), i16x8.extmul_high_i8x16_u(below, rest));
    const mixed = i8x16.narrow_i16x8_u(divideBy255(low, half), divideBy255(high, half));
    v128.store(pixels + offset, v128.or(mixed, alphaBytes));
  }
}
