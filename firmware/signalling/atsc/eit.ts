// Event information table, ATSC A/65 clause 6.5.
import { parseDescriptorLoop, type Descriptor } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { readCounted, tableBody } from "./syntax.ts";

export const EIT_TABLE_ID = 0xcb;

export interface EitEvent {
  readonly eventId: number;
  /** In GPS seconds. */
  readonly startTime: number;
  readonly etmLocation: number;
  readonly lengthInSeconds: number;
  readonly title: MultipleString;
  readonly descriptors: readonly Descriptor[];
}

export interface Eit {
  readonly sourceId: number;
  readonly version: number;
  readonly events: readonly EitEvent[];
}

export function parseEit(section: LongSection): Eit {
  const body = tableBody(section);
  return {
    sourceId: section.tableIdExtension,
    version: section.version,
    events: readCounted(body, 8, () => ({
      eventId: body.skip(2).bits(14),
      startTime: body.bits(32),
      etmLocation: body.skip(2).bits(2),
      lengthInSeconds: body.bits(20),
      title: body.block(8, parseMultipleString),
      descriptors: body.skip(4).block(12, parseDescriptorLoop),
    })),
  };
}
