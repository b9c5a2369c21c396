// Bouquet association table, EN 300 468 clause 5.2.2. It has the layout of the NIT and the PID of the SDT.
import type { DescriptorType } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { parseNit, type Nit } from "./nit.ts";

export const BAT_TABLE_ID = 0x4a;

export interface Bat extends Omit<Nit, "networkId"> {
  readonly bouquetId: number;
}

export function parseBat(sections: readonly LongSection[]): Bat {
  const { networkId: bouquetId, ...loops } = parseNit(sections);
  return { bouquetId, ...loops };
}

/** Clause 6.2.4. */
export const BOUQUET_NAME: DescriptorType<{ bouquetName: Uint8Array }> = {
  tag: 0x47,
  name: "bouquet name",
  parse: (body) => ({ bouquetName: body.rest() }),
};
