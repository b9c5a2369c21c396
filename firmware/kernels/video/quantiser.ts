// Scan orders, weighting matrices and the quantiser scale (ISO/IEC 13818-2, 7.3 and 7.4.2).
import { coefficientOffset } from "./idct";

/** Written by the host: the intra matrix and then the non-intra matrix, in zigzag order as a stream has them. */
export const MATRICES = memory.data(128);

// For each scan position, two bytes: the coefficient's offset for the transform, and its weight.
export const INTRA_SCAN = memory.data(128, 64);
export const NON_INTRA_SCAN = memory.data(128, 64);

/** Figure 7-3: the raster position of each scan position. */
const ALTERNATE = memory.data<u8>([
  0, 8, 16, 24, 1, 9, 2, 10, 17, 25, 32, 40, 48, 56, 57, 49, 41, 33, 26, 18, 3, 11, 4, 12, 19, 27, 34, 42, 50, 58, 35,
  43, 51, 59, 20, 28, 5, 13, 6, 14, 21, 29, 36, 44, 52, 60, 37, 45, 53, 61, 22, 30, 7, 15, 23, 31, 38, 46, 54, 62, 39,
  47, 55, 63,
]);
const ZIGZAG = memory.data(64);
/** The inverse of ZIGZAG. */
const ZIGZAG_PLACES = memory.data(64);
/** quantiser_scale for each quantiser_scale_code. */
const SCALES = memory.data(32);

function buildZigzag(): void {
  for (let diagonal = 0, place = 0; diagonal < 15; diagonal++) {
    for (let step = max(0, diagonal - 7); step <= min(diagonal, 7); step++, place++) {
      const row = diagonal & 1 ? step : diagonal - step;
      const position = 8 * row + diagonal - row;
      store<u8>(ZIGZAG + place, position);
      store<u8>(ZIGZAG_PLACES + position, place);
    }
  }
}

buildZigzag();

/** Prepares the tables for a picture, from MATRICES and its flags. */
export function setQuantiser(alternateScan: bool, nonLinearScale: bool): void {
  for (let place = 0; place < 64; place++) {
    const position = i32(load<u8>((alternateScan ? ALTERNATE : ZIGZAG) + place));
    const weights = MATRICES + load<u8>(ZIGZAG_PLACES + position);
    store<u16>(INTRA_SCAN + 2 * place, coefficientOffset(position) | (i32(load<u8>(weights)) << 8));
    store<u16>(NON_INTRA_SCAN + 2 * place, coefficientOffset(position) | (i32(load<u8>(weights, 64)) << 8));
  }
  // Table 7-6. The non-linear scale's step doubles after every eight codes.
  for (let code = 1, scale = 0; code < 32; code++) {
    scale += nonLinearScale ? 1 << ((code - 1) >> 3) : 2;
    store<u8>(SCALES + code, scale);
  }
}

/** 0 for the forbidden code 0. */
@inline
export function quantiserScale(code: i32): i32 {
  return load<u8>(SCALES + code);
}
