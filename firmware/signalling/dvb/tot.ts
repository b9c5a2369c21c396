// Time offset table, EN 300 468 clause 5.2.6.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, readCode, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";
import { parseTdt, type Tdt } from "./tdt.ts";
import { readBcd, readTime } from "./time.ts";

export const TOT_TABLE_ID = 0x73;

export interface Tot extends Tdt {
  readonly descriptors: readonly Descriptor[];
}

export function parseTot(section: Uint8Array): Tot {
  const body = new BitReader(Uint8Array.from(section)).skip(68);
  return { ...parseTdt(section), descriptors: body.block(12, parseDescriptorLoop) };
}

export interface LocalTimeOffset {
  readonly countryCode: string;
  readonly regionId: number;
  readonly offsetMinutes: number;
  readonly timeOfChange: number | undefined;
  readonly nextOffsetMinutes: number;
}

/** Clause 6.2.20. */
export const LOCAL_TIME_OFFSET: DescriptorType<{ regions: LocalTimeOffset[] }> = {
  tag: 0x58,
  name: "local time offset",
  parse: (body) => ({
    regions: body.untilEnd(() => {
      const place = { countryCode: readCode(body, 3), regionId: body.bits(6) };
      const sign = body.skip(1).flag() ? -1 : 1;
      const offset = (): number => sign * (readBcd(body, 2) * 60 + readBcd(body, 2));
      return { ...place, offsetMinutes: offset(), timeOfChange: readTime(body), nextOffsetMinutes: offset() };
    }),
  }),
};
