// Finds transport packets in a byte stream. Packets lie 188, 192 or 204 bytes apart; the extra bytes (a time stamp
// before the packet, parity or an ISDB trailer after it) are passed over.

import { allocate } from "../common/memory";
import { count, Counter } from "./counters";

export const PACKET_BYTES: i32 = 188;
export const INPUT_BYTES: i32 = 512 * 1024;

const TIMESTAMPED_BYTES: i32 = 192;
export const PROTECTED_BYTES: i32 = 204;
const TIMESTAMP_BYTES: i32 = TIMESTAMPED_BYTES - PACKET_BYTES;
export const SYNC_BYTE: u8 = 0x47;
const HEADER_BYTES: i32 = 4;

/** 0x47 is common in payloads, so it takes this many packets in a row to lock (ETSI TR 101 290, 5.2.1). */
const PACKETS_TO_LOCK: i32 = 5;
/** Enough to try a lock from any byte of a doubtful packet. */
const LOOKAHEAD: i32 = (PACKETS_TO_LOCK + 1) * PROTECTED_BYTES;

const INPUT: usize = allocate(INPUT_BYTES);
/** The unread bytes are `position` up to `filled`. `position` may be past `filled` by the extra bytes of a packet. */
let position: i32 = 0;
let filled: i32 = 0;
let ended: bool = false;
let locked: bool = false;
let stride: i32 = 0;
let skippedBeforeLock: i32 = 0;

/** The distance between packets at the last lock, or 0 if there has been none. */
export function packetSize(): i32 {
  return stride;
}

/** The input starts on a packet of 188 bytes, so the first ones need not wait for a lock. */
export function assumeAligned(): void {
  stride = PACKET_BYTES;
  locked = true;
}

/** Drops what has been read, and returns how much room there is. */
export function compactInput(): i32 {
  const consumed = min(position, filled);
  memory.copy(INPUT, INPUT + consumed, filled - consumed);
  position -= consumed;
  filled -= consumed;
  return INPUT_BYTES - filled;
}

/** The distance between packets if they are locked and can have no trailer, or else 0. */
@inline
export function plainStride(): i32 {
  return locked && stride !== PROTECTED_BYTES ? stride : 0;
}

/** The first unread byte. */
@inline
export function inputStart(): usize {
  return INPUT + position;
}

@inline
export function passInput(bytes: i32): void {
  position += bytes;
}

export function inputEnd(): usize {
  return INPUT + filled;
}

export function commitInput(bytes: i32): void {
  filled += bytes;
}

/** No more input will come, so the last packets must be judged without those that would follow. */
export function endInput(): void {
  ended = true;
}

@inline
function isSync(at: i32): bool {
  return at < filled && load<u8>(INPUT + at) === SYNC_BYTE;
}

/** A sync byte, then either a transport error or a legal adaptation_field_control. */
function isHeader(at: i32): bool {
  return isSync(at) && ((load<u8>(INPUT + at, 1) & 0x80) | (load<u8>(INPUT + at, 3) & 0x30)) !== 0;
}

function startsRun(at: i32, size: i32): bool {
  if (at + PACKET_BYTES > filled) return false;
  let found = 0;
  for (let next = at; found < PACKETS_TO_LOCK && next + HEADER_BYTES <= filled; next += size) {
    if (!isHeader(next)) return false;
    found++;
  }
  if (found === PACKETS_TO_LOCK) return true;
  // The input ends first. That will do for the tail of a stream, or for a file of a few packets and nothing else.
  if (stride) return size === stride;
  const lead = skippedBeforeLock + at - position;
  if (found === 1) return lead + filled - at === size && lead <= size - PACKET_BYTES;
  return lead <= (found === 2 ? TIMESTAMP_BYTES : size);
}

/** The size of the packets that start at `at`, or 0. */
function sizeOfRun(at: i32): i32 {
  if (!isSync(at)) return 0;
  if (startsRun(at, PACKET_BYTES)) return PACKET_BYTES;
  if (startsRun(at, PROTECTED_BYTES)) return PROTECTED_BYTES;
  if (!startsRun(at, TIMESTAMPED_BYTES)) return 0;
  // The slow upper bytes of a time stamp can pose as sync bytes, just ahead of the real ones.
  const posing = startsRun(at + TIMESTAMP_BYTES, TIMESTAMPED_BYTES) || startsRun(at + 3, TIMESTAMPED_BYTES);
  return posing ? 0 : TIMESTAMPED_BYTES;
}

function hunt(): void {
  const limit = ended ? filled : filled - LOOKAHEAD;
  let at = position;
  let size = 0;
  while (at < limit && (size = sizeOfRun(at)) === 0) at++;

  const skipped = at - position;
  const timestamp = size === TIMESTAMPED_BYTES && !stride ? min(skipped, TIMESTAMP_BYTES) : 0;
  count(Counter.SkippedBytes, skipped - timestamp);
  skippedBeforeLock = min(skippedBeforeLock + skipped, INPUT_BYTES);
  position = at;
  if (size) {
    stride = size;
    locked = true;
  }
}

/** Whether other packets start inside the one at `position`, which has then lost bytes. */
function isCutShort(): bool {
  for (let at = position + 1; at < position + PACKET_BYTES; at++) {
    if (startsRun(at, stride)) return true;
  }
  return false;
}

/** The sixteen bytes after a packet in the input, or 0 if it has none or they have not come. */
@inline
export function trailerOf(packet: usize): usize {
  return stride === PROTECTED_BYTES && packet + PROTECTED_BYTES <= INPUT + filled ? packet + PACKET_BYTES : 0;
}

@inline
function takePacket(): usize {
  const packet = INPUT + position;
  position += stride;
  return packet;
}

/** The next whole packet, or 0 when more input is needed. */
export function nextPacket(): usize {
  while (true) {
    if (!locked) hunt();
    const available = filled - position;
    if (!locked || available < PACKET_BYTES) break;

    const here = isSync(position);
    // Input that stops on a packet boundary is a datagram or a tuner's block: its last packet must not wait.
    const last = available <= stride && (ended || available === stride);
    if (here && (last || isSync(position + stride))) return takePacket();
    if (!ended && available < LOOKAHEAD) break;

    if (here) {
      if (isSync(position + 2 * stride) || !isCutShort()) return takePacket();
    } else if (isSync(position + stride)) {
      count(Counter.SyncByteErrors);
      position += stride;
      continue;
    }
    count(Counter.SyncLosses);
    locked = false;
    // Step back over the extra bytes of the last packet, in case they were the ones that went missing.
    position = here ? position + 1 : max(0, position - (stride - PACKET_BYTES));
  }
  return 0;
}
