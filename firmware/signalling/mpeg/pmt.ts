// Program map table, ISO/IEC 13818-1 clause 2.4.4.8.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor } from "./descriptors.ts";
import type { LongSection } from "./section.ts";

export const PMT_TABLE_ID = 0x02;

export interface PmtStream {
  readonly streamType: number;
  readonly pid: number;
  readonly descriptors: readonly Descriptor[];
}

export interface Pmt {
  readonly programNumber: number;
  readonly version: number;
  /** 0x1FFF when the programme has no clock. */
  readonly pcrPid: number;
  readonly descriptors: readonly Descriptor[];
  readonly streams: readonly PmtStream[];
}

export function parsePmt(section: LongSection): Pmt {
  const body = new BitReader(section.body);
  return {
    programNumber: section.tableIdExtension,
    version: section.version,
    pcrPid: body.skip(3).bits(13),
    descriptors: body.skip(4).block(12, parseDescriptorLoop),
    streams: body.untilEnd(() => ({
      streamType: body.bits(8),
      pid: body.skip(3).bits(13),
      descriptors: body.skip(4).block(12, parseDescriptorLoop),
    })),
  };
}
