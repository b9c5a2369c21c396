// Reads, dequantises and transforms the blocks of a macroblock (ISO/IEC 13818-2, 7.2 to 7.5).
import { cursor, leadingBits, leadingBitsOrNone, seek, skipBits, windowAt } from "./bits";
import { cbOffset, crOffset, frameWidth } from "./frames";
import { addTransform, COEFFICIENTS, isFlat, putTransform, writeFlat } from "./idct";
import {
  CHROMA_DC_SIZE_TABLE,
  COEFFICIENT_TABLE_ONE,
  COEFFICIENT_TABLE_ZERO,
  DC_SIZE_BITS,
  END_OF_BLOCK,
  ENTRY_ADVANCE,
  ENTRY_LENGTH,
  ENTRY_LEVEL,
  ENTRY_SIGN,
  ESCAPE,
  LONG_BITS,
  LONG_CODE,
  LONG_CODE_TABLE,
  LONG_PREFIX_BITS,
  LUMA_DC_SIZE_TABLE,
  SHORT_BITS,
} from "./lookup";
import { fieldPicture, mpeg1, parity, targetFrame } from "./picture";
import { INTRA_SCAN, NON_INTRA_SCAN } from "./quantiser";

const LAST_PLACE = 63;
const LARGEST_COEFFICIENT = 2047;
const ESCAPE_AND_RUN_BITS = 12;
const LAST_COEFFICIENT = COEFFICIENTS + 126;

// What `readCoefficients` found.
const DAMAGED = 0;
const FLAT = 1;
const DETAILED = 2;

/** dc_dct_pred for Y, Cb and Cr, as i32. */
const DC_PREDICTORS = memory.data(16, 16);
/** For frame DCT and then for field DCT, two i32 a block: its offset from the macroblock in its plane, and its stride. */
const BLOCK_PLACES = memory.data(2 * 64, 64);

let intraTable: usize = COEFFICIENT_TABLE_ZERO;
let intraDcPrecision = 0;

/** Prepares for a picture, after `setPicture`. */
export function setBlockCoding(intraVlcFormat: bool, dcPrecision: i32): void {
  intraTable = intraVlcFormat ? COEFFICIENT_TABLE_ONE : COEFFICIENT_TABLE_ZERO;
  intraDcPrecision = dcPrecision & 3;
  const stride = frameWidth << fieldPicture;
  const start = frameWidth * parity;
  for (let fieldDct = 0; fieldDct < 2; fieldDct++) {
    for (let block = 0; block < 6; block++) {
      const place = BLOCK_PLACES + 64 * fieldDct + 8 * block;
      const lumaOffset = start + 8 * (block & 1) + (block >> 1) * (fieldDct ? stride : 8 * stride);
      store<i32>(place, block < 4 ? lumaOffset : (start >> 1) + i32(cbOffset) + (block - 4) * i32(crOffset));
      store<i32>(place, block < 4 ? stride << fieldDct : stride >> 1, 4);
    }
  }
}

@inline
export function resetDcPredictors(): void {
  v128.store(DC_PREDICTORS, i32x4.splat(128 << intraDcPrecision));
}

/** Dequantises and stores the coefficient at scan position `place`, and returns it. `sign` is 0 or -1. */
@inline
function storeCoefficient(place: i32, level: i32, sign: i32, scale: i32, intra: bool, isMpeg1: bool): i32 {
  const scan = usize(place << 1);
  const weight = i32(intra ? load<u8>(scan, INTRA_SCAN + 1) : load<u8>(scan, NON_INTRA_SCAN + 1)) * scale;
  let size = intra ? (level * weight) >> 4 : ((2 * level + 1) * weight) >> 5;
  // MPEG-1's mismatch control makes each coefficient odd.
  if (isMpeg1 && size !== 0) size = (size - 1) | 1;
  const value = (min(size, LARGEST_COEFFICIENT - sign) ^ sign) - sign;
  store<i16>(intra ? load<u8>(scan, INTRA_SCAN) : load<u8>(scan, NON_INTRA_SCAN), value, COEFFICIENTS);
  return value;
}

/**
 * Reads a block's run and level codes into COEFFICIENTS, where an intra block already has its `dc`.
 * Each code is looked up in what is left of the window before, so that the load of a new one is off the critical path.
 */
@inline
function readCoefficients(dc: i32, scale: i32, intra: bool, isMpeg1: bool): i32 {
  const table = intra ? intraTable : COEFFICIENT_TABLE_ZERO;
  let position = cursor;
  let ahead = windowAt(position);
  let place = intra ? 0 : -1;
  let sum = dc;
  if (!intra && i64(ahead) < 0) {
    // A block cannot end before it has begun, so there "1" and a sign stand for run 0, level 1.
    place = 0;
    sum = storeCoefficient(0, 1, i32(i64(ahead << 1) >> 63), scale, false, isMpeg1);
    position -= 2;
    ahead <<= 2;
  }

  while (true) {
    const window = windowAt(position);
    let entry = table + (leadingBits(ahead, SHORT_BITS) << 2);
    let length = i32(load<u8>(entry, ENTRY_LENGTH));
    const advance = i32(load<u8>(entry, ENTRY_ADVANCE));
    let level: i32;
    let sign: i32;
    if (place + advance <= LAST_PLACE) {
      place += advance;
      level = load<u8>(entry, ENTRY_LEVEL);
      sign = load<i8>(entry, ENTRY_SIGN);
    } else {
      if (advance === END_OF_BLOCK) {
        position -= length;
        break;
      }
      if (advance === LONG_CODE) {
        entry = LONG_CODE_TABLE + (leadingBits(window, LONG_PREFIX_BITS + LONG_BITS) << 2);
        length = load<u8>(entry, ENTRY_LENGTH);
        place += load<u8>(entry, ENTRY_ADVANCE);
        level = load<u8>(entry, ENTRY_LEVEL);
        sign = load<i8>(entry, ENTRY_SIGN);
      } else if (advance === ESCAPE) {
        place += (leadingBits(window, ESCAPE_AND_RUN_BITS) & 63) + 1;
        const levelBits = i64(window << ESCAPE_AND_RUN_BITS);
        length = ESCAPE_AND_RUN_BITS + (isMpeg1 ? 8 : 12);
        level = i32(levelBits >> (isMpeg1 ? 56 : 52));
        if (isMpeg1 && (level & 127) === 0) {
          length += 8;
          level = 2 * level + (i32(levelBits >> 48) & 255);
        }
        sign = level >> 31;
        level = abs(level);
      } else {
        place += advance;
        level = sign = 0;
      }
      if (place > LAST_PLACE) {
        seek(position);
        return DAMAGED;
      }
    }
    position -= length;
    ahead = window << u64(length);
    sum ^= storeCoefficient(place, level, sign, scale, intra, isMpeg1);
  }

  seek(position);
  if (place === 0 && isFlat(sum)) return FLAT;
  if (!isMpeg1) store<i16>(LAST_COEFFICIENT, load<i16>(LAST_COEFFICIENT) ^ (~sum & 1));
  return DETAILED;
}

/** Reads the DC coefficient of an intra block into COEFFICIENTS, and returns it. */
@inline
function readDc(block: i32): i32 {
  const window = windowAt(cursor);
  const entry = (block < 4 ? LUMA_DC_SIZE_TABLE : CHROMA_DC_SIZE_TABLE) + (leadingBits(window, DC_SIZE_BITS) << 1);
  const length = i32(load<u8>(entry));
  const size = i32(load<u8>(entry, 1));
  const afterCode = window << u64(length);
  const negative = ~i32(i64(afterCode) >> 63);
  const differential = leadingBitsOrNone(afterCode, size) - (((1 << size) - 1) & negative);
  skipBits(length + size);
  const predictor = DC_PREDICTORS + 4 * max(block - 3, 0);
  const level = load<i32>(predictor) + differential;
  store<i32>(predictor, level);
  const dc = min(max(level << (3 - intraDcPrecision), -LARGEST_COEFFICIENT - 1), LARGEST_COEFFICIENT);
  store<i16>(COEFFICIENTS, dc);
  return dc;
}

@inline
function decodeBlocks(x: i32, y: i32, pattern: i32, fieldDct: i32, scale: i32, intra: bool, isMpeg1: bool): bool {
  const lineStart = y * (frameWidth << fieldPicture);
  const luma = targetFrame + lineStart + x;
  const chroma = targetFrame + (lineStart >> 2) + (x >> 1);
  const places = BLOCK_PLACES + 64 * fieldDct;
  while (pattern) {
    const block = clz(pattern) - 26;
    pattern ^= 32 >> block;
    const found = readCoefficients(intra ? readDc(block) : 0, scale, intra, isMpeg1);
    if (found === DAMAGED) return false;
    const target = select<usize>(luma, chroma, block < 4) + load<u32>(places + 8 * block);
    const stride = load<i32>(places + 8 * block, 4);
    if (found === FLAT) writeFlat(target, stride, !intra);
    else if (intra) putTransform(target, stride);
    else addTransform(target, stride);
  }
  return true;
}

/** Decodes the six blocks of the intra macroblock at (`x`, `y`). Returns false on damage, with COEFFICIENTS unclean. */
export function decodeIntraBlocks(x: i32, y: i32, fieldDct: i32, scale: i32): bool {
  return mpeg1
    ? decodeBlocks(x, y, 63, fieldDct, scale, true, true)
    : decodeBlocks(x, y, 63, fieldDct, scale, true, false);
}

/** Adds the blocks that `pattern` names to the prediction at (`x`, `y`). Returns as `decodeIntraBlocks` does. */
export function decodeResidualBlocks(x: i32, y: i32, pattern: i32, fieldDct: i32, scale: i32): bool {
  return mpeg1
    ? decodeBlocks(x, y, pattern, fieldDct, scale, false, true)
    : decodeBlocks(x, y, pattern, fieldDct, scale, false, false);
}
