// Makes a whole plane from one field of it. All planes of one call have the same stride, and are readable for 16 bytes
// past each row. `parity` is 0 if the field has the even rows. The fields around it in time, each given as the plane
// that holds it, are: earlier (its own rows), before (the other rows), [the field], after, later.

const LANES: i32 = 16;

/** Rows past an edge are mirrored, which keeps them in their field. */
@inline
export function rowOffset(y: i32, height: i32, stride: usize): usize {
  const mirrored = y < 0 ? -y : y < height ? y : 2 * (height - 1) - y;
  return <usize>max(0, min(mirrored, height - 1)) * stride;
}

@inline
export function distance(first: v128, second: v128): v128 {
  return v128.or(i8x16.sub_sat_u(first, second), i8x16.sub_sat_u(second, first));
}

/** How far `value` lies above both neighbours, or below both. */
@inline
export function protrusion(value: v128, above: v128, below: v128): v128 {
  return v128.or(i8x16.sub_sat_u(value, i8x16.max_u(above, below)), i8x16.sub_sat_u(i8x16.min_u(above, below), value));
}

/** base + (plus − minus) / 2^bits, saturated. */
@inline
function addDifference(base: v128, plus: v128, minus: v128, bits: i32): v128 {
  const zero = i8x16.splat(0);
  const gain = i8x16.avgr_u(i8x16.shr_u(i8x16.sub_sat_u(plus, minus), bits - 1), zero);
  const loss = i8x16.avgr_u(i8x16.shr_u(i8x16.sub_sat_u(minus, plus), bits - 1), zero);
  return i8x16.sub_sat_u(i8x16.add_sat_u(base, gain), loss);
}

/** The four-tap cubic (−1, 9, 9, −1) / 16, down a column of one field. */
@inline
function interpolate(farAbove: v128, above: v128, below: v128, farBelow: v128): v128 {
  const near = i8x16.avgr_u(above, below);
  return addDifference(near, near, i8x16.avgr_u(farAbove, farBelow), 3);
}

/**
 * A missing sample is interpolated within the field, but may stray from the mean of the fields before and after only as
 * far as the picture moves there. So what is still keeps all its lines, and what moves has no comb.
 */
export function deinterlacePlane(
  target: usize,
  earlier: usize,
  before: usize,
  field: usize,
  after: usize,
  later: usize,
  stride: usize,
  width: i32,
  height: i32,
  parity: i32,
): void {
  const zero = i8x16.splat(0);
  for (let y = 0; y < height; y++) {
    const here = <usize>y * stride;
    if ((y & 1) === parity) {
      memory.copy(target + here, field + here, width);
      continue;
    }
    const up = rowOffset(y - 1, height, stride);
    const down = rowOffset(y + 1, height, stride);
    const farUp = field + rowOffset(y - 3, height, stride);
    const farDown = field + rowOffset(y + 3, height, stride);
    let x: usize = 0;
    do {
      const above = v128.load(field + up + x);
      const below = v128.load(field + down + x);
      const previous = v128.load(before + here + x);
      const next = v128.load(after + here + x);
      const still = i8x16.avgr_u(previous, next);
      const sinceEarlier = i8x16.avgr_u(
        distance(v128.load(earlier + up + x), above),
        distance(v128.load(earlier + down + x), below),
      );
      const untilLater = i8x16.avgr_u(
        distance(v128.load(later + up + x), above),
        distance(v128.load(later + down + x), below),
      );
      const motion = i8x16.max_u(i8x16.avgr_u(distance(previous, next), zero), i8x16.max_u(sinceEarlier, untilLater));
      // Motion that repeats itself reads low. A comb gives it away, and may count for up to twice as much.
      const comb = i8x16.min_u(protrusion(still, above, below), i8x16.add_sat_u(motion, motion));
      const leeway = i8x16.max_u(motion, comb);
      const moving = interpolate(v128.load(farUp + x), above, below, v128.load(farDown + x));
      const limited = i8x16.min_u(moving, i8x16.add_sat_u(still, leeway));
      v128.store(target + here + x, i8x16.max_u(limited, i8x16.sub_sat_u(still, leeway)));
      x += LANES;
    } while (x < <usize>width);
  }
}

/** For a field with no neighbours in time. */
export function interpolatePlane(
  target: usize,
  field: usize,
  stride: usize,
  width: i32,
  height: i32,
  parity: i32,
): void {
  for (let y = 0; y < height; y++) {
    const here = <usize>y * stride;
    if ((y & 1) === parity) {
      memory.copy(target + here, field + here, width);
      continue;
    }
    for (let x = 0; x < width; x += LANES) {
      const value = interpolate(
        v128.load(field + rowOffset(y - 3, height, stride) + x),
        v128.load(field + rowOffset(y - 1, height, stride) + x),
        v128.load(field + rowOffset(y + 1, height, stride) + x),
        v128.load(field + rowOffset(y + 3, height, stride) + x),
      );
      v128.store(target + here + x, value);
    }
  }
}

/** For film: the other rows come from fields of the same moment. With two, their mean has less coding noise. */
export function weavePlane(
  target: usize,
  field: usize,
  partner: usize,
  twin: usize,
  stride: usize,
  width: i32,
  height: i32,
  parity: i32,
): void {
  for (let y = 0; y < height; y++) {
    const here = <usize>y * stride;
    if ((y & 1) === parity) {
      memory.copy(target + here, field + here, width);
      continue;
    }
    for (let x = here; x < here + width; x += LANES)
      v128.store(target + x, i8x16.avgr_u(v128.load(partner + x), v128.load(twin + x)));
  }
}
