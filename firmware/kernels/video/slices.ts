// The slice and macroblock layers (ISO/IEC 13818-2, 6.2.4 and 6.2.5).
import { bitsLeft, openBits, peekBits, readBits, skipBits } from "./bits";
import { decodeIntraBlocks, decodeResidualBlocks, resetDcPredictors } from "./blocks";
import { BACKWARD, FORWARD, INTRA, PATTERN, QUANT } from "./code-tables";
import { forgetMacroblocks, isDecoded, markDecoded, noteVectors } from "./concealment";
import { clearCoefficients } from "./idct";
import { ADDRESS_BITS, ADDRESS_TABLE, NO_CODE, PATTERN_BITS, PATTERN_TABLE, readCode, TYPE_BITS } from "./lookup";
import {
  latestVectors,
  FRAME_BASED,
  invalidVector,
  predictDirection,
  predictWithoutVectors,
  readConcealmentVector,
  resetVectors,
  startSliceVectors,
} from "./motion";
import {
  columns,
  concealmentMotionVectors,
  fieldPicture,
  framePredFrameDct,
  isPPicture,
  macroblockTypeTable,
  mpeg1,
  rows,
} from "./picture";
import { quantiserScale } from "./quantiser";
import { findStartCode } from "./start-codes";

/** The place of macroblock_escape in table B.1, and also what it adds. */
const ADDRESS_ESCAPE = 33;
const END_OF_SLICE_BITS = 23;
/** Damage shows some way after it begins, so this many macroblocks before an invalid code are not trusted. */
const SUSPECT_MACROBLOCKS = 8;
/** An invalid code this near the end of a slice means that it was cut short, and that what came before is sound. */
const TRUNCATION_BITS = 32;

let scale = 0;
let latestRow = 0;
/** Set when the slices that come in turn out to be those of a later picture, whose header was lost. */
let overtaken = false;

/** Returns 0 for an invalid code. */
@inline
function readAddressIncrement(): i32 {
  let escaped = 0;
  let code = readCode(ADDRESS_TABLE, ADDRESS_BITS);
  while (code >= ADDRESS_ESCAPE) {
    if (code === ADDRESS_ESCAPE) escaped += ADDRESS_ESCAPE;
    code = readCode(ADDRESS_TABLE, ADDRESS_BITS);
  }
  return code === NO_CODE ? 0 : escaped + code + 1;
}

/** Decodes the macroblock at (`x`, `y`). Returns its type, or NO_CODE if it is damaged. */
@inline
function decodeMacroblock(x: i32, y: i32): i32 {
  const type = readCode(macroblockTypeTable, TYPE_BITS);
  if (type === NO_CODE) return NO_CODE;
  let motionType = FRAME_BASED;
  let fieldDct = 0;
  if (fieldPicture || !framePredFrameDct) {
    if (type & (FORWARD | BACKWARD)) motionType = readBits(2);
    if (!fieldPicture && type & (INTRA | PATTERN)) fieldDct = readBits(1);
  }
  if (type & QUANT) scale = quantiserScale(readBits(5));
  if (motionType === 0 || scale === 0) return NO_CODE;

  if (type & INTRA) {
    if (concealmentMotionVectors) readConcealmentVector();
    else resetVectors();
    return decodeIntraBlocks(x, y, fieldDct, scale) ? type : NO_CODE;
  }

  resetDcPredictors();
  if (type & FORWARD) predictDirection(0, motionType, x, y, false);
  if (type & BACKWARD) predictDirection(1, motionType, x, y, (type & FORWARD) !== 0);
  if (!(type & (FORWARD | BACKWARD))) {
    resetVectors();
    predictWithoutVectors(FORWARD, x, y);
  }
  if (!(type & PATTERN)) return type;
  const pattern = readCode(PATTERN_TABLE, PATTERN_BITS);
  return pattern !== NO_CODE && decodeResidualBlocks(x, y, pattern, fieldDct, scale) ? type : NO_CODE;
}

/** Decodes the slice that is open in the bit reader. */
function decodeSlice(row: i32): void {
  scale = quantiserScale(readBits(5));
  // intra_slice with its companions, and extra_information_slice, are all a flag and eight bits.
  while (readBits(1)) skipBits(8);
  let column = readAddressIncrement() - 1;
  const first = row * columns + column;
  if (u32(column) >= u32(columns) || isDecoded(first)) return;
  // Only MPEG-1 lets a slice run on into the next row.
  const limit = mpeg1 ? rows * columns : (row + 1) * columns;
  startSliceVectors();
  resetDcPredictors();

  let address = first;
  let skipped = 0;
  let type = 0;
  while (true) {
    if (skipped) {
      predictWithoutVectors(type, 16 * column, 16 * row);
    } else {
      type = decodeMacroblock(16 * column, 16 * row);
      if (type === NO_CODE || invalidVector || bitsLeft() < 0) break;
    }
    noteVectors(address++, latestVectors());
    if (++column === columns) {
      column = 0;
      row++;
    }
    if (skipped) {
      skipped--;
      continue;
    }

    if (peekBits(END_OF_SLICE_BITS) === 0) {
      markDecoded(first, address);
      return;
    }
    skipped = readAddressIncrement() - 1;
    if (u32(skipped) >= u32(limit - address)) break;
    if (skipped) {
      resetDcPredictors();
      if (isPPicture) {
        resetVectors();
        type = FORWARD;
      }
      if (type & INTRA) break;
    }
  }
  clearCoefficients();
  markDecoded(first, bitsLeft() < TRUNCATION_BITS ? address : address - SUSPECT_MACROBLOCKS);
}

/** Starts on the picture that has been described to the kernel. */
export function beginSlices(): void {
  forgetMacroblocks();
  latestRow = 0;
  overtaken = false;
}

/**
 * Decodes a run of slices, start codes included, of at most MAX_CODED_BYTES. Bytes were lost between one run and the
 * next. A slice that would start on a decoded macroblock is passed over.
 */
export function decodeSlices(start: usize, length: i32): void {
  const end = start + length;
  let slice = findStartCode(start, end);
  if (slice < end && i32(load<u8>(slice, 3)) - 1 < latestRow) overtaken = true;
  while (slice < end && !overtaken) {
    const body = slice + 4;
    const row = i32(load<u8>(slice, 3)) - 1;
    slice = findStartCode(body, end);
    if (u32(row) >= u32(rows)) continue;
    latestRow = row;
    openBits(body, i32(slice - body));
    decodeSlice(row);
  }
}
