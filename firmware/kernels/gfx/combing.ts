// How badly a field would comb if it were woven with the field before it, and with the one after.

import { allocate } from "../common/memory";
import { distance, protrusion, rowOffset } from "./deinterlace";

const LANES: i32 = 16;
/** The picture is judged in strips, so that a ticker over a film is noticed. */
export const COMBING_STRIPS: i32 = 16;
/** Every other missing row is enough. */
const ROW_STEP: i32 = 4;
/** Differences up to this are coding noise. */
const NOISE: i8 = 6;

/** f32: for each strip from the top, the mean comb with the field before, and then with the field after. */
export const COMBING: usize = allocate(2 * COMBING_STRIPS * sizeof<f32>());

@inline
function addBytes(sums: v128, bytes: v128): v128 {
  return i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
}

@inline
function total(sums: v128): f32 {
  const pairs = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return <f32>(i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1));
}

/** A comb counts only as far as the two fields differ there, since fine still detail looks like one too. */
export function measureCombing(
  before: usize,
  field: usize,
  after: usize,
  stride: usize,
  width: i32,
  height: i32,
  parity: i32,
): void {
  const noise = i8x16.splat(NOISE);
  let y = 1 - parity;
  for (let strip = 0; strip < COMBING_STRIPS; strip++) {
    let withBefore = i32x4.splat(0);
    let withAfter = i32x4.splat(0);
    let samples = 0;
    for (; y < ((strip + 1) * height) / COMBING_STRIPS; y += ROW_STEP) {
      const here = <usize>y * stride;
      const up = field + rowOffset(y - 1, height, stride);
      const down = field + rowOffset(y + 1, height, stride);
      for (let x = 0; x + LANES <= width; x += LANES) {
        const above = v128.load(up + x);
        const below = v128.load(down + x);
        const previous = v128.load(before + here + x);
        const next = v128.load(after + here + x);
        const motion = distance(previous, next);
        withBefore = addBytes(
          withBefore,
          i8x16.sub_sat_u(i8x16.min_u(protrusion(previous, above, below), motion), noise),
        );
        withAfter = addBytes(withAfter, i8x16.sub_sat_u(i8x16.min_u(protrusion(next, above, below), motion), noise));
      }
      samples += width;
    }
    const result = COMBING + 2 * strip * sizeof<f32>();
    store<f32>(result, total(withBefore) / <f32>max(samples, 1));
    store<f32>(result, total(withAfter) / <f32>max(samples, 1), sizeof<f32>());
  }
}
