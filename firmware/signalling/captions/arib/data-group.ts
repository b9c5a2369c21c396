// The packets of captions and superimposed text: ARIB STD-B24 volume 1 part 3 chapter 9, and volume 3 chapter 5.
import { BitReader } from "../../bit-reader.ts";
import { readCode } from "../../mpeg/descriptors.ts";

const SYNCHRONISED = 0x80;
const ASYNCHRONOUS = 0x81;
const PRIVATE_STREAM_ID = 0xff;
const PES_HEADER_BYTES = 3;
const GROUP_HEADER_BYTES = 5;
const CRC_BYTES = 2;
const CRC_POLYNOMIAL = 0x1021;
const UNIT_SEPARATOR = 0x1f;
const TimeMode = { realTime: 1, offset: 2 } as const;
const TIME_BITS = 40;
/** The display modes that are followed by a condition. */
const CONDITIONAL_MODES = [0b1100, 0b1101, 0b1110];
const UCS_CODING = 1;

/** data_unit_parameter */
export const UnitType = { text: 0x20, oneByteGlyphs: 0x30, twoByteGlyphs: 0x31 } as const;

export interface DataUnit {
  readonly type: number;
  readonly data: Uint8Array;
}

export interface CaptionLanguage {
  /** 1 to 8. */
  readonly number: number;
  readonly code: string;
  readonly format: number;
  readonly unicode: boolean;
  readonly rollUp: boolean;
}

export type DataGroup = { readonly units: readonly DataUnit[] } & (
  | { readonly kind: "management"; readonly languages: readonly CaptionLanguage[] }
  | { readonly kind: "statement"; readonly language: number }
);

/** Zero over a data group that is intact. */
function crc16(bytes: Uint8Array): number {
  let remainder = 0;
  for (const byte of bytes) {
    remainder ^= byte << 8;
    for (let bit = 0; bit < 8; bit++)
      remainder = ((remainder << 1) & 0xffff) ^ (remainder & 0x8000 ? CRC_POLYNOMIAL : 0);
  }
  return remainder;
}

/** The length of the payload that starts the bytes, which may be more than there are. Undefined if none starts there. */
export function payloadLength(bytes: Uint8Array): number | undefined {
  const [identifier = SYNCHRONISED, streamId = PRIVATE_STREAM_ID, headerLength = 0] = bytes;
  if ((identifier !== SYNCHRONISED && identifier !== ASYNCHRONOUS) || streamId !== PRIVATE_STREAM_ID) return undefined;
  const body = PES_HEADER_BYTES + (headerLength & 0x0f) + GROUP_HEADER_BYTES;
  return body + (((bytes[body - 2] ?? 0) << 8) | (bytes[body - 1] ?? 0)) + CRC_BYTES;
}

function readUnits(loop: BitReader): DataUnit[] {
  return loop
    .untilEnd(() => ({ separator: loop.bits(8), type: loop.bits(8), data: loop.bytes(loop.bits(24)) }))
    .filter(({ separator }) => separator === UNIT_SEPARATOR);
}

function readLanguage(body: BitReader): CaptionLanguage {
  const number = body.bits(3) + 1;
  if (CONDITIONAL_MODES.includes(body.skip(1).bits(4))) body.skip(8);
  return {
    number,
    code: readCode(body, 3),
    format: body.bits(4),
    unicode: body.bits(2) === UCS_CODING,
    rollUp: body.bits(2) === 1,
  };
}

/** Undefined unless the payload starts with a whole data group whose CRC is right. */
export function parseDataGroup(payload: Uint8Array): DataGroup | undefined {
  const length = payloadLength(payload);
  if (length === undefined || length > payload.length) return undefined;
  const group = payload.subarray(PES_HEADER_BYTES + ((payload[2] ?? 0) & 0x0f), length);
  if (crc16(group) !== 0) return undefined;
  // Two sets of group numbers take turns, to mark a change of the management data.
  const language = ((group[0] ?? 0) >> 2) & 0x1f;
  const body = new BitReader(group.subarray(GROUP_HEADER_BYTES, -CRC_BYTES));
  const timeMode = body.bits(2);
  const timed = timeMode === TimeMode.offset || (timeMode === TimeMode.realTime && language !== 0);
  body.skip(timed ? 6 + TIME_BITS : 6);
  if (language !== 0)
    return language > 8 ? undefined : { kind: "statement", language, units: body.block(24, readUnits) };
  const languages = Array.from({ length: body.bits(8) }, () => readLanguage(body));
  return body.overrun ? undefined : { kind: "management", languages, units: body.block(24, readUnits) };
}
