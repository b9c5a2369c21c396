// Pieces of syntax that the tables and descriptors of ATSC A/65 share.
import { BitReader } from "../bit-reader.ts";
import type { LongSection } from "../mpeg/section.ts";

/** The PID of every table but the EITs and ETTs. */
export const PSIP_BASE_PID = 0x1ffb;

/** The only protocol_version defined. Any other may have a different syntax. */
export function hasKnownProtocol(section: LongSection): boolean {
  return section.body[0] === 0;
}

/** A reader of what follows protocol_version. */
export function tableBody(section: LongSection): BitReader {
  return new BitReader(section.body).skip(8);
}

/** Reads a count from `countBits` bits, then that many items. One that is cut short ends the loop and is left out. */
export function readCounted<T>(reader: BitReader, countBits: number, readItem: () => T): T[] {
  const items: T[] = [];
  for (let left = reader.bits(countBits); left > 0; left--) {
    const item = readItem();
    if (reader.overrun) break;
    items.push(item);
  }
  return items;
}
