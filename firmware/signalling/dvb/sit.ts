// Selection information table, EN 300 468 clause 7.1.2. In a recorder's partial stream it stands for all other SI.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";

export const SIT_PID = 0x001f;
export const SIT_TABLE_ID = 0x7f;

export interface Sit {
  readonly version: number;
  readonly descriptors: readonly Descriptor[];
  readonly services: readonly {
    readonly serviceId: number;
    readonly runningStatus: number;
    readonly descriptors: readonly Descriptor[];
  }[];
}

export function parseSit(section: LongSection): Sit {
  const body = new BitReader(section.body);
  return {
    version: section.version,
    descriptors: body.skip(4).block(12, parseDescriptorLoop),
    services: body.untilEnd(() => ({
      serviceId: body.bits(16),
      runningStatus: body.skip(1).bits(3),
      descriptors: body.block(12, parseDescriptorLoop),
    })),
  };
}

const RATE_UNIT = 400;

/** Clause 7.2.1. */
export const PARTIAL_TRANSPORT_STREAM: DescriptorType<object> = {
  tag: 0x63,
  name: "partial transport stream",
  parse: (body) => ({
    peakBitsPerSecond: body.skip(2).bits(22) * RATE_UNIT,
    minimumOverallSmoothingRate: body.skip(2).bits(22),
    maximumOverallSmoothingBuffer: body.skip(2).bits(14),
  }),
};
