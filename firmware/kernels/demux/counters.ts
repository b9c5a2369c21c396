import { allocate } from "../common/memory";

/** The host reads these as an array of f64, in this order. */
export enum Counter {
  Packets,
  SkippedBytes,
  SyncLosses,
  SyncByteErrors,
  TransportErrors,
  ContinuityErrors,
  DuplicatePackets,
  MalformedPackets,
  ScrambledPackets,
  PesErrors,
  SectionErrors,
  CrcErrors,
  RepeatedSections,
  Length,
}

export const COUNTERS: usize = allocate(Counter.Length * sizeof<f64>());

@inline
export function count(counter: Counter, amount: i32 = 1): void {
  const cell = COUNTERS + <usize>counter * sizeof<f64>();
  store<f64>(cell, load<f64>(cell) + <f64>amount);
}
