// Keeps track of which macroblocks of the picture were decoded, and fills in the others.
import { allocate } from "../common/memory";
import { BACKWARD, FORWARD } from "./code-tables";
import { cbOffset, crOffset, frameAddress, frameHeight, frameWidth, MAX_COLUMNS, MAX_ROWS, MID_GREY } from "./frames";
import { columns, fieldPicture, isBPicture, parity, referenceFrame, rows, targetFrame } from "./picture";
import { predictFromField, predictFromFrame } from "./prediction";

const NO_DONOR = -1;
// Misfits are sums over 16 samples an edge.
/** A later candidate, being less likely, has to be better by this much. */
const SWITCH_MARGIN = 64;
/** Beyond this the reference shows something else, as after a cut, and a blur does less harm. */
const NEW_SCENE_MISFIT = 16 * 16;
const MAX_FADED_ROWS = 3;

/** A byte for each macroblock: 1 if it was decoded. */
const decoded = allocate(MAX_COLUMNS * MAX_ROWS);
/** For each macroblock, as four i16: its forward or concealment vector, and its backward vector. */
const vectors = allocate(8 * MAX_COLUMNS * MAX_ROWS);
let decodedCount = 0;

export function forgetMacroblocks(): void {
  memory.fill(decoded, 0, columns * rows);
  decodedCount = 0;
}

/** Notes that the macroblocks from address `first` up to `end` were decoded. */
export function markDecoded(first: i32, end: i32): void {
  for (let address = first; address < end; address++) {
    decodedCount += 1 - load<u8>(decoded + address);
    store<u8>(decoded + address, 1);
  }
}

export function isDecoded(address: i32): bool {
  return load<bool>(decoded + address);
}

@inline
export function noteVectors(address: i32, pair: i64): void {
  store<i64>(vectors + 8 * address, pair);
}

function predictLost(column: i32, row: i32, direction: i32, vector: i32, average: bool): void {
  const reference = referenceFrame(direction, parity);
  const vectorX = i32(i16(vector));
  const vectorY = vector >> 16;
  if (fieldPicture) predictFromField(reference, parity, parity, 16 * column, 16 * row, 16, vectorX, vectorY, average);
  else predictFromFrame(reference, 16 * column, 16 * row, vectorX, vectorY, average);
}

/** Predicts a lost macroblock with the vectors of the one at `donor`, or with none if that is NO_DONOR. */
function predictLike(column: i32, row: i32, donor: i32, directions: i32): void {
  const forward = donor === NO_DONOR ? 0 : load<i32>(vectors + 8 * donor);
  const backward = donor === NO_DONOR ? 0 : load<i32>(vectors + 8 * donor, 4);
  if (directions & FORWARD) predictLost(column, row, 0, forward, false);
  if (directions & BACKWARD) predictLost(column, row, 1, backward, (directions & FORWARD) !== 0);
}

function lineDifference(one: usize, other: usize): i32 {
  let sum = 0;
  for (let sample = 0; sample < 16; sample++) sum += abs(i32(load<u8>(one + sample)) - i32(load<u8>(other + sample)));
  return sum;
}

/**
 * How badly a macroblock joins its neighbour across the edge at `inside`, from where `outwards` leads to the next line:
 * the step in luma over the edge, less the step that the neighbour has in itself. Lines are compared two apart, so
 * that they are of the same field.
 */
function edgeMisfit(inside: usize, outwards: i32): i32 {
  const outside = inside + 2 * outwards;
  return lineDifference(inside, outside) - lineDifference(outside, outside + 2 * outwards);
}

function misfit(column: i32, row: i32, hasBelow: bool): i32 {
  const stride = frameWidth << fieldPicture;
  const top = targetFrame + parity * frameWidth + 16 * (row * stride + column);
  return (row > 0 ? edgeMisfit(top, -stride) : 0) + (hasBelow ? edgeMisfit(top + 15 * stride, stride) : 0);
}

/**
 * Tries the vectors of the macroblocks above (as 7.6.3.9 intends) and below, and none, in each direction that the
 * picture has. Keeps the prediction that joins its neighbours best, and returns its misfit.
 */
function concealFromReference(column: i32, row: i32): i32 {
  const address = row * columns + column;
  const hasBelow = row + 1 < rows && isDecoded(address + columns);
  let bestDonor = NO_DONOR;
  let bestDirections = FORWARD;
  let bestMisfit = i32.MAX_VALUE;
  for (let trial = 0; trial < 3; trial++) {
    if ((trial === 0 && row === 0) || (trial === 1 && !hasBelow)) continue;
    const donor = trial === 0 ? address - columns : trial === 1 ? address + columns : NO_DONOR;
    for (let directions = isBPicture ? FORWARD | BACKWARD : FORWARD; directions > 0; directions--) {
      predictLike(column, row, donor, directions);
      const found = misfit(column, row, hasBelow);
      if (found >= bestMisfit - SWITCH_MARGIN) continue;
      bestDonor = donor;
      bestDirections = directions;
      bestMisfit = found;
    }
  }
  predictLike(column, row, bestDonor, bestDirections);
  noteVectors(address, bestDonor === NO_DONOR ? 0 : load<i64>(vectors + 8 * bestDonor));
  return bestMisfit;
}

/** In one plane, fades from the line above a column of lost macroblocks to the line below; grey stands in at an edge. */
function fade(plane: usize, size: i32, column: i32, firstRow: i32, endRow: i32): void {
  const width = size * columns;
  const stride = width << fieldPicture;
  const lines = size * (endRow - firstRow);
  const corner = plane + parity * width + size * (firstRow * stride + column);
  for (let top = corner; top < corner + size; top++) {
    const above = i32(firstRow > 0 ? load<u8>(top - stride) : MID_GREY);
    const below = i32(endRow < rows ? load<u8>(top + lines * stride) : MID_GREY);
    const step = ((below - above) << 16) / (lines + 1);
    for (let line = 0; line < lines; line++)
      store<u8>(top + line * stride, above + ((step * (line + 1) + 0x8000) >> 16));
  }
}

/** How far a macroblock's width of one luma line differs from the forward reference. */
function lineChange(column: i32, line: i32): i32 {
  const offset = ((line << fieldPicture) + parity) * frameWidth + 16 * column;
  return lineDifference(targetFrame + offset, referenceFrame(0, parity) + offset);
}

function concealRun(column: i32, firstRow: i32, endRow: i32, hasReference: bool): void {
  if (hasReference) {
    let total = 0;
    for (let row = firstRow; row < endRow; row++) total += concealFromReference(column, row);
    const enclosed = firstRow > 0 && endRow < rows;
    if (!enclosed || endRow - firstRow > MAX_FADED_ROWS || total < 2 * NEW_SCENE_MISFIT) return;
    // An edge in the scene is a misfit too, but then the lines around it have not changed.
    if (min(lineChange(column, 16 * firstRow - 1), lineChange(column, 16 * endRow)) < NEW_SCENE_MISFIT) return;
  }
  fade(targetFrame, 16, column, firstRow, endRow);
  fade(targetFrame + cbOffset, 8, column, firstRow, endRow);
  fade(targetFrame + cbOffset + crOffset, 8, column, firstRow, endRow);
}

/** Fills in every macroblock that was not decoded, and returns how many there were. */
export function concealMissing(hasReference: bool): i32 {
  const missing = columns * rows - decodedCount;
  if (missing === 0) return 0;
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const firstRow = row;
      while (row < rows && !isDecoded(row * columns + column)) row++;
      if (row > firstRow) concealRun(column, firstRow, row, hasReference);
    }
  }
  return missing;
}

function repeatLines(plane: usize, width: i32, height: i32, field: i32): void {
  for (let line = field; line < height; line += 2) memory.copy(plane + (line ^ 1) * width, plane + line * width, width);
}

/** Makes up for a missing field with the lines of the other, `field` (0 top, 1 bottom). */
export function repeatField(frame: i32, field: i32): void {
  repeatLines(frameAddress(frame), frameWidth, frameHeight, field & 1);
  // Cr follows Cb, so the two pass as one plane.
  repeatLines(frameAddress(frame) + cbOffset, frameWidth >> 1, frameHeight, field & 1);
}
