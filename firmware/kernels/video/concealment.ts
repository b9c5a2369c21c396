// Keeps track of which macroblocks of the picture were decoded, and fills in the others.
import { cbOffset, crOffset, frameAddress, frameHeight, frameWidth, MAX_COLUMNS, MAX_ROWS, MID_GREY } from "./frames";
import { columns, fieldPicture, parity, referenceFrame, rows, targetFrame } from "./picture";
import { predictFromField, predictFromFrame } from "./prediction";
import { allocate } from "../common/memory";

/** A byte for each macroblock: 1 if it was decoded. */
const decoded = allocate(MAX_COLUMNS * MAX_ROWS);
/** For each decoded macroblock, its forward or concealment vector as two i16. */
const vectors = allocate(4 * MAX_COLUMNS * MAX_ROWS);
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
export function noteVector(address: i32, vector: i32): void {
  store<i32>(vectors + 4 * address, vector);
}

/** Predicts from the forward reference with the vector of the macroblock above, as 7.6.3.9 intends. */
function concealFromReference(column: i32, row: i32): void {
  const above = (row - 1) * columns + column;
  const vector = row > 0 && isDecoded(above) ? load<i32>(vectors + 4 * above) : 0;
  const vectorX = i32(i16(vector));
  const vectorY = vector >> 16;
  const reference = referenceFrame(0, parity);
  if (fieldPicture) predictFromField(reference, parity, parity, 16 * column, 16 * row, 16, vectorX, vectorY, false);
  else predictFromFrame(reference, 16 * column, 16 * row, vectorX, vectorY, false);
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

/** Fills in every macroblock that was not decoded, and returns how many there were. */
export function concealMissing(hasReference: bool): i32 {
  const missing = columns * rows - decodedCount;
  if (missing === 0) return 0;
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      if (isDecoded(row * columns + column)) continue;
      if (hasReference) {
        concealFromReference(column, row);
        continue;
      }
      const firstRow = row;
      while (row < rows && !isDecoded(row * columns + column)) row++;
      fade(targetFrame, 16, column, firstRow, row);
      fade(targetFrame + cbOffset, 8, column, firstRow, row);
      fade(targetFrame + cbOffset + crOffset, 8, column, firstRow, row);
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
