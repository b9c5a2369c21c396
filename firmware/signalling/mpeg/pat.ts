// Program association table, ISO/IEC 13818-1 clause 2.4.4.3.
import { BitReader } from "../bit-reader.ts";
import type { LongSection } from "./section.ts";

export const PAT_PID = 0x0000;
export const PAT_TABLE_ID = 0x00;
export const MOST_PROGRAMS = 256;
const ENTRY_BYTES = 4;

export interface Pat {
  readonly transportStreamId: number;
  readonly version: number;
  readonly networkPid: number | undefined;
  readonly programs: readonly { readonly programNumber: number; readonly pmtPid: number }[];
}

/** One entry is the network's. */
export function hasTooManyPrograms(sections: readonly LongSection[]): boolean {
  return sections.reduce((sum, { body }) => sum + body.length, 0) > (MOST_PROGRAMS + 1) * ENTRY_BYTES;
}

/** Programmes after the first `MOST_PROGRAMS` are left out. */
export function parsePat(sections: readonly LongSection[]): Pat {
  let room = (MOST_PROGRAMS + 1) * ENTRY_BYTES;
  const entries = sections.flatMap((section) => {
    const body = new BitReader(section.body.subarray(0, Math.max(0, room)));
    room -= section.body.length;
    return body.untilEnd(() => ({ programNumber: body.bits(16), pmtPid: body.skip(3).bits(13) }));
  });
  return {
    transportStreamId: sections[0]?.tableIdExtension ?? 0,
    version: sections[0]?.version ?? 0,
    networkPid: entries.find(({ programNumber }) => programNumber === 0)?.pmtPid,
    programs: entries.filter(({ programNumber }) => programNumber !== 0).slice(0, MOST_PROGRAMS),
  };
}
