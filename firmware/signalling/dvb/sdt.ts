// Service description table, EN 300 468 clause 5.2.3. ARIB STD-B10 gives it the same layout.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";

export const SDT_PID = 0x0011;
export const SDT_ACTUAL_TABLE_ID = 0x42;
export const SDT_OTHER_TABLE_ID = 0x46;

export interface SdtService {
  readonly serviceId: number;
  readonly runningStatus: number;
  readonly freeCaMode: boolean;
  readonly descriptors: readonly Descriptor[];
}

export interface Sdt {
  readonly transportStreamId: number;
  readonly originalNetworkId: number;
  readonly version: number;
  readonly services: readonly SdtService[];
}

export function parseSdt(sections: readonly LongSection[]): Sdt {
  const parts = sections.map((section) => {
    const body = new BitReader(section.body);
    return {
      originalNetworkId: body.bits(16),
      services: body.skip(8).untilEnd(() => ({
        serviceId: body.bits(16),
        runningStatus: body.skip(8).bits(3),
        freeCaMode: body.flag(),
        descriptors: body.block(12, parseDescriptorLoop),
      })),
    };
  });
  return {
    transportStreamId: sections[0]?.tableIdExtension ?? 0,
    originalNetworkId: parts[0]?.originalNetworkId ?? 0,
    version: sections[0]?.version ?? 0,
    services: parts.flatMap(({ services }) => services),
  };
}

/** Clause 6.2.33. The names stay bytes, since their coding depends on the standard. */
export const SERVICE: DescriptorType<{ serviceType: number; providerName: Uint8Array; serviceName: Uint8Array }> = {
  tag: 0x48,
  name: "service",
  parse: (body) => ({
    serviceType: body.bits(8),
    providerName: body.bytes(body.bits(8)),
    serviceName: body.bytes(body.bits(8)),
  }),
};
