// Section assembly (ISO/IEC 13818-1, 2.4.4).

import { crc32 } from "../fec/crc32";
import { count, Counter } from "./counters";
import { onSection } from "./host";
import { stateOf } from "./pid";
import { Pool } from "./pool";
import { forgetLast, isRepeat } from "./repeats";

/** An ATSC multiplex may spread its guide over 256 PIDs. */
const MAX_FILTERS: usize = 512;
const MAX_SECTION_BYTES: i32 = 4096;
const HEADER_BYTES: i32 = 3;
/** The long header and the CRC. */
const MIN_LONG_SECTION_BYTES: i32 = 12;
const STUFFING: u8 = 0xff;
/** The one table with a short header and a CRC, and the one with a long header's flag and no CRC (EN 300 468). */
const TIME_OFFSET_TABLE: u8 = 0x73;
const STUFFING_TABLE: u8 = 0x72;

/** The section being gathered follows at `FILTER_BYTES`. */
@unmanaged
class SectionFilter {
  /** New at each opening, so that a filter opened again reports everything again. */
  serial: u32;
  filled: i32;
}

const FILTER_BYTES: usize = 16;
const filters = new Pool(MAX_FILTERS, FILTER_BYTES + MAX_SECTION_BYTES);
let openings: u32 = 0;

/** Returns false when no filter is free. */
export function openSections(pid: u32): bool {
  const state = stateOf(pid);
  if (state.sectionFilter) return true;
  state.sectionFilter = filters.take();
  if (!state.sectionFilter) return false;
  const filter = changetype<SectionFilter>(state.sectionFilter);
  filter.serial = ++openings;
  filter.filled = 0;
  return true;
}

export function closeSections(pid: u32): void {
  const state = stateOf(pid);
  if (state.sectionFilter) filters.give(state.sectionFilter);
  state.sectionFilter = 0;
}

/** Packets were lost, and the section being gathered with them. */
export function breakSection(filter: usize): void {
  changetype<SectionFilter>(filter).filled = 0;
}

function deliver(pid: u32, serial: u32, section: usize, length: i32): void {
  const tableId = load<u8>(section);
  if (tableId === STUFFING_TABLE) return;
  const long = (load<u8>(section, 1) & 0x80) !== 0;
  if (long && length < MIN_LONG_SECTION_BYTES) count(Counter.SectionErrors);
  else if ((long || tableId === TIME_OFFSET_TABLE) && crc32(section, length) !== 0) count(Counter.CrcErrors);
  else if (long && isRepeat(serial, section, length)) count(Counter.RepeatedSections);
  else if (!onSection(pid, section, length) && long) forgetLast();
}

/** Adds bytes to the section being gathered, until it is whole. Returns the first byte that was not used. */
function gather(pid: u32, filter: SectionFilter, data: usize, end: usize): usize {
  const section = changetype<usize>(filter) + FILTER_BYTES;
  while (filter.filled < HEADER_BYTES) {
    if (data === end) return end;
    store<u8>(section + filter.filled++, load<u8>(data++));
  }
  const length = HEADER_BYTES + (bswap<u16>(load<u16>(section, 1)) & 0x0fff);
  if (length > MAX_SECTION_BYTES) {
    count(Counter.SectionErrors);
    filter.filled = 0;
    return end;
  }
  const taken = min(length - filter.filled, <i32>(end - data));
  memory.copy(section + filter.filled, data, taken);
  filter.filled += taken;
  if (filter.filled === length) {
    filter.filled = 0;
    deliver(pid, filter.serial, section, length);
  }
  return data + taken;
}

/** Takes the payload of one packet, which is not empty. */
export function feedSections(pid: u32, data: usize, end: usize, unitStart: bool): void {
  const state = stateOf(pid);
  const address = state.sectionFilter;
  const filter = changetype<SectionFilter>(address);
  if (!unitStart) {
    if (filter.filled) gather(pid, filter, data, end);
    return;
  }

  let next = data + 1 + load<u8>(data);
  if (filter.filled && next <= end) gather(pid, filter, data + 1, next);
  if (filter.filled || next > end) count(Counter.SectionErrors);
  filter.filled = 0;
  // The host may close the filter while it hears of a section.
  while (next < end && load<u8>(next) !== STUFFING && state.sectionFilter === address) {
    next = gather(pid, filter, next, end);
  }
}
