// A cell is one carrier of one symbol. It crosses threads and the time de-interleaver in 32 bits, a third of its size as
// floats: from the top, 12 bits of the weight (a float's exponent and four bits more), and 10 bits each of the imaginary
// and the real part. It is not yet turned into soft bits, so that cells which arrive far apart get one scale.
// A cell of all zeros is an erasure.

import { ROUNDER } from "../common/rounding";
import { MAX_SEGMENTS } from "./layout";

export const CELL_BYTES: i32 = 4;
/** The time interleaver's delays repeat after this many cells, and every layer has a multiple of it. */
export const CELL_GROUP: i32 = 96;
export const MAX_CELLS: i32 = MAX_SEGMENTS * 4 * CELL_GROUP;
/** Each part lies within plus and minus this, where the constellation has a mean power of 1. */
export const PART_RANGE: f32 = 4;
export const PART_BITS: i32 = 10;
export const WEIGHT_SHIFT: i32 = 2 * PART_BITS;
export const WEIGHT_BITS: i32 = 32 - WEIGHT_SHIFT;
/** Keeps every later product finite. */
const MAX_WEIGHT: f32 = 1e20;
const PART_STEPS: f32 = <f32>(1 << (PART_BITS - 1)) / PART_RANGE;

/** Packs `count` cells, a multiple of 4, from three planes of as many floats. One that is not finite is erased. */
export function packCells(planes: usize, count: i32, cells: usize): void {
  const planeBytes = <usize>count * sizeof<f32>();
  const zero = f32x4.splat(0);
  const steps = f32x4.splat(PART_STEPS);
  const highest = f32x4.splat(PART_RANGE * PART_STEPS - 1);
  const lowest = f32x4.neg(highest);
  const rounder = f32x4.splat(ROUNDER);
  const partMask = i32x4.splat((1 << PART_BITS) - 1);
  const maxWeight = f32x4.splat(MAX_WEIGHT);
  let offset: usize = 0;
  do {
    let real = f32x4.mul(v128.load(planes + offset), steps);
    let imaginary = f32x4.mul(v128.load(planes + planeBytes + offset), steps);
    let weight = v128.load(planes + 2 * planeBytes + offset);
    // Infinity times zero is not a number, and so is less than no weight.
    const isUsable = f32x4.lt(f32x4.mul(f32x4.add(real, imaginary), zero), weight);
    real = v128.and(f32x4.add(f32x4.pmin(f32x4.pmax(real, lowest), highest), rounder), partMask);
    imaginary = v128.and(f32x4.add(f32x4.pmin(f32x4.pmax(imaginary, lowest), highest), rounder), partMask);
    weight = i32x4.shl(i32x4.shr_u(f32x4.pmin(weight, maxWeight), WEIGHT_SHIFT - 1), WEIGHT_SHIFT);
    v128.store(cells + offset, v128.and(v128.or(v128.or(real, i32x4.shl(imaginary, PART_BITS)), weight), isUsable));
    offset += 16;
  } while (offset < planeBytes);
}

/** The weight that the top `WEIGHT_BITS` of a cell stand for. The code rises by 16 for each doubling. */
export function weightOf(code: i32): f32 {
  return reinterpret<f32>(code << (WEIGHT_SHIFT - 1));
}

/** The weights of four cells, as floats. */
@inline
export function weightsOf(cells: v128): v128 {
  return i32x4.shl(i32x4.shr_u(cells, WEIGHT_SHIFT), WEIGHT_SHIFT - 1);
}

/** One part of eight cells, as i16 in which `PART_RANGE` is 2¹⁵: the real for a `part` of 0, the imaginary for 1. */
@inline
export function partsOf(first: v128, second: v128, part: i32): v128 {
  const shift = 32 - PART_BITS * (part + 1);
  const low = i32x4.shr_s(i32x4.shl(first, shift), 32 - PART_BITS);
  const high = i32x4.shr_s(i32x4.shl(second, shift), 32 - PART_BITS);
  return i16x8.shl(i16x8.narrow_i32x4_s(low, high), 16 - PART_BITS);
}

/** One part of one cell: the real for a `part` of 0, the imaginary for 1. */
@inline
export function partOf(cell: i32, part: i32): f32 {
  return <f32>((cell << (32 - PART_BITS * (part + 1))) >> (32 - PART_BITS)) / PART_STEPS;
}
