// What H.264 and HEVC share: emulation prevention, Exp-Golomb codes, SEI messages and the start of the VUI.
import { BitReader } from "../../../signalling/bit-reader.ts";

const EMULATION_PREVENTION = 3;
const LONGEST_CODE_PREFIX = 32;
const REGISTERED_USER_DATA = 4;
/** ITU-T T.35: the United States, and ATSC. DVB uses the same. */
const ATSC_PROVIDER = [0xb5, 0x00, 0x31];
const EXTENDED_SAR = 255;
const SHORTEST_FRAME = 1 / 300;
const LONGEST_FRAME = 1;

/** Reads the payload of a NAL unit. */
export class NalReader extends BitReader {
  constructor(escaped: Uint8Array) {
    super(
      escaped.filter((byte, at) => byte !== EMULATION_PREVENTION || escaped[at - 1] !== 0 || escaped[at - 2] !== 0),
    );
  }

  /** ue(v) */
  unsigned(): number {
    let zeros = 0;
    while (zeros < LONGEST_CODE_PREFIX && !this.flag()) zeros++;
    return 2 ** zeros - 1 + this.bits(zeros);
  }

  /** se(v) */
  signed(): number {
    const code = this.unsigned();
    return code % 2 === 1 ? (code + 1) / 2 : -code / 2;
  }

  /** Passes over Exp-Golomb codes. */
  skipCodes(count: number): this {
    return this.repeat(count, () => this.unsigned());
  }

  /** Stops early if the data ends, so a damaged count does no harm provided that each step reads something. */
  repeat(count: number, step: (index: number) => unknown): this {
    for (let index = 0; index < count && !this.overrun; index++) step(index);
    return this;
  }
}

export function seiMessages(sei: NalReader): { type: number; payload: Uint8Array }[] {
  const extensible = (): number => {
    let sum = 0;
    for (let byte = 0xff; byte === 0xff; sum += byte) byte = sei.bits(8);
    return sum;
  };
  return sei.untilEnd(() => ({ type: extensible(), payload: sei.bytes(extensible()) }));
}

/** The ATSC and DVB user data among the messages of an SEI unit, each from its user_identifier on. */
export function registeredUserData(sei: NalReader): Uint8Array[] {
  return seiMessages(sei)
    .filter(({ type, payload }) => type === REGISTERED_USER_DATA && ATSC_PROVIDER.every((b, at) => payload[at] === b))
    .map(({ payload }) => payload.slice(ATSC_PROVIDER.length));
}

/** Passes over the VUI's aspect ratio, overscan, signal type and chroma location. */
export function skipPictureDescription(vui: NalReader): void {
  if (vui.flag() && vui.bits(8) === EXTENDED_SAR) vui.skip(32);
  if (vui.flag()) vui.skip(1);
  if (vui.flag() && vui.skip(4).flag()) vui.skip(24);
  if (vui.flag()) vui.skipCodes(2);
}

/** Reads num_units_in_tick and time_scale. Undefined if they make no sense. */
export function readFrameDuration(vui: NalReader, ticksPerFrame: number): number | undefined {
  const duration = (ticksPerFrame * vui.bits(32)) / vui.bits(32);
  return duration >= SHORTEST_FRAME && duration <= LONGEST_FRAME ? duration : undefined;
}

/** The number nearest to `previous` that has these low bits. */
export function unwrapCount(low: number, bits: number, previous: number): number {
  const range = 2 ** bits;
  return low + range * Math.floor((previous - low) / range + 0.5);
}
