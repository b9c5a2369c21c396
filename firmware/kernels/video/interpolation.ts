// Forms predictions at half-sample positions (ISO/IEC 13818-2, 7.6.4 and 7.6.7).
//
// A row is one vector: 16 luma samples, or 8 of Cb beside 8 of Cr. Whole, horizontal and vertical positions share one
// path, the mean of two rows that may be the same, because a spare load costs less than a mispredicted branch.

@inline
function loadRow(at: usize, chroma: bool, crOffset: usize): v128 {
  return chroma ? v128.load64_lane(at + crOffset, v128.load64_zero(at), 1) : v128.load(at);
}

@inline
function storeRow(at: usize, row: v128, chroma: bool, crOffset: usize, average: bool): void {
  const samples = average ? i8x16.avgr_u(row, loadRow(at, chroma, crOffset)) : row;
  if (chroma) {
    v128.store64_lane(at, samples, 0);
    v128.store64_lane(at + crOffset, samples, 1);
  } else {
    v128.store(at, samples);
  }
}

@inline
function meanOfTwo(
  target: usize,
  source: usize,
  neighbour: i32,
  stride: i32,
  rows: i32,
  chroma: bool,
  crOffset: usize,
  average: bool,
): void {
  const end = target + rows * stride;
  do {
    const mean = i8x16.avgr_u(loadRow(source, chroma, crOffset), loadRow(source + neighbour, chroma, crOffset));
    storeRow(target, mean, chroma, crOffset, average);
    source += stride;
    target += stride;
  } while (target !== end);
}

/** A mean of two means rounds up twice. It is one too high where either pair had an odd sum and so had the means. */
@inline
function meanOfFour(
  target: usize,
  source: usize,
  stride: i32,
  rows: i32,
  chroma: bool,
  crOffset: usize,
  average: bool,
): void {
  const lowBits = v128.load(LOW_BITS);
  const end = target + rows * stride;
  let left = loadRow(source, chroma, crOffset);
  let right = loadRow(source + 1, chroma, crOffset);
  let upperMean = i8x16.avgr_u(left, right);
  let upperOdd = v128.xor(left, right);
  do {
    source += stride;
    left = loadRow(source, chroma, crOffset);
    right = loadRow(source + 1, chroma, crOffset);
    const lowerMean = i8x16.avgr_u(left, right);
    const lowerOdd = v128.xor(left, right);
    const excess = v128.and(v128.and(v128.or(upperOdd, lowerOdd), v128.xor(upperMean, lowerMean)), lowBits);
    storeRow(target, i8x16.sub(i8x16.avgr_u(upperMean, lowerMean), excess), chroma, crOffset, average);
    upperMean = lowerMean;
    upperOdd = lowerOdd;
    target += stride;
  } while (target !== end);
}

const LOW_BITS = memory.data<u32>([0x01010101, 0x01010101, 0x01010101, 0x01010101], 16);

/**
 * Predicts `rows` rows at `target` from those at `source`, moved by `halfX` and `halfY` (0 or 1) half samples.
 * With `chroma`, rows are 8 wide and the same is done `crOffset` bytes on. With `average`, the prediction is averaged
 * with the one that is already there.
 */
@inline
export function interpolate(
  target: usize,
  source: usize,
  stride: i32,
  rows: i32,
  halfX: i32,
  halfY: i32,
  chroma: bool,
  crOffset: usize,
  average: bool,
): void {
  if (halfX & halfY) meanOfFour(target, source, stride, rows, chroma, crOffset, average);
  else meanOfTwo(target, source, halfX + (stride & -halfY), stride, rows, chroma, crOffset, average);
}
