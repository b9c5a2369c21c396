// Master guide table, ATSC A/65 clause 6.2.
import { parseDescriptorLoop, type Descriptor } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { readCounted, tableBody } from "./syntax.ts";

export const MGT_TABLE_ID = 0xc7;

/** Values of table_type. EIT-k and ETT-k, which cover the k-th three hours from now, are k past the first. */
export const TABLE_TYPE = { channelEtt: 0x0004, firstEit: 0x0100, firstEventEtt: 0x0200 } as const;
export const WINDOW_COUNT = 128;

export interface MgtTable {
  readonly tableType: number;
  readonly pid: number;
  readonly version: number;
  readonly numberBytes: number;
  readonly descriptors: readonly Descriptor[];
}

export interface Mgt {
  readonly version: number;
  readonly tables: readonly MgtTable[];
  readonly descriptors: readonly Descriptor[];
}

export function parseMgt(section: LongSection): Mgt {
  const body = tableBody(section);
  return {
    version: section.version,
    tables: readCounted(body, 16, () => ({
      tableType: body.bits(16),
      pid: body.skip(3).bits(13),
      version: body.skip(3).bits(5),
      numberBytes: body.bits(32),
      descriptors: body.skip(4).block(12, parseDescriptorLoop),
    })),
    descriptors: body.skip(4).block(12, parseDescriptorLoop),
  };
}

/** The PID of each three-hour window that is listed, by its number. `first` is the table type of window 0. */
export function windowPids(mgt: Mgt, first: number): Map<number, number> {
  const listed = mgt.tables.filter(({ tableType }) => tableType >= first && tableType < first + WINDOW_COUNT);
  return new Map(listed.map(({ tableType, pid }) => [tableType - first, pid]));
}
