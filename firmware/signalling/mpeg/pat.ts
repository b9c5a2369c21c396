// Program association table, ISO/IEC 13818-1 clause 2.4.4.3.
import { BitReader } from "../bit-reader.ts";
import type { LongSection } from "./section.ts";

export const PAT_PID = 0x0000;
export const PAT_TABLE_ID = 0x00;

export interface Pat {
  readonly transportStreamId: number;
  readonly version: number;
  readonly networkPid: number | undefined;
  readonly programs: readonly { readonly programNumber: number; readonly pmtPid: number }[];
}

export function parsePat(sections: readonly LongSection[]): Pat {
  const entries = sections.flatMap((section) => {
    const body = new BitReader(section.body);
    return body.untilEnd(() => ({ programNumber: body.bits(16), pmtPid: body.skip(3).bits(13) }));
  });
  return {
    transportStreamId: sections[0]?.tableIdExtension ?? 0,
    version: sections[0]?.version ?? 0,
    networkPid: entries.find(({ programNumber }) => programNumber === 0)?.pmtPid,
    programs: entries.filter(({ programNumber }) => programNumber !== 0),
  };
}
