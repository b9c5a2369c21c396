// The header of a PES packet (ISO/IEC 13818-1, 2.4.3.6). Optional fields other than the times are skipped by length.

import { onPesStart } from "./host";
import { stateOf } from "./pid";

/** Start code, stream_id and PES_packet_length. */
export const PREFIX_BYTES: i32 = 6;
export const INVALID: i32 = -1;

const FLAGS_END: i32 = 9;
const TIMESTAMP_BYTES: i32 = 5;
const FIRST_STREAM_ID: u32 = 0xbc;
const NO_TIME: f64 = -1;

/** False for the program stream map and directory, padding, private stream 2, ECM, EMM, DSM-CC and H.222.1 type E. */
function hasFlags(streamId: u32): bool {
  if (streamId === 0xbc || streamId === 0xbe || streamId === 0xbf) return false;
  return !((streamId >= 0xf0 && streamId <= 0xf2) || streamId === 0xf8 || streamId === 0xff);
}

/** How long the header is, as far as its first `available` bytes tell, or `INVALID`. */
export function headerLength(header: usize, available: i32): i32 {
  if (available < PREFIX_BYTES) return PREFIX_BYTES;
  const streamId = <u32>load<u8>(header, 3);
  if ((load<u32>(header) & 0xffffff) !== 0x010000 || streamId < FIRST_STREAM_ID) return INVALID;
  if (!hasFlags(streamId)) return PREFIX_BYTES;
  if (available < FLAGS_END) return FLAGS_END;
  return (load<u8>(header, 6) & 0xc0) === 0x80 ? FLAGS_END + load<u8>(header, 8) : INVALID;
}

/** PES_packet_length: the bytes after the prefix, or 0 for a packet that runs until the next one. */
@inline
export function packetLength(header: usize): i32 {
  return bswap<u16>(load<u16>(header, 4));
}

function timestamp(field: usize): f64 {
  const low = <u64>bswap<u32>(load<u32>(field, 1));
  return <f64>(((<u64>(load<u8>(field) & 0x0e)) << 29) | ((low >>> 17) << 15) | ((low >>> 1) & 0x7fff));
}

/** Tells the host of a whole, valid header of `length` bytes, and notes whether the payload is scrambled. */
export function reportHeader(pid: u32, header: usize, length: i32): void {
  const flagged = length >= FLAGS_END;
  const timeFlags = flagged ? load<u8>(header, 7) >> 6 : 0;
  const hasPts = timeFlags >= 2 && length >= FLAGS_END + TIMESTAMP_BYTES;
  const hasDts = timeFlags === 3 && length >= FLAGS_END + 2 * TIMESTAMP_BYTES;
  const pts = hasPts ? timestamp(header + FLAGS_END) : NO_TIME;
  const dts = hasDts ? timestamp(header + FLAGS_END + TIMESTAMP_BYTES) : pts;
  stateOf(pid).pesScrambled = flagged && (load<u8>(header, 6) & 0x30) !== 0;
  onPesStart(pid, load<u8>(header, 3), pts, dts);
}
