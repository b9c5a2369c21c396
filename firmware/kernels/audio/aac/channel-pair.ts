/** channel_pair_element() and its joint stereo tools, ISO/IEC 13818-7 clause 12 and ISO/IEC 14496-3 clause 4.6.13. */
import { bitPosition, readBits, readFlag } from "../../common/bit-reader";
import { Channel, NOISE_BOOK, OUT_OF_PHASE_BOOK } from "./channel";
import { scaleLines, sumAndDifference } from "./lines";
import { MAX_BANDS, SHORT_BYTES, Windowing } from "./windowing";

const enum Mask {
  None,
  PerBand,
  All,
  Reserved,
}

const msUsed = new StaticArray<bool>(MAX_BANDS);
let rightStart: i32 = 0;

/** The bit position of the right channel in the pair that was read last. The ADTS CRC covers a run from there. */
export function rightChannelStart(): i32 {
  return rightStart;
}

/** Reads what follows the instance tag. `common` is filled if the channels share a windowing. */
export function readChannelPair(left: Channel, right: Channel, common: Windowing, rateIndex: i32): bool {
  const isCommon = readFlag();
  if (isCommon && !common.read(rateIndex)) return false;
  const mask = isCommon ? readBits(2) : Mask.None;
  if (mask === Mask.Reserved) return false;
  memory.fill(changetype<usize>(msUsed), u8(mask === Mask.All), MAX_BANDS);
  if (mask === Mask.PerBand) {
    for (let band = 0; band < common.groupCount * common.codedBands; band++) msUsed[band] = readFlag();
  }

  if (!left.read(rateIndex, isCommon ? common : null)) return false;
  rightStart = bitPosition();
  if (!right.read(rateIndex, isCommon ? common : null)) return false;
  separate(left, right);
  return true;
}

function separate(left: Channel, right: Channel): void {
  const windowing = right.windowing;
  for (let group = 0, index = 0; group < windowing.groupCount; group++) {
    for (let band = 0; band < windowing.codedBands; band++, index++) {
      const leftBook = <i32>left.books[index];
      const rightBook = <i32>right.books[index];
      const isIntensity = rightBook >= OUT_OF_PHASE_BOOK;
      if (!isIntensity && !msUsed[index]) continue;

      const offset = windowing.bandOffset(band);
      const bytes = windowing.bandOffset(band + 1) - offset;
      const end = windowing.groupOffset(group + 1);
      for (let window = windowing.groupOffset(group); window < end; window += SHORT_BYTES) {
        const leftLines = left.spectrum + window + offset;
        const rightLines = right.spectrum + window + offset;
        if (isIntensity) {
          const inverted = (rightBook === OUT_OF_PHASE_BOOK) !== msUsed[index];
          scaleLines(rightLines, leftLines, bytes, inverted ? -right.gains[index] : right.gains[index]);
        } else if (leftBook < NOISE_BOOK && rightBook < NOISE_BOOK) {
          sumAndDifference(leftLines, rightLines, bytes);
        } else if (leftBook === NOISE_BOOK && rightBook === NOISE_BOOK) {
          // Here ms_used asks for the same noise in both channels.
          scaleLines(rightLines, leftLines, bytes, right.gains[index] / left.gains[index]);
        }
      }
    }
  }
}
