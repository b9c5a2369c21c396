// Separable polyphase scaling of an eight-bit plane, one output row at a time: down the columns into a row of i16,
// then along that row. The row holds (sample − 128) × 128, which leaves room for the filter's overshoot.

import { allocate } from "../common/memory";
import { designFilter, Filter, MAX_SIDE } from "./filter";

const VERTICAL_BITS: i32 = 7;
const HORIZONTAL_BITS: i32 = 12;
const TOTAL_BITS: i32 = VERTICAL_BITS + HORIZONTAL_BITS;
const MIDDLE: i32 = 128;
const LANES: i32 = 8;

const WIDE_ROW: usize = allocate((MAX_SIDE + 4 * LANES) * sizeof<i16>());
const OUTPUT_ROW: usize = allocate(MAX_SIDE + 2 * LANES);

export function designHorizontal(filter: Filter, inputs: i32, from: f64, span: f64, outputs: i32): void {
  designFilter(filter, inputs, from, span, outputs, LANES, 1 << HORIZONTAL_BITS);
}

export function designVertical(filter: Filter, inputs: i32, from: f64, span: f64, outputs: i32): void {
  designFilter(filter, inputs, from, span, outputs, 1, 1 << VERTICAL_BITS);
}

function filterColumns(top: usize, stride: usize, width: i32, coefficients: usize, taps: i32): void {
  const bias = i16x8.splat(<i16>(-MIDDLE << VERTICAL_BITS));
  const end = coefficients + taps * sizeof<i16>();
  for (let x = 0; x < width; x += 4 * LANES) {
    let sum0 = bias;
    let sum1 = bias;
    let sum2 = bias;
    let sum3 = bias;
    for (let tap = coefficients, row = top + x; tap < end; tap += sizeof<i16>(), row += stride) {
      const weight = v128.load16_splat(tap);
      sum0 = i16x8.add(sum0, i16x8.mul(v128.load8x8_u(row), weight));
      sum1 = i16x8.add(sum1, i16x8.mul(v128.load8x8_u(row, 8), weight));
      sum2 = i16x8.add(sum2, i16x8.mul(v128.load8x8_u(row, 16), weight));
      sum3 = i16x8.add(sum3, i16x8.mul(v128.load8x8_u(row, 24), weight));
    }
    const output = WIDE_ROW + x * sizeof<i16>();
    v128.store(output, sum0);
    v128.store(output, sum1, 16);
    v128.store(output, sum2, 32);
    v128.store(output, sum3, 48);
  }
}

/** Eight taps of one output, as four partial sums. */
@inline
function partialSums(row: usize, start: usize, coefficients: usize): v128 {
  return i32x4.dot_i16x8_s(v128.load(row + load<u32>(start) * sizeof<i16>()), v128.load(coefficients));
}

@inline
function addNeighbours(first: v128, second: v128): v128 {
  return i32x4.add(i32x4.shuffle(first, second, 0, 2, 4, 6), i32x4.shuffle(first, second, 1, 3, 5, 7));
}

function filterRow(filter: Filter): void {
  const rounding = i32x4.splat((MIDDLE << TOTAL_BITS) + (1 << (TOTAL_BITS - 1)));
  const setBytes = <usize>filter.taps * sizeof<i16>();
  const wideRow = WIDE_ROW;
  let starts = filter.starts;
  let coefficients = filter.coefficients;
  for (let output = OUTPUT_ROW, end = output + filter.outputs; output < end; output += 4) {
    let sums = rounding;
    let offset: usize = 0;
    do {
      const row = wideRow + offset;
      const taps = coefficients + offset;
      const low = addNeighbours(partialSums(row, starts, taps), partialSums(row, starts + 4, taps + setBytes));
      const high = addNeighbours(
        partialSums(row, starts + 8, taps + 2 * setBytes),
        partialSums(row, starts + 12, taps + 3 * setBytes),
      );
      sums = i32x4.add(sums, addNeighbours(low, high));
      offset += LANES * sizeof<i16>();
    } while (offset < setBytes);
    sums = i32x4.shr_s(sums, TOTAL_BITS);
    const words = i16x8.narrow_i32x4_s(sums, sums);
    v128.store32_lane(output, i8x16.narrow_i16x8_u(words, words), 0);
    starts += 4 * sizeof<i32>();
    coefficients += 4 * setBytes;
  }
}

/** `source` must be readable for 32 bytes past each row. Only the outputs of the two filters are written. */
export function scalePlane(
  source: usize,
  sourceStride: usize,
  sourceWidth: i32,
  target: usize,
  targetStride: usize,
  horizontal: Filter,
  vertical: Filter,
): void {
  for (let y = 0; y < vertical.outputs; y++) {
    const top = source + <usize>load<i32>(vertical.starts + y * sizeof<i32>()) * sourceStride;
    const coefficients = vertical.coefficients + y * vertical.taps * sizeof<i16>();
    filterColumns(top, sourceStride, sourceWidth, coefficients, vertical.taps);
    filterRow(horizontal);
    memory.copy(target + <usize>y * targetStride, OUTPUT_ROW, horizontal.outputs);
  }
}
