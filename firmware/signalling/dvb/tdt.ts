// Time and date table, EN 300 468 clause 5.2.5.
import { BitReader } from "../bit-reader.ts";
import { readTime } from "./time.ts";

/** The TOT shares it. */
export const TDT_PID = 0x0014;
export const TDT_TABLE_ID = 0x70;

export interface Tdt {
  readonly time: number | undefined;
}

export function parseTdt(section: Uint8Array): Tdt {
  const body = new BitReader(section).skip(24);
  const time = readTime(body);
  return { time: body.overrun ? undefined : time };
}
