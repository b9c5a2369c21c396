// Caption data in a picture's user data: ATSC A/53 part 4 clause 6.2.3, and SCTE 20.
import { BitReader } from "../../bit-reader.ts";

/** cc_type */
export const CcType = { field1: 0, field2: 1, packetData: 2, packetStart: 3 } as const;

export interface CcPair {
  readonly type: number;
  readonly first: number;
  readonly second: number;
}

/** "GA94", and the user_data_type_code of cc_data. */
const A53_PREFIX = [0x47, 0x41, 0x39, 0x34, 0x03];
const SCTE_20_TYPE = 0x03;
const SCTE_20_SECOND_FIELD = 2;
/** Line 21, counted from line 10. */
const CAPTION_LINE_OFFSET = 11;

function readA53(body: BitReader): CcPair[] {
  const process = body.skip(1).flag();
  const count = body.skip(1).bits(5);
  const pairs = new BitReader(body.skip(8).bytes(process ? 3 * count : 0));
  return pairs
    .untilEnd(() => ({ valid: pairs.skip(5).flag(), type: pairs.bits(2), first: pairs.bits(8), second: pairs.bits(8) }))
    .filter(({ valid }) => valid);
}

/** It numbers the fields in display order. The first is taken to be the top one, as it is in 480-line broadcasts. */
function readScte20(body: BitReader): CcPair[] {
  const lowBitFirst = (): number => {
    let byte = 0;
    for (let bit = 0; bit < 8; bit++) byte |= body.bits(1) << bit;
    return byte;
  };
  const pairs: CcPair[] = [];
  for (let count = body.bits(5); count > 0; count--) {
    const [field, line, first, second] = [body.skip(2).bits(2), body.bits(5), lowBitFirst(), lowBitFirst()];
    if (body.skip(1).overrun || field === 0 || line !== CAPTION_LINE_OFFSET) continue;
    pairs.push({ type: field === SCTE_20_SECOND_FIELD ? CcType.field2 : CcType.field1, first, second });
  }
  return pairs;
}

const isA53 = (body: Uint8Array): boolean => A53_PREFIX.every((byte, at) => body[at] === byte);
/** The bit before its reserved ones differs between editions, and the last says that VBI data follows. */
const isScte20 = ([type, flags = 0]: Uint8Array): boolean => type === SCTE_20_TYPE && (flags & 0x7f) === 1;

/** The valid byte pairs of one picture. Cable may send the same captions in both forms, so A/53 is preferred. */
export function readCcData(userData: readonly Uint8Array[]): CcPair[] {
  const a53 = userData.filter(isA53);
  if (a53.length > 0) return a53.flatMap((body) => readA53(new BitReader(body.subarray(A53_PREFIX.length))));
  return userData.filter(isScte20).flatMap((body) => readScte20(new BitReader(body.subarray(2))));
}
