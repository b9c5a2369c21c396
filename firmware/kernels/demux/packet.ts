// One transport packet (ISO/IEC 13818-1, 2.4.3.2 to 2.4.3.5): its header, continuity and adaptation field.

import { count, Counter } from "./counters";
import { PCR_END, rememberPacket, repeatsLastPacket } from "./duplicates";
import { PACKET_BYTES } from "./framer";
import { onPcr } from "./host";
import { breakUle, feedUle } from "./ip/ule";
import { breakPes, feedPes } from "./pes";
import { headerLength, INVALID, reportHeader } from "./pes-header";
import { NULL_PID, PidState, stateOf } from "./pid";
import { breakSection, feedSections } from "./section";

export const TRANSPORT_ERROR: u32 = 0x800000;
export const UNIT_START: u32 = 0x400000;
export const SCRAMBLING: u32 = 0xc0;
export const HAS_ADAPTATION: u32 = 0x20;
export const HAS_PAYLOAD: u32 = 0x10;
export const CONTINUITY: u32 = 0x0f;

const DISCONTINUITY: u8 = 0x80;
const HAS_PCR: u8 = 0x10;

const HEADER_BYTES: usize = 4;
const TICKS_27M_PER_90K: f64 = 300;

let announceAllPes: bool = false;

/** Whether PES headers are reported on PIDs that have no filter, too. */
export function watchAllPes(enabled: bool): void {
  announceAllPes = enabled;
}

@inline
export function pidOf(packet: usize): u32 {
  return bswap<u16>(load<u16>(packet, 1)) & NULL_PID;
}

function breakFilters(pid: u32, state: PidState): void {
  if (state.sectionFilter) breakSection(state.sectionFilter);
  if (state.uleFilter) breakUle(state.uleFilter);
  breakPes(pid);
}

/** Checks the continuity of a packet with payload. Returns false for a duplicate. */
function followsOn(pid: u32, state: PidState, packet: usize, counter: u32, discontinuity: bool): bool {
  const step = state.hasContinuityCounter ? (counter - state.continuityCounter) & CONTINUITY : 1;
  if (step === 0 && repeatsLastPacket(state, packet)) {
    count(Counter.DuplicatePackets);
    return false;
  }
  if (step !== 1 && !discontinuity) {
    count(Counter.ContinuityErrors);
    state.continuityErrors++;
    // A counter that stands still is far more often a careless multiplexer than a loss of exactly fifteen packets.
    if (step !== 0) breakFilters(pid, state);
  }
  state.continuityCounter = <u8>counter;
  state.hasContinuityCounter = true;
  rememberPacket(state, packet);
  return true;
}

function reportPcr(pid: u32, packet: usize, discontinuity: bool): void {
  const field = bswap<u64>(load<u64>(packet, 6)) >>> 16;
  onPcr(pid, <f64>(field >>> 15) + <f64>(field & 0x1ff) / TICKS_27M_PER_90K, discontinuity);
}

function announcePes(pid: u32, payload: usize, end: usize): void {
  const available = <i32>(end - payload);
  const length = headerLength(payload, available);
  if (length !== INVALID && length <= available) reportHeader(pid, payload, length);
}

export function processPacket(packet: usize): void {
  count(Counter.Packets);
  const header = bswap<u32>(load<u32>(packet));
  // Not even the PID of such a packet can be trusted. The gap shows in the continuity of the next one.
  if (header & TRANSPORT_ERROR) return count(Counter.TransportErrors);

  const pid = pidOf(packet);
  const state = stateOf(pid);
  state.packets++;
  if (pid === NULL_PID) return;

  const end = packet + PACKET_BYTES;
  const payload = packet + HEADER_BYTES + (header & HAS_ADAPTATION ? 1 + <usize>load<u8>(packet, 4) : 0);
  if (payload > end || !(header & (HAS_ADAPTATION | HAS_PAYLOAD))) return count(Counter.MalformedPackets);

  const flags: u8 = payload > packet + HEADER_BYTES + 1 ? load<u8>(packet, 5) : 0;
  const discontinuity = (flags & DISCONTINUITY) !== 0;
  if (!(header & HAS_PAYLOAD)) {
    if (discontinuity) state.hasContinuityCounter = false;
  } else if (!followsOn(pid, state, packet, header & CONTINUITY, discontinuity)) {
    return;
  }
  if (flags & HAS_PCR && payload >= packet + PCR_END) reportPcr(pid, packet, discontinuity);
  if (!(header & HAS_PAYLOAD) || payload === end) return;

  const unitStart = (header & UNIT_START) !== 0;
  if (header & SCRAMBLING) {
    breakFilters(pid, state);
  } else {
    if (state.sectionFilter) feedSections(pid, payload, end, unitStart);
    if (state.uleFilter) feedUle(state.uleFilter, payload, end, unitStart);
    if (state.pesFilter) feedPes(pid, payload, end, unitStart);
    else if (unitStart && announceAllPes) announcePes(pid, payload, end);
  }
  if (header & SCRAMBLING || state.pesScrambled) {
    count(Counter.ScrambledPackets);
    state.scrambledPackets++;
  }
}
