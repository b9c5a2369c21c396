import type { DemuxCounters } from "../../runtime/demux/demultiplexer.ts";
import { counted, warn } from "./messages.ts";

const NOUNS: Partial<Record<keyof DemuxCounters, string>> = {
  syncLosses: "sync loss",
  syncByteErrors: "damaged sync byte",
  skippedBytes: "stray byte",
  transportErrors: "transport error",
  continuityErrors: "continuity error",
  duplicatePackets: "duplicate packet",
  malformedPackets: "malformed packet",
  pesErrors: "PES error",
  sectionErrors: "section error",
  crcErrors: "CRC error",
};

/** `excesses` are the limits that its tables have passed, such as `more than 256 programmes`. */
export function warnOfExcesses(name: string, excesses: readonly string[]): void {
  if (excesses.length > 0) warn(`${name} is read only in part: it has ${excesses.join(", ")}`);
}

/** Each kind of damage that was met, such as `3 continuity errors`. */
export function describeDamage(counters: DemuxCounters): string[] {
  return Object.entries(NOUNS).flatMap(([name, noun]) => {
    const count = counters[name as keyof DemuxCounters];
    return count > 0 ? [counted(count, noun)] : [];
  });
}
