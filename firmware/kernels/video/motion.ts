// Reads a macroblock's motion vectors and predicts with them (ISO/IEC 13818-2, 6.2.5.2 and 7.6.3).
import { cursor, leadingBits, leadingBitsOrNone, peekBits, readBits, skipBits, windowAt } from "./bits";
import { BACKWARD, FORWARD } from "./code-tables";
import { MOTION_BITS, MOTION_TABLE } from "./lookup";
import { fieldPicture, parity, referenceFrame, topFieldFirst } from "./picture";
import { predictFromField, predictFromFrame } from "./prediction";

// frame_motion_type and field_motion_type, tables 6-17 and 6-18. Code 1 is field-based.
/** In a field picture the same code means 16x8. */
export const FRAME_BASED = 2;
const DUAL_PRIME = 3;

/** PMV, as i16: for each direction, the first vector's x and y and then the second's. */
const PREDICTORS = memory.data(16, 16);
const DIRECTION_BYTES = 8;
const VECTOR_BYTES = 4;
/** For each direction, as bytes: r_size for x and for y, and MPEG-1's full_pel flag. */
const RANGES = memory.data(8, 4);

/** Set by a code that is not in the table; it stays set until the next slice. */
export let invalidVector = false;

export function setVectorRange(direction: i32, horizontalFCode: i32, verticalFCode: i32, fullPel: bool): void {
  const range = RANGES + 4 * (direction & 1);
  store<u8>(range, min(max(horizontalFCode, 1), 9) - 1);
  store<u8>(range, min(max(verticalFCode, 1), 9) - 1, 1);
  store<u8>(range, u8(fullPel), 2);
}

@inline
export function resetVectors(): void {
  v128.store(PREDICTORS, i32x4.splat(0));
}

export function startSliceVectors(): void {
  resetVectors();
  invalidVector = false;
}

/** The latest forward and backward vectors, as four i16. */
@inline
export function latestVectors(): i64 {
  return i64(load<u32>(PREDICTORS)) | (i64(load<u32>(PREDICTORS + DIRECTION_BYTES)) << 32);
}

/** Reads the x (`axis` 0) or y (1) of a vector. It has no branch on the data, which would be hard to predict. */
@inline
function readComponent(direction: i32, axis: i32, prediction: i32): i32 {
  const residualBits = i32(load<u8>(RANGES + 4 * direction + axis));
  const window = windowAt(cursor);
  const entry = MOTION_TABLE + (leadingBits(window, MOTION_BITS) << 1);
  const length = i32(load<u8>(entry));
  const code = i32(load<i8>(entry, 1));
  if (code < 0) invalidVector = true;
  const moves = -code >> 31;
  const afterCode = window << u64(length);
  const sign = i32(i64(afterCode) >> 63);
  const size = (((code - 1) << residualBits) + leadingBitsOrNone(afterCode << 1, residualBits) + 1) & moves;
  skipBits(length + ((1 + residualBits) & moves));
  const unusedBits = 27 - residualBits;
  return ((prediction + ((size ^ sign) - sign)) << unusedBits) >> unusedBits;
}

@inline
function storeVector(at: usize, x: i32, y: i32): void {
  store<i32>(at, (x & 0xffff) | (y << 16));
}

/** Sets both predictors of a direction, as a macroblock with one vector does. */
@inline
function storeOnlyVector(predictors: usize, x: i32, y: i32): void {
  storeVector(predictors, x, y);
  storeVector(predictors + VECTOR_BYTES, x, y);
}

@inline
function readOnlyVector(direction: i32): void {
  const predictors = PREDICTORS + DIRECTION_BYTES * direction;
  const x = readComponent(direction, 0, load<i16>(predictors));
  storeOnlyVector(predictors, x, readComponent(direction, 1, load<i16>(predictors, 2)));
}

/** Predicts the whole macroblock with the first predictor of a direction. */
@inline
function predictWhole(direction: i32, sourceField: i32, x: i32, y: i32, average: bool): void {
  const fullPel = i32(load<u8>(RANGES + 4 * direction, 2));
  const vectorX = i32(load<i16>(PREDICTORS + DIRECTION_BYTES * direction)) << fullPel;
  const vectorY = i32(load<i16>(PREDICTORS + DIRECTION_BYTES * direction, 2)) << fullPel;
  const reference = referenceFrame(direction, sourceField);
  if (fieldPicture) predictFromField(reference, sourceField, parity, x, y, 16, vectorX, vectorY, average);
  else predictFromFrame(reference, x, y, vectorX, vectorY, average);
}

/** Two vectors: for the two fields in a frame picture, or for the upper and lower half in a field picture. */
function predictHalves(direction: i32, x: i32, y: i32, average: bool): void {
  // A frame picture keeps its predictors in frame lines.
  const toFrameLines = 1 - fieldPicture;
  for (let half = 0; half < 2; half++) {
    const predictor = PREDICTORS + DIRECTION_BYTES * direction + VECTOR_BYTES * half;
    const sourceField = readBits(1);
    const vectorX = readComponent(direction, 0, load<i16>(predictor));
    const vectorY = readComponent(direction, 1, i32(load<i16>(predictor, 2)) >> toFrameLines);
    storeVector(predictor, vectorX, vectorY << toFrameLines);
    const targetField = fieldPicture ? parity : half;
    const top = fieldPicture ? y + 8 * half : y >> 1;
    predictFromField(
      referenceFrame(direction, sourceField),
      sourceField,
      targetField,
      x,
      top,
      8,
      vectorX,
      vectorY,
      average,
    );
  }
}

/** dmvector, table B.11. */
function readDifferential(): i32 {
  const code = peekBits(2);
  skipBits(code < 2 ? 1 : 2);
  return code < 2 ? 0 : code === 2 ? 1 : -1;
}

/** Scales a vector that spans two field periods to `periods` of them, rounding halves away from zero. */
@inline
function scaleVector(component: i32, periods: i32): i32 {
  return (component * periods + i32(component > 0)) >> 1;
}

/** 7.6.3.6: each field is the mean of predictions from the fields of both parities. */
function predictDualPrime(x: i32, y: i32): void {
  const toFrameLines = 1 - fieldPicture;
  const vectorX = readComponent(0, 0, load<i16>(PREDICTORS));
  const differentialX = readDifferential();
  const vectorY = readComponent(0, 1, i32(load<i16>(PREDICTORS, 2)) >> toFrameLines);
  const differentialY = readDifferential();
  storeOnlyVector(PREDICTORS, vectorX, vectorY << toFrameLines);

  const top = y >> toFrameLines;
  const height = 16 >> toFrameLines;
  for (let field = parity; field <= parity + toFrameLines; field++) {
    const periods = fieldPicture || (field === 0) === topFieldFirst ? 1 : 3;
    const oppositeX = scaleVector(vectorX, periods) + differentialX;
    const oppositeY = scaleVector(vectorY, periods) + differentialY + (field ? 1 : -1);
    predictFromField(referenceFrame(0, field), field, field, x, top, height, vectorX, vectorY, false);
    predictFromField(referenceFrame(0, 1 - field), 1 - field, field, x, top, height, oppositeX, oppositeY, true);
  }
}

/** Reads the vectors of one direction (0 forward, 1 backward) and predicts the macroblock at (`x`, `y`) with them. */
@inline
export function predictDirection(direction: i32, motionType: i32, x: i32, y: i32, average: bool): void {
  if (motionType === FRAME_BASED - fieldPicture) {
    const sourceField = fieldPicture ? readBits(1) : 0;
    readOnlyVector(direction);
    predictWhole(direction, sourceField, x, y, average);
  } else if (motionType === DUAL_PRIME) {
    predictDualPrime(x, y);
  } else {
    predictHalves(direction, x, y, average);
  }
}

/** Predicts a macroblock that has no vectors of its own, with the predictors as they stand (7.6.6). */
export function predictWithoutVectors(directions: i32, x: i32, y: i32): void {
  if (directions & FORWARD) predictWhole(0, parity, x, y, false);
  if (directions & BACKWARD) predictWhole(1, parity, x, y, (directions & FORWARD) !== 0);
}

/** Reads an intra macroblock's concealment vector, with its field select and marker bits. */
export function readConcealmentVector(): void {
  skipBits(fieldPicture);
  readOnlyVector(0);
  skipBits(1);
}
