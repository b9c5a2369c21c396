import { BitReader } from "../bit-reader.ts";

const HEADER_BYTES = 8;
const CRC_BYTES = 4;
/** Of all the sections of one table. */
export const MOST_TABLE_BYTES = 128 * 1024;

/** A section with the long header, ISO/IEC 13818-1 clause 2.4.4.10. */
export interface LongSection {
  readonly tableId: number;
  readonly tableIdExtension: number;
  readonly version: number;
  /** False for a table that is announced but not yet in force. */
  readonly current: boolean;
  readonly sectionNumber: number;
  readonly lastSectionNumber: number;
  /** What lies between the header and the CRC, copied. */
  readonly body: Uint8Array;
}

/** Undefined for a section with the short header. The CRC is not checked here. */
export function parseLongSection(bytes: Uint8Array): LongSection | undefined {
  const header = new BitReader(bytes);
  const tableId = header.bits(8);
  if (!header.flag() || bytes.length < HEADER_BYTES + CRC_BYTES) return undefined;
  return {
    tableId,
    tableIdExtension: header.skip(15).bits(16),
    version: header.skip(2).bits(5),
    current: header.flag(),
    sectionNumber: header.bits(8),
    lastSectionNumber: header.bits(8),
    body: new Uint8Array(bytes.subarray(HEADER_BYTES, -CRC_BYTES)),
  };
}

/** The sections of one table. A new version replaces all of the old one. */
export class SectionSet {
  private readonly byNumber = new Map<number, LongSection>();

  /** Returns false if there is no room for it. */
  add(section: LongSection): boolean {
    const [held] = this.byNumber.values();
    if (held && (held.version !== section.version || held.tableIdExtension !== section.tableIdExtension)) {
      this.byNumber.clear();
    }
    const replaced = this.byNumber.get(section.sectionNumber)?.body.length ?? 0;
    const fits = this.bytes - replaced + section.body.length <= MOST_TABLE_BYTES;
    // An empty one keeps its place, so that the table can still be complete.
    this.byNumber.set(section.sectionNumber, fits ? section : { ...section, body: new Uint8Array() });
    return fits;
  }

  get bytes(): number {
    return [...this.byNumber.values()].reduce((sum, { body }) => sum + body.length, 0);
  }

  /** Those that have come so far, in order. */
  get sections(): LongSection[] {
    return [...this.byNumber.values()].sort((a, b) => a.sectionNumber - b.sectionNumber);
  }

  get complete(): boolean {
    const [held] = this.byNumber.values();
    return held !== undefined && this.byNumber.size > held.lastSectionNumber;
  }
}
