// Cells to soft bits: the mapping and the bit interleaving of ARIB STD-B46 clause 3.9.3, undone.
//
// Each bit of a cell goes to a plane of its own, as its max-log likelihood ratio. A plane is preceded by the end of the
// last symbol's, so that the bit de-interleaver's delay is only an offset at which the plane is read.

import { allocate } from "../../common/memory";
import { ROUNDER } from "../../common/rounding";
import { zipHighBytes, zipHighPairs, zipLowBytes, zipLowPairs } from "../../common/zip";
import { CELL_BYTES, MAX_CELLS, PART_RANGE, partsOf, weightsOf } from "../cells";

export const MAX_BITS_PER_CELL: i32 = 6;

const MAX_DELAY: i32 = 120;
const HISTORY: i32 = 128;
const PLANE_BYTES: i32 = HISTORY + MAX_CELLS;
/** Positions on an axis are i16, in which the points of the constellation are at odd multiples of this. */
const UNIT: i16 = 256;
const Q15: f32 = 32768;

// V8 builds a constant vector afresh at each use, in four instructions. These take one.
const EVEN_POSITIONS: usize = memory.data<i16>([-6 * UNIT, -4 * UNIT, -2 * UNIT, 0, 2 * UNIT, 4 * UNIT, 6 * UNIT]);
const GAIN_CONSTANTS: usize = memory.data<f32>([Q15, ROUNDER]);

/** Half the distance between neighbouring points, where the mean power is 1 (table 3-7). */
export function halfSpacing(bitsPerCell: i32): f32 {
  return sqrt<f32>(1.5 / <f32>((1 << bitsPerCell) - 1));
}

export class Demapper {
  private readonly planes: usize = allocate(MAX_BITS_PER_CELL * PLANE_BYTES) + HISTORY;
  private cells: i32 = 0;
  private bitsPerCell: i32 = 2;

  /** Starts full of erasures. `cells` is a multiple of 16. */
  start(cells: i32, bitsPerCell: i32): void {
    this.cells = cells;
    this.bitsPerCell = bitsPerCell;
    for (let bit = 0; bit < bitsPerCell; bit++) memory.fill(this.planes + bit * PLANE_BYTES - HISTORY, 0, HISTORY);
  }

  /**
   * Writes one symbol's soft bits in the order of the code, and up to 8 bytes more. A point that is next to a boundary,
   * and free of noise, gives `scale` times its weight.
   */
  run(cells: usize, scale: f32, softBits: usize): void {
    this.demap(cells, scale);
    this.gather(softBits);
    for (let bit = 0; bit < this.bitsPerCell; bit++) {
      const history = this.planes + bit * PLANE_BYTES - HISTORY;
      memory.copy(history, history + this.cells, HISTORY);
    }
  }

  private demap(cells: usize, scale: f32): void {
    const bitsPerCell = this.bitsPerCell;
    const toUnits = i16x8.splat(<i16>nearest((PART_RANGE * <f32>UNIT) / halfSpacing(bitsPerCell)));
    const toGain = f32x4.splat((scale * Q15) / <f32>UNIT);
    let plane = this.planes;
    const end = plane + this.cells;
    // In a long loop that tests at the top, V8 would work out the two factors above again on each turn.
    do {
      const first = v128.load(cells);
      const second = v128.load(cells, 16);
      const gain = i16x8.narrow_i32x4_s(gainsOf(first, toGain), gainsOf(second, toGain));
      const real = i16x8.q15mulr_sat_s(partsOf(first, second, 0), toUnits);
      const imaginary = i16x8.q15mulr_sat_s(partsOf(first, second, 1), toUnits);
      if (bitsPerCell === 2) {
        storeBits(plane, 0, real, imaginary, gain);
      } else if (bitsPerCell === 4) {
        storeBits(plane, 0, signAmongFour(real), signAmongFour(imaginary), gain);
        storeBits(plane, 2, fold(real, 2), fold(imaginary, 2), gain);
      } else {
        const foldedReal = fold(real, 4);
        const foldedImaginary = fold(imaginary, 4);
        storeBits(plane, 0, signAmongEight(real), signAmongEight(imaginary), gain);
        storeBits(plane, 2, signAmongFour(foldedReal), signAmongFour(foldedImaginary), gain);
        storeBits(plane, 4, fold(foldedReal, 2), fold(foldedImaginary, 2), gain);
      }
      plane += 8;
      cells += 8 * CELL_BYTES;
    } while (plane < end);
  }

  /** Writes eight bytes for each cell, and the next cell overwrites those that it does not have. */
  private gather(softBits: usize): void {
    const stride = this.bitsPerCell;
    const planeStep = PLANE_BYTES + MAX_DELAY / (stride - 1);
    let plane = this.planes - MAX_DELAY;
    const end = plane + this.cells;
    do {
      const bit0 = v128.load(plane);
      const bit1 = v128.load(plane + planeStep);
      const bit2 = v128.load(plane + 2 * planeStep);
      const bit3 = v128.load(plane + 3 * planeStep);
      const bit4 = v128.load(plane + 4 * planeStep);
      const bit5 = v128.load(plane + 5 * planeStep);
      storeEightCells(softBits, stride, zipLowBytes(bit0, bit1), zipLowBytes(bit2, bit3), zipLowBytes(bit4, bit5));
      softBits += 8 * stride;
      storeEightCells(softBits, stride, zipHighBytes(bit0, bit1), zipHighBytes(bit2, bit3), zipHighBytes(bit4, bit5));
      softBits += 8 * stride;
      plane += 16;
    } while (plane < end);
  }
}

@inline
function gainsOf(cells: v128, toGain: v128): v128 {
  const gains = f32x4.pmin(f32x4.mul(weightsOf(cells), toGain), v128.load32_splat(GAIN_CONSTANTS));
  const rounder = v128.load32_splat(GAIN_CONSTANTS, sizeof<f32>());
  return i32x4.sub(f32x4.add(gains, rounder), rounder);
}

/** The boundary between two points that is an even number of units from zero. */
@inline
function boundary(units: i32): v128 {
  return v128.load16_splat(EVEN_POSITIONS + (3 + units / 2) * sizeof<i16>());
}

/** The Gray code is a mirror image about zero, so the next bit is the sign of this. */
@inline
function fold(position: v128, centre: i32): v128 {
  return i16x8.sub(i16x8.abs(position), boundary(centre));
}

/** How far a position lies outside ±`bound`. Past each boundary, the nearest point is one more away from its rival. */
@inline
function excess(position: v128, bound: i32): v128 {
  return i16x8.sub(position, i16x8.max_s(i16x8.min_s(position, boundary(bound)), boundary(-bound)));
}

@inline
function signAmongFour(position: v128): v128 {
  return i16x8.add(position, excess(position, 2));
}

@inline
function signAmongEight(position: v128): v128 {
  return i16x8.add(signAmongFour(position), i16x8.add(excess(position, 4), excess(position, 6)));
}

@inline
function storeBits(plane: usize, bit: i32, real: v128, imaginary: v128, gain: v128): void {
  const soft = i8x16.narrow_i16x8_s(i16x8.q15mulr_sat_s(real, gain), i16x8.q15mulr_sat_s(imaginary, gain));
  v128.store64_lane(plane + bit * PLANE_BYTES, soft, 0);
  v128.store64_lane(plane + (bit + 1) * PLANE_BYTES, soft, 1);
}

@inline
function storeEightCells(softBits: usize, stride: i32, bits01: v128, bits23: v128, bits45: v128): void {
  storeFourCells(softBits, stride, zipLowPairs(bits01, bits23), zipLowPairs(bits45, bits45));
  storeFourCells(softBits + 4 * stride, stride, zipHighPairs(bits01, bits23), zipHighPairs(bits45, bits45));
}

@inline
function storeFourCells(softBits: usize, stride: i32, bits0123: v128, bits45: v128): void {
  const low = i32x4.shuffle(bits0123, bits45, 0, 4, 1, 5);
  const high = i32x4.shuffle(bits0123, bits45, 2, 6, 3, 7);
  v128.store64_lane(softBits, low, 0);
  v128.store64_lane(softBits + stride, low, 1);
  v128.store64_lane(softBits + 2 * stride, high, 0);
  v128.store64_lane(softBits + 3 * stride, high, 1);
}
