/** AAC-LC channel elements and their synthesis. The host reads the rest of the syntax through the same bit reader. */
import { LENGTH_COUNTS, SYMBOLS } from "./codebook-tables";

export {
  alignBits,
  bitInput,
  bitPosition,
  bitsLeft,
  peekBits,
  readBits,
  skipBits,
  startBits,
} from "../../common/bit-reader";
export {
  acceptBlock,
  dropBlock,
  planeAddress,
  readCoupling,
  readPair,
  readSingle,
  render,
  renderSilence,
  startBlock,
  transformBlock,
} from "./block";
export { rightChannelStart } from "./channel-pair";
export { crc16 } from "../crc16";

/** With `codebookSymbol`, lets a test write streams. Zero beyond the longest word. */
export function codebookWords(book: i32, length: i32): i32 {
  return length <= LENGTH_COUNTS[book].length ? LENGTH_COUNTS[book][length - 1] : 0;
}

export function codebookSymbol(book: i32, rank: i32): i32 {
  return SYMBOLS[book][rank];
}
