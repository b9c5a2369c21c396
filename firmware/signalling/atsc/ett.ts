// Extended text table, ATSC A/65 clause 6.6.
import type { LongSection } from "../mpeg/section.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { tableBody } from "./syntax.ts";

export const ETT_TABLE_ID = 0xcc;

export interface Ett {
  readonly version: number;
  readonly sourceId: number;
  /** Undefined where the text describes the channel. */
  readonly eventId: number | undefined;
  readonly text: MultipleString;
}

/** Undefined if it is cut short before its text. */
export function parseEtt(section: LongSection): Ett | undefined {
  const body = tableBody(section);
  const [sourceId, eventId, ofEvent] = [body.bits(16), body.bits(14), body.bits(2) !== 0];
  if (body.overrun) return undefined;
  return {
    version: section.version,
    sourceId,
    eventId: ofEvent ? eventId : undefined,
    text: parseMultipleString(body),
  };
}
