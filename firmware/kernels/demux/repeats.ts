// Remembers the last CRC of each section, so that the host hears of a section only when it changes.
// It is a cache: a section that has been pushed out is merely reported once more.

import { allocate } from "../common/memory";

const BUCKET_BITS: u64 = 14;
const WAYS: usize = 4;
/** A tag in the upper half and the section's CRC in the lower. The newest of a bucket comes first. */
const ENTRY_BYTES: usize = sizeof<u64>();
const ENTRIES: usize = allocate(((<usize>1) << (<usize>BUCKET_BITS)) * WAYS * ENTRY_BYTES);
const GOLDEN_RATIO: u64 = 0x9e3779b97f4a7c15;

const SDT_ACTUAL: u8 = 0x42;
const SDT_OTHER: u8 = 0x46;
const FIRST_EIT: u8 = 0x4e;
const LAST_EIT: u8 = 0x6f;
const ETT: u8 = 0xcc;

let lastEntry: usize = ENTRIES;

/** The fields after the common header that also tell one table from another: network and stream ids, or ETM_id. */
function furtherIdentity(section: usize): u64 {
  const tableId = load<u8>(section);
  if (tableId === SDT_ACTUAL || tableId === SDT_OTHER) return load<u16>(section, 8);
  if (tableId >= FIRST_EIT && tableId <= LAST_EIT) return load<u32>(section, 8);
  return tableId === ETT ? load<u32>(section, 9) : 0;
}

/** Notes a long-form section that has come through the filter `serial`, and says whether it came last time too. */
export function isRepeat(serial: u32, section: usize, length: i32): bool {
  const tableId = <u64>load<u8>(section);
  const extension = <u64>load<u16>(section, 3);
  const currentNext = <u64>(load<u8>(section, 5) & 1);
  const sectionNumber = <u64>load<u8>(section, 6);
  const identity = ((<u64>serial) << 33) | (currentNext << 32) | (tableId << 24) | (extension << 8) | sectionNumber;
  const hash = (rotl<u64>(identity * GOLDEN_RATIO, 32) ^ furtherIdentity(section)) * GOLDEN_RATIO;

  const bucket = ENTRIES + <usize>(hash >>> (64 - BUCKET_BITS)) * WAYS * ENTRY_BYTES;
  const tag = (<u32>(hash >>> 18)) | 1;
  const entry = ((<u64>tag) << 32) | load<u32>(section + length - 4);
  let way: usize = 0;
  while (way < WAYS - 1 && load<u32>(bucket + way * ENTRY_BYTES, 4) !== tag) way++;
  if (load<u64>(bucket + way * ENTRY_BYTES) === entry) return true;
  memory.copy(bucket + ENTRY_BYTES, bucket, way * ENTRY_BYTES);
  store<u64>(bucket, entry);
  lastEntry = bucket;
  return false;
}

/** Takes back the note of the last section that was no repeat. */
export function forgetLast(): void {
  store<u32>(lastEntry, ~load<u32>(lastEntry));
}
