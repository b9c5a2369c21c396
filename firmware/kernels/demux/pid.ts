import { allocate } from "../common/memory";

export const PID_COUNT: u32 = 8192;
export const NULL_PID: u32 = 0x1fff;

/** What is known of one PID. The host reads the three counters at its start. */
@unmanaged
export class PidState {
  packets: f64;
  scrambledPackets: f64;
  continuityErrors: f64;
  /** Of the last packet with payload, unless that is still in the input, at `lastPacket`. */
  payloadDigest: u64;
  lastPacket: usize;
  /** The filters that are open on it, or 0. */
  sectionFilter: usize;
  pesFilter: usize;
  uleFilter: usize;
  continuityCounter: u8;
  hasContinuityCounter: bool;
  pesScrambled: bool;
}

export const PID_STATE_BYTES: usize = 64;
export const PID_STATES: usize = allocate(<usize>PID_COUNT * PID_STATE_BYTES);

@inline
export function stateOf(pid: u32): PidState {
  return changetype<PidState>(PID_STATES + <usize>(pid & NULL_PID) * PID_STATE_BYTES);
}
