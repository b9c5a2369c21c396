// Conditional access table, ISO/IEC 13818-1 clause 2.4.4.6.
import { BitReader } from "../bit-reader.ts";
import { parseDescriptorLoop, type Descriptor } from "./descriptors.ts";
import type { LongSection } from "./section.ts";

export const CAT_PID = 0x0001;
export const CAT_TABLE_ID = 0x01;

export interface Cat {
  readonly version: number;
  readonly descriptors: readonly Descriptor[];
}

export function parseCat(sections: readonly LongSection[]): Cat {
  return {
    version: sections[0]?.version ?? 0,
    descriptors: sections.flatMap(({ body }) => parseDescriptorLoop(new BitReader(body))),
  };
}
