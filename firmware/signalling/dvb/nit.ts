// Network information table, EN 300 468 clause 5.2.1. ARIB STD-B10 gives it the same layout.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";

export const NIT_PID = 0x0010;
export const NIT_ACTUAL_TABLE_ID = 0x40;
export const NIT_OTHER_TABLE_ID = 0x41;

export interface TransportStreamEntry {
  readonly transportStreamId: number;
  readonly originalNetworkId: number;
  readonly descriptors: readonly Descriptor[];
}

export interface Nit {
  readonly networkId: number;
  readonly version: number;
  readonly descriptors: readonly Descriptor[];
  readonly transportStreams: readonly TransportStreamEntry[];
}

type Loops = Pick<Nit, "descriptors" | "transportStreams">;

/** A satellite's bouquets have thousands of sections, and are gone through whenever any table changes. */
const parsed = new WeakMap<LongSection, Loops>();

function loopsOf(section: LongSection): Loops {
  const body = new BitReader(section.body);
  const loops = parsed.get(section) ?? {
    descriptors: body.skip(4).block(12, parseDescriptorLoop),
    transportStreams: body.skip(4).block(12, (loop) =>
      loop.untilEnd(() => ({
        transportStreamId: loop.bits(16),
        originalNetworkId: loop.bits(16),
        descriptors: loop.skip(4).block(12, parseDescriptorLoop),
      })),
    ),
  };
  parsed.set(section, loops);
  return loops;
}

export function parseNit(sections: readonly LongSection[]): Nit {
  const parts = sections.map(loopsOf);
  return {
    networkId: sections[0]?.tableIdExtension ?? 0,
    version: sections[0]?.version ?? 0,
    descriptors: parts.flatMap(({ descriptors }) => descriptors),
    transportStreams: parts.flatMap(({ transportStreams }) => transportStreams),
  };
}

/** Clause 6.2.27. */
export const NETWORK_NAME: DescriptorType<{ networkName: Uint8Array }> = {
  tag: 0x40,
  name: "network name",
  parse: (body) => ({ networkName: body.rest() }),
};

/** Clause 6.2.35. */
export const SERVICE_LIST: DescriptorType<{ services: { serviceId: number; serviceType: number }[] }> = {
  tag: 0x41,
  name: "service list",
  parse: (body) => ({ services: body.untilEnd(() => ({ serviceId: body.bits(16), serviceType: body.bits(8) })) }),
};
