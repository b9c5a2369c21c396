// GF(256) over x⁸ + x⁴ + x³ + x² + 1, where α is 2.

import { allocate } from "../common/memory";

/** The number of elements other than zero, and so the period of the powers of α. */
export const FIELD_ORDER: i32 = 255;

const POLYNOMIAL: i32 = 0x11d;
/** Any sum of two logarithms with this among them points to the zeros that follow the two periods in `POWERS`. */
const LOGARITHM_OF_ZERO: i32 = 2 * FIELD_ORDER;
const POWERS: usize = allocate(2 * LOGARITHM_OF_ZERO + 1);
const LOGARITHMS: usize = allocate(256 * sizeof<u16>());
/** For each factor, its products with the 16 low nibbles and then with the 16 high ones. */
const NIBBLE_PRODUCTS: usize = allocate(256 * 32);

function buildTables(): void {
  store<u16>(LOGARITHMS, LOGARITHM_OF_ZERO);
  for (let exponent = 0, element = 1; exponent < FIELD_ORDER; exponent++) {
    store<u8>(POWERS + exponent, element);
    store<u8>(POWERS + exponent, element, FIELD_ORDER);
    store<u16>(LOGARITHMS + element * sizeof<u16>(), exponent);
    element = (element << 1) ^ (element & 0x80 ? POLYNOMIAL : 0);
  }
  for (let factor = 0; factor < 256; factor++) {
    for (let nibble = 0; nibble < 16; nibble++) {
      store<u8>(NIBBLE_PRODUCTS + factor * 32 + nibble, multiply(factor, nibble));
      store<u8>(NIBBLE_PRODUCTS + factor * 32 + nibble, multiply(factor, nibble << 4), 16);
    }
  }
}
buildTables();

@inline
function logarithm(element: i32): i32 {
  return load<u16>(LOGARITHMS + element * sizeof<u16>());
}

/** α to a power that is not negative. */
@inline
export function power(exponent: i32): i32 {
  return load<u8>(POWERS + (<u32>exponent % FIELD_ORDER));
}

@inline
export function multiply(left: i32, right: i32): i32 {
  return load<u8>(POWERS + logarithm(left) + logarithm(right));
}

/** The divisor must not be zero. */
@inline
export function divide(dividend: i32, divisor: i32): i32 {
  return load<u8>(POWERS + logarithm(dividend) + FIELD_ORDER - logarithm(divisor));
}

/** Sixteen elements, each times `factor`. */
@inline
export function multiplyLanes(elements: v128, factor: i32): v128 {
  const products = NIBBLE_PRODUCTS + factor * 32;
  const low = i8x16.swizzle(v128.load(products), v128.and(elements, i8x16.splat(15)));
  return v128.xor(low, i8x16.swizzle(v128.load(products, 16), i8x16.shr_u(elements, 4)));
}
