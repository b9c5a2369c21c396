// Places a prediction: from a vector and a macroblock's position to addresses in the three planes.
import { cbOffset, crOffset, frameHeight, frameWidth } from "./frames";
import { interpolate } from "./interpolation";
import { targetFrame } from "./picture";

/**
 * Predicts an area 16 wide and `height` high, whose corner is at (`x`, `y`), with a vector in half samples.
 * If `fields` is 1, the area and its source lie in the fields `targetField` and `sourceField` and `y` counts their
 * lines; otherwise all three are 0. A vector that points outside the picture is cut short at the edge.
 */
@inline
function predictArea(
  reference: usize,
  fields: i32,
  sourceField: i32,
  targetField: i32,
  x: i32,
  y: i32,
  height: i32,
  vectorX: i32,
  vectorY: i32,
  average: bool,
): void {
  const width = frameWidth;
  const limitX = 2 * (width - 16);
  const limitY = 2 * ((frameHeight >> fields) - height);
  if (u32(2 * x + vectorX) > u32(limitX)) vectorX = min(max(vectorX, -2 * x), limitX - 2 * x);
  if (u32(2 * y + vectorY) > u32(limitY)) vectorY = min(max(vectorY, -2 * y), limitY - 2 * y);

  const stride = width << fields;
  const corner = y * stride + x;
  const sourceStart = width & -sourceField;
  const targetStart = width & -targetField;
  const lumaSource = reference + sourceStart + corner + (vectorY >> 1) * stride + (vectorX >> 1);
  interpolate(
    targetFrame + targetStart + corner,
    lumaSource,
    stride,
    height,
    vectorX & 1,
    vectorY & 1,
    false,
    0,
    average,
  );

  const chromaX = halveTowardsZero(vectorX);
  const chromaY = halveTowardsZero(vectorY);
  const chromaStride = stride >> 1;
  const chromaCorner = cbOffset + (y >> 1) * chromaStride + (x >> 1);
  const chromaSource = reference + (sourceStart >> 1) + chromaCorner + (chromaY >> 1) * chromaStride + (chromaX >> 1);
  const chromaTarget = targetFrame + (targetStart >> 1) + chromaCorner;
  interpolate(chromaTarget, chromaSource, chromaStride, height >> 1, chromaX & 1, chromaY & 1, true, crOffset, average);
}

@inline
function halveTowardsZero(value: i32): i32 {
  return (value + (value >>> 31)) >> 1;
}

/** Predicts a macroblock of a frame picture from a whole frame. */
export function predictFromFrame(reference: usize, x: i32, y: i32, vectorX: i32, vectorY: i32, average: bool): void {
  predictArea(reference, 0, 0, 0, x, y, 16, vectorX, vectorY, average);
}

/** Predicts `height` (8 or 16) lines of one field from a field. */
export function predictFromField(
  reference: usize,
  sourceField: i32,
  targetField: i32,
  x: i32,
  y: i32,
  height: i32,
  vectorX: i32,
  vectorY: i32,
  average: bool,
): void {
  predictArea(reference, 1, sourceField, targetField, x, y, height, vectorX, vectorY, average);
}
