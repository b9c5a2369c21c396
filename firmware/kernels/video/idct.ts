// The 8x8 inverse DCT (ISO/IEC 13818-2, 7.5 and annex A), as two matrix products of 16-bit pairs with 32-bit sums.
//
// A row of COEFFICIENTS is eight i16 in the order 0 2 4 6 1 3 5 7. The row pass broadcasts each pair from memory and
// multiplies it by the weights of four outputs at once. It leaves two rows interleaved, which is what the column pass
// multiplies, so nothing is ever transposed. Weights are loaded from memory because V8 rebuilds a vector constant
// from two integers at each use.

export const COEFFICIENTS = memory.data(128, 64);
const ROW_BYTES = 16;

const WEIGHT_BITS = 14;
const ROW_SHIFT = 11;
const COLUMN_SHIFT = 20;

/** Four vectors, one for each pair of a row: its weights in outputs 0 to 3. */
const ROW_WEIGHTS = memory.data(4 * 16, 16);
/** Vectors of one repeated pair of weights: for each pair of rows (0 4, 2 6, 1 3, 5 7), those in outputs 0 to 3. */
const COLUMN_WEIGHTS = memory.data(4 * 4 * 16, 16);
/** The rounding of the row pass; then that of row 0, which also carries the rounding of the column pass. */
const ROUNDING = memory.data(2 * 16, 16);
/** Between the passes: for each pair of rows, a vector of columns 0 to 3 and one of columns 4 to 7. */
const BETWEEN = memory.data(4 * 2 * 16, 64);
/** The column pass's results for columns 0 to 3, a vector of i32 a row. */
const LEFT_HALF = memory.data(8 * 16, 64);

/**
 * The weight of `frequency` in output `sample`. A weight of exactly one is made a unit smaller, as in FFmpeg's
 * transform. That is well inside IEEE 1180, and a decoder that rounds as the encoder did does not drift.
 */
function weight(frequency: i32, sample: i32): i16 {
  const one = 1 << WEIGHT_BITS;
  const cosine = frequency === 0 ? 1 : Math.SQRT2 * Math.cos((f64((2 * sample + 1) * frequency) * Math.PI) / 16);
  const scaled = i32(nearest(cosine * one));
  return i16(abs(scaled) === one ? scaled - scaled / one : scaled);
}

function weightPair(first: i32, second: i32, sample: i32): i32 {
  return (i32(weight(first, sample)) & 0xffff) | (i32(weight(second, sample)) << 16);
}

function buildWeights(): void {
  const rowOrder = [0, 2, 4, 6, 1, 3, 5, 7];
  const columnOrder = [0, 4, 2, 6, 1, 3, 5, 7];
  for (let pair = 0; pair < 4; pair++) {
    for (let sample = 0; sample < 4; sample++) {
      const place = 4 * pair + sample;
      store<i32>(ROW_WEIGHTS + 4 * place, weightPair(rowOrder[2 * pair], rowOrder[2 * pair + 1], sample));
      const inColumn = weightPair(columnOrder[2 * pair], columnOrder[2 * pair + 1], sample);
      v128.store(COLUMN_WEIGHTS + 16 * place, i32x4.splat(inColumn));
    }
  }
  const rowRounding = 1 << (ROW_SHIFT - 1);
  v128.store(ROUNDING, i32x4.splat(rowRounding));
  v128.store(ROUNDING, i32x4.splat(rowRounding + (1 << (COLUMN_SHIFT - 1 - WEIGHT_BITS + ROW_SHIFT))), 16);
}

buildWeights();

/** Where in COEFFICIENTS the coefficient of raster position `position` lies, in bytes. */
export function coefficientOffset(position: i32): i32 {
  return (position >> 3) * ROW_BYTES + (position & 1) * 8 + (position & 6);
}

/** What the even (`half` 0) or odd (8) frequencies of a row give to its outputs 0 to 3. */
@inline
function rowSum(row: i32, half: i32, firstWeights: v128, secondWeights: v128): v128 {
  const pairs = COEFFICIENTS + row * ROW_BYTES + half;
  return i32x4.add(
    i32x4.dot_i16x8_s(v128.load32_splat(pairs), firstWeights),
    i32x4.dot_i16x8_s(v128.load32_splat(pairs + 4), secondWeights),
  );
}

/** Scales two rows of sums down to 16 bits and interleaves them. */
@inline
function interleave(first: v128, second: v128): v128 {
  return v128.shuffle<i16>(i32x4.shr_s(first, ROW_SHIFT), i32x4.shl(second, 16 - ROW_SHIFT), 0, 9, 2, 11, 4, 13, 6, 15);
}

@inline
function transformRows(pair: i32, first: i32, second: i32, even0: v128, even1: v128, odd0: v128, odd1: v128): void {
  const firstEven = i32x4.add(rowSum(first, 0, even0, even1), v128.load(ROUNDING + (first === 0 ? 16 : 0)));
  const firstOdd = rowSum(first, 8, odd0, odd1);
  const secondEven = i32x4.add(rowSum(second, 0, even0, even1), v128.load(ROUNDING));
  const secondOdd = rowSum(second, 8, odd0, odd1);
  const mirrored = interleave(i32x4.sub(firstEven, firstOdd), i32x4.sub(secondEven, secondOdd));
  v128.store(BETWEEN + 32 * pair, interleave(i32x4.add(firstEven, firstOdd), i32x4.add(secondEven, secondOdd)));
  v128.store(BETWEEN + 32 * pair + 16, v128.shuffle<i32>(mirrored, mirrored, 3, 2, 1, 0));
}

@inline
function columnProduct(rows: v128, pair: i32, sample: i32): v128 {
  return i32x4.dot_i16x8_s(rows, v128.load(COLUMN_WEIGHTS + 16 * (4 * pair + sample)));
}

/** Writes two rows of eight i16, or adds them to what is there, with saturation. */
@inline
function writeRows(upperAt: usize, lowerAt: usize, upper: v128, lower: v128, add: bool): void {
  const samples = i8x16.narrow_i16x8_u(
    add ? i16x8.add(upper, v128.load8x8_u(upperAt)) : upper,
    add ? i16x8.add(lower, v128.load8x8_u(lowerAt)) : lower,
  );
  v128.store64_lane(upperAt, samples, 0);
  v128.store64_lane(lowerAt, samples, 1);
}

/** Finishes output rows `row` and `7 - row` of one half. The left half waits in memory for the right. */
@inline
function finishRows(
  row: i32,
  even: v128,
  rows13: v128,
  rows57: v128,
  right: bool,
  target: usize,
  stride: i32,
  add: bool,
): void {
  const odd = i32x4.add(columnProduct(rows13, 2, row), columnProduct(rows57, 3, row));
  const upper = i32x4.shr_s(i32x4.add(even, odd), COLUMN_SHIFT);
  const lower = i32x4.shr_s(i32x4.sub(even, odd), COLUMN_SHIFT);
  if (right) {
    const upperRow = i16x8.narrow_i32x4_s(v128.load(LEFT_HALF + 16 * row), upper);
    const lowerRow = i16x8.narrow_i32x4_s(v128.load(LEFT_HALF + 16 * (7 - row)), lower);
    writeRows(target + row * stride, target + (7 - row) * stride, upperRow, lowerRow, add);
  } else {
    v128.store(LEFT_HALF + 16 * row, upper);
    v128.store(LEFT_HALF + 16 * (7 - row), lower);
  }
}

@inline
function transformColumns(right: bool, target: usize, stride: i32, add: bool): void {
  const half = BETWEEN + (right ? 16 : 0);
  const rows04 = v128.load(half);
  const rows26 = v128.load(half + 32);
  const rows13 = v128.load(half + 64);
  const rows57 = v128.load(half + 96);
  const outerBase = columnProduct(rows04, 0, 0);
  const outerSwing = columnProduct(rows26, 1, 0);
  finishRows(0, i32x4.add(outerBase, outerSwing), rows13, rows57, right, target, stride, add);
  finishRows(3, i32x4.sub(outerBase, outerSwing), rows13, rows57, right, target, stride, add);
  const innerBase = columnProduct(rows04, 0, 1);
  const innerSwing = columnProduct(rows26, 1, 1);
  finishRows(1, i32x4.add(innerBase, innerSwing), rows13, rows57, right, target, stride, add);
  finishRows(2, i32x4.sub(innerBase, innerSwing), rows13, rows57, right, target, stride, add);
}

@inline
export function clearCoefficients(): void {
  const zero = i32x4.splat(0);
  v128.store(COEFFICIENTS, zero);
  v128.store(COEFFICIENTS + 1 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 2 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 3 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 4 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 5 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 6 * ROW_BYTES, zero);
  v128.store(COEFFICIENTS + 7 * ROW_BYTES, zero);
}

@inline
function transform(target: usize, stride: i32, add: bool): void {
  const even0 = v128.load(ROW_WEIGHTS);
  const even1 = v128.load(ROW_WEIGHTS + 16);
  const odd0 = v128.load(ROW_WEIGHTS + 32);
  const odd1 = v128.load(ROW_WEIGHTS + 48);
  transformRows(0, 0, 4, even0, even1, odd0, odd1);
  transformRows(1, 2, 6, even0, even1, odd0, odd1);
  transformRows(2, 1, 3, even0, even1, odd0, odd1);
  transformRows(3, 5, 7, even0, even1, odd0, odd1);
  clearCoefficients();
  transformColumns(false, target, stride, add);
  transformColumns(true, target, stride, add);
}

/** Writes the transform of COEFFICIENTS to the block at `target`, and clears them. */
export function putTransform(target: usize, stride: i32): void {
  transform(target, stride, false);
}

/** Adds the transform of COEFFICIENTS to the block at `target`, and clears them. */
export function addTransform(target: usize, stride: i32): void {
  transform(target, stride, true);
}

/**
 * Whether a block with nothing but this DC coefficient comes out flat. Mismatch control adds a ripple of less than
 * a quarter of a level, which shows only when the level lies half way between two.
 */
@inline
export function isFlat(dc: i32): bool {
  return (dc & 7) !== 4;
}

/** The shortcut for a block of which `isFlat` holds. */
@inline
export function writeFlat(target: usize, stride: i32, add: bool): void {
  const level = i16x8.splat(i16((i32(load<i16>(COEFFICIENTS)) + 4) >> 3));
  store<i16>(COEFFICIENTS, 0);
  writeRows(target, target + stride, level, level, add);
  writeRows(target + 2 * stride, target + 3 * stride, level, level, add);
  writeRows(target + 4 * stride, target + 5 * stride, level, level, add);
  writeRows(target + 6 * stride, target + 7 * stride, level, level, add);
}
