// Event information table, EN 300 468 clause 5.2.4. ARIB STD-B10 gives it the same layout.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { readDuration, readTime } from "./time.ts";

/** ISDB-T adds the second for mobile receivers and the third for one-segment ones. */
export const EIT_PIDS: readonly number[] = [0x0012, 0x0026, 0x0027];

const PRESENT_ACTUAL = 0x4e;
const FIRST_SCHEDULE_ACTUAL = 0x50;
const FIRST_SCHEDULE_OTHER = 0x60;
const LAST_SCHEDULE_OTHER = 0x6f;

export const isEit = (tableId: number): boolean => tableId >= PRESENT_ACTUAL && tableId <= LAST_SCHEDULE_OTHER;

export interface EitEvent {
  readonly eventId: number;
  readonly startTime: number | undefined;
  readonly duration: number | undefined;
  readonly runningStatus: number;
  readonly freeCaMode: boolean;
  readonly descriptors: readonly Descriptor[];
}

/** One section, since each stands alone and a schedule has gaps in its numbering. */
export interface Eit {
  readonly tableId: number;
  /** It is about this multiplex. */
  readonly actual: boolean;
  /** False for the present and following events. */
  readonly schedule: boolean;
  readonly serviceId: number;
  readonly version: number;
  readonly sectionNumber: number;
  readonly transportStreamId: number;
  readonly originalNetworkId: number;
  readonly events: readonly EitEvent[];
}

export function parseEit(section: LongSection): Eit {
  const { tableId, version, sectionNumber } = section;
  const body = new BitReader(section.body);
  const schedule = tableId >= FIRST_SCHEDULE_ACTUAL;
  return {
    tableId,
    actual: schedule ? tableId < FIRST_SCHEDULE_OTHER : tableId === PRESENT_ACTUAL,
    schedule,
    serviceId: section.tableIdExtension,
    version,
    sectionNumber,
    transportStreamId: body.bits(16),
    originalNetworkId: body.bits(16),
    events: body.skip(16).untilEnd(() => ({
      eventId: body.bits(16),
      startTime: readTime(body),
      duration: readDuration(body),
      runningStatus: body.bits(3),
      freeCaMode: body.flag(),
      descriptors: body.block(12, parseDescriptorLoop),
    })),
  };
}
