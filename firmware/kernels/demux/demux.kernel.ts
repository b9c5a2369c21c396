// The transport stream demultiplexer. The host copies bytes in and calls `run`, which calls back through host.ts.
// All memory is reserved at the start, so the host's views of it stay valid.

import { admitPacket, flushFrames } from "./broadcast";
import { COUNTERS } from "./counters";
import { digestLastPackets } from "./duplicates";
import { compactInput, nextPacket } from "./framer";
import { pidOf, processPacket } from "./packet";
import { flushPes } from "./pes";
import { PID_COUNT, stateOf } from "./pid";
import { takePlainRun } from "./plain-run";
import { emptyTap, tapPacket } from "./tap";
import { findTrailer, isCombined } from "./trailer";

export { selectUnit, unitState } from "./broadcast";
export { assumeAligned, commitInput, endInput, inputEnd, packetSize } from "./framer";
export { openUle, uleCounters } from "./ip/ule";
export { watchAllPes } from "./packet";
export { closePes, openPes } from "./pes";
export { closeSections, openSections } from "./section";
export { tapLayers, tapLength, tapPids, tapStart } from "./tap";

let paused: bool = false;

/** Makes room for input and returns how much there is, at `inputEnd()`. */
export function reserveInput(): i32 {
  digestLastPackets();
  return compactInput();
}

/** Works through the input. Returns true if it stopped because the host called `pause`. */
export function run(tap: bool): bool {
  emptyTap();
  paused = false;
  while (!paused) {
    if (!isCombined()) takePlainRun(tap);
    const packet = nextPacket();
    if (!packet) break;
    const trailer = findTrailer(packet);
    if (trailer ? !admitPacket(packet, trailer) : isCombined()) continue;
    if (tap) tapPacket(packet, pidOf(packet), trailer);
    processPacket(packet);
  }
  return paused;
}

/** Makes `run` return after the packet in hand. */
export function pause(): void {
  paused = true;
}

/** Hands over the payload that waits for a PES header that will never come, and the last multiplex frame. */
export function flush(): void {
  for (let pid: u32 = 0; pid < PID_COUNT; pid++) flushPes(pid);
  flushFrames();
}

export function counters(): usize {
  return COUNTERS;
}

export function pidCounters(pid: u32): usize {
  return changetype<usize>(stateOf(pid));
}
