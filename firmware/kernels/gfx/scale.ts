// Separable polyphase scaling of an eight-bit plane, two output rows at a time: down the columns into rows of i16,
// then along those rows, which share their taps. A row holds (sample − 128) × 128, which leaves room for the filter's overshoot.

import { allocate } from "../common/memory";
import { designFilter, Filter, MAX_SIDE } from "./filter";

const VERTICAL_BITS: i32 = 7;
const HORIZONTAL_BITS: i32 = 12;
const TOTAL_BITS: i32 = VERTICAL_BITS + HORIZONTAL_BITS;
const MIDDLE: i32 = 128;
const LANES: i32 = 8;

const WIDE_ROW_BYTES: usize = (MAX_SIDE + 4 * LANES) * sizeof<i16>();
const OUTPUT_ROW_BYTES: usize = MAX_SIDE + 2 * LANES;
const WIDE_ROWS: usize = allocate(2 * WIDE_ROW_BYTES);
const OUTPUT_ROWS: usize = allocate(2 * OUTPUT_ROW_BYTES);

export function designHorizontal(filter: Filter, inputs: i32, from: f64, span: f64, outputs: i32): void {
  designFilter(filter, inputs, from, span, outputs, LANES, 1 << HORIZONTAL_BITS);
}

export function designVertical(filter: Filter, inputs: i32, from: f64, span: f64, outputs: i32): void {
  designFilter(filter, inputs, from, span, outputs, 1, 1 << VERTICAL_BITS);
}

function filterColumns(wideRow: usize, top: usize, stride: usize, width: i32, coefficients: usize, taps: i32): void {
  const bias = i16x8.splat(<i16>(-MIDDLE << VERTICAL_BITS));
  const end = coefficients + taps * sizeof<i16>();
  for (let x = 0; x < width; x += 4 * LANES) {
    let sum0 = bias;
    let sum1 = bias;
    let sum2 = bias;
    let sum3 = bias;
    let tap = coefficients;
    let row = top + x;
    do {
      const weight = v128.load16_splat(tap);
      sum0 = i16x8.add(sum0, i16x8.mul(v128.load8x8_u(row), weight));
      sum1 = i16x8.add(sum1, i16x8.mul(v128.load8x8_u(row, 8), weight));
      sum2 = i16x8.add(sum2, i16x8.mul(v128.load8x8_u(row, 16), weight));
      sum3 = i16x8.add(sum3, i16x8.mul(v128.load8x8_u(row, 24), weight));
      tap += sizeof<i16>();
      row += stride;
    } while (tap < end);
    const output = wideRow + x * sizeof<i16>();
    v128.store(output, sum0);
    v128.store(output, sum1, 16);
    v128.store(output, sum2, 32);
    v128.store(output, sum3, 48);
  }
}

/** Eight taps of one output, as four partial sums. */
@inline
function weigh(samples: v128, taps: v128): v128 {
  return i32x4.dot_i16x8_s(samples, taps);
}

@inline
function below(at: usize): v128 {
  return v128.load(at, WIDE_ROW_BYTES);
}

@inline
function addNeighbours(first: v128, second: v128): v128 {
  return i32x4.add(i32x4.shuffle(first, second, 0, 2, 4, 6), i32x4.shuffle(first, second, 1, 3, 5, 7));
}

function filterRows(filter: Filter): void {
  const rounding = i32x4.splat((MIDDLE << TOTAL_BITS) + (1 << (TOTAL_BITS - 1)));
  const setBytes = <usize>filter.taps * sizeof<i16>();
  const wideRows = WIDE_ROWS;
  let starts = filter.starts;
  let coefficients = filter.coefficients;
  for (let output = OUTPUT_ROWS, end = output + filter.outputs; output < end; output += 4) {
    let upper = rounding;
    let lower = rounding;
    let offset: usize = 0;
    do {
      // Eight taps of four outputs.
      const row = wideRows + offset;
      const taps = coefficients + offset;
      const at0 = row + load<u32>(starts) * sizeof<i16>();
      const at1 = row + load<u32>(starts, 4) * sizeof<i16>();
      const at2 = row + load<u32>(starts, 8) * sizeof<i16>();
      const at3 = row + load<u32>(starts, 12) * sizeof<i16>();
      const taps0 = v128.load(taps);
      const taps1 = v128.load(taps + setBytes);
      const taps2 = v128.load(taps + 2 * setBytes);
      const taps3 = v128.load(taps + 3 * setBytes);
      const upper01 = addNeighbours(weigh(v128.load(at0), taps0), weigh(v128.load(at1), taps1));
      const upper23 = addNeighbours(weigh(v128.load(at2), taps2), weigh(v128.load(at3), taps3));
      const lower01 = addNeighbours(weigh(below(at0), taps0), weigh(below(at1), taps1));
      const lower23 = addNeighbours(weigh(below(at2), taps2), weigh(below(at3), taps3));
      upper = i32x4.add(upper, addNeighbours(upper01, upper23));
      lower = i32x4.add(lower, addNeighbours(lower01, lower23));
      offset += LANES * sizeof<i16>();
    } while (offset < setBytes);
    const words = i16x8.narrow_i32x4_s(i32x4.shr_s(upper, TOTAL_BITS), i32x4.shr_s(lower, TOTAL_BITS));
    const samples = i8x16.narrow_i16x8_u(words, words);
    v128.store32_lane(output, samples, 0);
    v128.store32_lane(output, samples, 1, OUTPUT_ROW_BYTES);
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
  for (let first = 0; first < vertical.outputs; first += 2) {
    const rows = min(2, vertical.outputs - first);
    for (let row = 0, y = first; row < rows; row++, y++) {
      const top = source + <usize>load<i32>(vertical.starts + y * sizeof<i32>()) * sourceStride;
      const coefficients = vertical.coefficients + y * vertical.taps * sizeof<i16>();
      filterColumns(
        WIDE_ROWS + <usize>row * WIDE_ROW_BYTES,
        top,
        sourceStride,
        sourceWidth,
        coefficients,
        vertical.taps,
      );
    }
    filterRows(horizontal);
    for (let row = 0; row < rows; row++)
      memory.copy(
        target + <usize>(first + row) * targetStride,
        OUTPUT_ROWS + <usize>row * OUTPUT_ROW_BYTES,
        horizontal.outputs,
      );
  }
}
