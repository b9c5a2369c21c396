// PES assembly. Payload is gathered until the packet ends, the buffer is full or packets are lost, so a packet of
// any length passes through a small buffer, and what follows a loss still reaches the decoder.

import { count, Counter } from "./counters";
import { onPesData } from "./host";
import { headerLength, INVALID, packetLength, PREFIX_BYTES, reportHeader } from "./pes-header";
import { stateOf } from "./pid";
import { Pool } from "./pool";

const MAX_FILTERS: usize = 32;
/** Holds any packet that states its length. */
const BUFFER_BYTES: i32 = 64 * 1024;
const FULL_PAYLOAD_BYTES: i32 = 184;
const UNBOUNDED: i32 = -1;
const VIDEO_STREAM_IDS: u8 = 0xe0;

enum Stage {
  Waiting,
  Header,
  Payload,
}

/** The bytes being gathered follow at `FILTER_BYTES`. */
@unmanaged
class PesFilter {
  filled: i32;
  stage: Stage;
  /** Payload still to come, or `UNBOUNDED`. */
  remaining: i32;
  afterGap: bool;
}

const FILTER_BYTES: usize = 16;
const filters = new Pool(MAX_FILTERS, FILTER_BYTES + BUFFER_BYTES);

@inline
function bufferOf(filter: PesFilter): usize {
  return changetype<usize>(filter) + FILTER_BYTES;
}

/** Returns false when no filter is free. */
export function openPes(pid: u32): bool {
  const state = stateOf(pid);
  if (state.pesFilter) return true;
  state.pesFilter = filters.take();
  if (state.pesFilter) memory.fill(state.pesFilter, 0, FILTER_BYTES);
  return state.pesFilter !== 0;
}

/** What has been gathered is handed over first. */
export function closePes(pid: u32): void {
  flushPes(pid);
  const state = stateOf(pid);
  if (state.pesFilter) filters.give(state.pesFilter);
  state.pesFilter = 0;
}

/** Hands over the payload gathered so far. */
export function flushPes(pid: u32): void {
  const filter = changetype<PesFilter>(stateOf(pid).pesFilter);
  if (!changetype<usize>(filter) || filter.stage !== Stage.Payload || !filter.filled) return;
  const length = filter.filled;
  const afterGap = filter.afterGap;
  filter.filled = 0;
  filter.afterGap = false;
  onPesData(pid, bufferOf(filter), length, afterGap);
}

/** Packets were lost. What comes next is taken as more payload, of unknown length. */
export function breakPes(pid: u32): void {
  flushPes(pid);
  const filter = changetype<PesFilter>(stateOf(pid).pesFilter);
  if (!changetype<usize>(filter)) return;
  filter.afterGap = true;
  filter.remaining = UNBOUNDED;
  if (filter.stage === Stage.Header) filter.stage = Stage.Waiting;
}

function abandon(filter: PesFilter): void {
  count(Counter.PesErrors);
  filter.stage = Stage.Waiting;
  filter.afterGap = true;
}

/** Gathers the header, which may span packets. Returns the first byte that was not used. */
function gatherHeader(pid: u32, filter: PesFilter, data: usize, end: usize): usize {
  const header = bufferOf(filter);
  let length = headerLength(header, filter.filled);
  while (length > filter.filled) {
    if (data === end) return end;
    const taken = min(length - filter.filled, <i32>(end - data));
    memory.copy(header + filter.filled, data, taken);
    filter.filled += taken;
    data += taken;
    length = headerLength(header, filter.filled);
  }
  const stated = packetLength(header);
  const video = (load<u8>(header, 3) & 0xf0) === VIDEO_STREAM_IDS;
  // Some multiplexers let the length of a big picture overflow, so video always runs to the next header.
  filter.remaining = stated && !video ? stated + PREFIX_BYTES - length : UNBOUNDED;
  if (length === INVALID || (stated && !video && filter.remaining < 0)) {
    abandon(filter);
    return end;
  }
  filter.filled = 0;
  filter.stage = Stage.Payload;
  reportHeader(pid, header, length);
  return data;
}

/** Takes the payload of one packet. Each call to the host may close the filter, so it is checked after each. */
export function feedPes(pid: u32, data: usize, end: usize, unitStart: bool): void {
  const state = stateOf(pid);
  const address = state.pesFilter;
  const filter = changetype<PesFilter>(address);
  if (unitStart || filter.filled + <i32>(end - data) > BUFFER_BYTES) flushPes(pid);
  if (state.pesFilter !== address) return;

  if (unitStart) {
    if (filter.stage === Stage.Header || (filter.stage === Stage.Payload && filter.remaining > 0)) abandon(filter);
    filter.stage = Stage.Header;
    filter.filled = 0;
  }
  if (filter.stage === Stage.Header) data = gatherHeader(pid, filter, data, end);
  if (state.pesFilter !== address || filter.stage !== Stage.Payload || state.pesScrambled) return;

  let length = <i32>(end - data);
  if (filter.remaining !== UNBOUNDED) {
    length = min(length, filter.remaining);
    filter.remaining -= length;
  }
  memory.copy(bufferOf(filter) + filter.filled, data, length);
  filter.filled += length;
  // Stuffing marks the likely end of a packet of unstated length. A still picture must not wait for the next one.
  const stuffed = filter.remaining === UNBOUNDED && !unitStart && length < FULL_PAYLOAD_BYTES;
  if (filter.remaining === 0 || stuffed) flushPes(pid);
}
