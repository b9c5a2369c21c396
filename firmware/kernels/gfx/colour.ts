// Limited-range Y′CbCr 4:2:0 to R′G′B′A. Chroma is sited as in MPEG-2: on the even columns and between two rows.
// Sums are i16 with five fractional bits.

import { allocate } from "../common/memory";
import { MAX_SIDE } from "./filter";

const FRACTION_BITS: i32 = 5;
/** Samples are shifted up by this much, and gains scaled to suit, before a Q15 multiplication. */
const SAMPLE_SHIFT: i32 = 7;
const GAIN_UNITY: f64 = <f64>(1 << (15 + FRACTION_BITS - SAMPLE_SHIFT));
const LUMA_RANGE: f64 = 255.0 / 219.0;
const CHROMA_RANGE: f64 = 255.0 / 224.0;

/** One row of each at the luma row's height, as i16 (sample − 128) << SAMPLE_SHIFT, with the last repeated. */
const CB_ROW: usize = allocate(MAX_SIDE + 32);
const CR_ROW: usize = allocate(MAX_SIDE + 32);

function interpolateRow(near: usize, far: usize, width: i32, row: usize): void {
  const offset = i16x8.splat(4 * 128);
  for (let x = 0; x < width; x += 8) {
    const closer = v128.load8x8_u(near + x);
    const quadruple = i16x8.add(i16x8.add(i16x8.shl(closer, 1), closer), v128.load8x8_u(far + x));
    v128.store(row + x * sizeof<i16>(), i16x8.shl(i16x8.sub(quadruple, offset), SAMPLE_SHIFT - 2));
  }
  const last = row + (width - 1) * sizeof<i16>();
  store<i16>(last, load<i16>(last), sizeof<i16>());
}

/** Chroma for eight pixels from five samples. */
@inline
function widen(samples: usize): v128 {
  const left = v128.load(samples);
  const between = i16x8.shr_s(i16x8.add(left, v128.load(samples, sizeof<i16>())), 1);
  return i16x8.shuffle(left, between, 0, 8, 1, 9, 2, 10, 3, 11);
}

@inline
function gain(value: f64): v128 {
  return i16x8.splat(<i16>nearest(value * GAIN_UNITY));
}

/**
 * `image` is Y, Cb and Cr without padding, with sides rounded up to even. `pixels` needs 32 bytes to spare.
 * `redShare` and `blueShare` are the matrix's Kr and Kb.
 */
export function convertToRgba(
  image: usize,
  width: i32,
  height: i32,
  pixels: usize,
  redShare: f64,
  blueShare: f64,
): void {
  const chromaWidth = (width + 1) >> 1;
  const chromaHeight = (height + 1) >> 1;
  const cbPlane = image + 4 * chromaWidth * chromaHeight;
  const crPlane = cbPlane + chromaWidth * chromaHeight;

  const greenShare = 1 - redShare - blueShare;
  const lumaGain = gain(LUMA_RANGE);
  const crToRed = gain(2 * (1 - redShare) * CHROMA_RANGE);
  const cbToBlue = gain(2 * (1 - blueShare) * CHROMA_RANGE);
  const crToGreen = gain(((2 * (1 - redShare) * redShare) / greenShare) * CHROMA_RANGE);
  const cbToGreen = gain(((2 * (1 - blueShare) * blueShare) / greenShare) * CHROMA_RANGE);
  const blackLevel = i16x8.splat(<i16>nearest((16 * LUMA_RANGE - 0.5) * <f64>(1 << FRACTION_BITS)));
  const opaque = i16x8.splat(255);

  for (let y = 0; y < height; y++) {
    const near = (y >> 1) * chromaWidth;
    const far = max(0, min((y >> 1) + (y & 1 ? 1 : -1), chromaHeight - 1)) * chromaWidth;
    interpolateRow(cbPlane + near, cbPlane + far, chromaWidth, CB_ROW);
    interpolateRow(crPlane + near, crPlane + far, chromaWidth, CR_ROW);
    const lumaRow = image + y * 2 * chromaWidth;
    const pixelRow = pixels + y * width * 4;
    for (let x = 0; x < width; x += 8) {
      const luma = i16x8.sub(
        i16x8.q15mulr_sat_s(i16x8.shl(v128.load8x8_u(lumaRow + x), SAMPLE_SHIFT), lumaGain),
        blackLevel,
      );
      const cb = widen(CB_ROW + x);
      const cr = widen(CR_ROW + x);
      const notGreen = i16x8.add(i16x8.q15mulr_sat_s(cb, cbToGreen), i16x8.q15mulr_sat_s(cr, crToGreen));
      const red = i16x8.shr_s(i16x8.add(luma, i16x8.q15mulr_sat_s(cr, crToRed)), FRACTION_BITS);
      const green = i16x8.shr_s(i16x8.sub(luma, notGreen), FRACTION_BITS);
      const blue = i16x8.shr_s(i16x8.add(luma, i16x8.q15mulr_sat_s(cb, cbToBlue)), FRACTION_BITS);

      const redBlue = i8x16.narrow_i16x8_u(red, blue);
      const greenAlpha = i8x16.narrow_i16x8_u(green, opaque);
      const redGreen = i8x16.shuffle(redBlue, greenAlpha, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      const blueAlpha = i8x16.shuffle(
        redBlue,
        greenAlpha,
        8,
        24,
        9,
        25,
        10,
        26,
        11,
        27,
        12,
        28,
        13,
        29,
        14,
        30,
        15,
        31,
      );
      v128.store(pixelRow + x * 4, i16x8.shuffle(redGreen, blueAlpha, 0, 8, 1, 9, 2, 10, 3, 11));
      v128.store(pixelRow + x * 4, i16x8.shuffle(redGreen, blueAlpha, 4, 12, 5, 13, 6, 14, 7, 15), 16);
    }
  }
}

/** In place. The buffer is rounded up to four pixels. */
export function swapRedAndBlue(pixels: usize, count: i32): void {
  for (let at = pixels, end = pixels + count * 4; at < end; at += 16) {
    const four = v128.load(at);
    v128.store(at, i8x16.shuffle(four, four, 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15));
  }
}
