// Terrestrial and cable virtual channel tables, ATSC A/65 clauses 6.3.1 and 6.3.2. They differ in two bits.
import { parseDescriptorLoop, type Descriptor } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { decodePaddedUtf16 } from "./multiple-string.ts";
import { readCounted, tableBody } from "./syntax.ts";

export const TVCT_TABLE_ID = 0xc8;
export const CVCT_TABLE_ID = 0xc9;

const SHORT_NAME_BYTES = 14;
/** The six upper bits of a major number, all set, mark a one-part number. */
const ONE_PART = 0x3f0;

export interface VirtualChannel {
  readonly shortName: string;
  readonly majorChannelNumber: number;
  readonly minorChannelNumber: number;
  readonly modulationMode: number;
  /** Deprecated, and mostly zero. */
  readonly carrierFrequencyHz: number;
  readonly channelTsid: number;
  /** 0 for an inactive channel, 0xFFFF for an analogue one. */
  readonly programNumber: number;
  readonly etmLocation: number;
  readonly accessControlled: boolean;
  readonly hidden: boolean;
  /** Cable only, like `outOfBand`. */
  readonly pathSelect?: number;
  readonly outOfBand?: boolean;
  /** Counts only if the channel is `hidden`. */
  readonly hideGuide: boolean;
  readonly serviceType: number;
  readonly sourceId: number;
  readonly descriptors: readonly Descriptor[];
}

export interface Vct {
  readonly transportStreamId: number;
  readonly version: number;
  readonly channels: readonly VirtualChannel[];
  readonly descriptors: readonly Descriptor[];
}

export function parseVct(section: LongSection): Vct {
  const body = tableBody(section);
  const cableBits = (bits: number): Pick<VirtualChannel, "pathSelect" | "outOfBand"> =>
    section.tableId === CVCT_TABLE_ID ? { pathSelect: bits >> 1, outOfBand: (bits & 1) === 1 } : {};
  return {
    transportStreamId: section.tableIdExtension,
    version: section.version,
    channels: readCounted(body, 8, () => ({
      shortName: decodePaddedUtf16(body.bytes(SHORT_NAME_BYTES)),
      majorChannelNumber: body.skip(4).bits(10),
      minorChannelNumber: body.bits(10),
      modulationMode: body.bits(8),
      carrierFrequencyHz: body.bits(32),
      channelTsid: body.bits(16),
      programNumber: body.bits(16),
      etmLocation: body.bits(2),
      accessControlled: body.flag(),
      hidden: body.flag(),
      ...cableBits(body.bits(2)),
      hideGuide: body.flag(),
      serviceType: body.skip(3).bits(6),
      sourceId: body.bits(16),
      descriptors: body.skip(6).block(10, parseDescriptorLoop),
    })),
    descriptors: body.skip(6).block(10, parseDescriptorLoop),
  };
}

/** "13.1", or "702" for a one-part number. */
export function channelNumber({ majorChannelNumber: major, minorChannelNumber: minor }: VirtualChannel): string {
  return major >= ONE_PART ? String(((major - ONE_PART) << 10) + minor) : [major, minor].join(".");
}
