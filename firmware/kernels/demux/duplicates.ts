// Tells a packet that is sent twice from a loss of sixteen. Few are ever compared, so the last packet of each PID is left
// where it lies in the input, and only digested when the input is about to be overwritten.

import { allocate } from "../common/memory";
import { PACKET_BYTES } from "./framer";
import { PID_COUNT, PidState } from "./pid";

/** Where a PCR ends, which is the only field in which a duplicate may differ. */
export const PCR_END: usize = 12;

/** The states whose `lastPacket` is set. */
const UNDIGESTED: usize = allocate(PID_COUNT * sizeof<usize>());
let undigested: usize = 0;

/** Folds the 176 bytes after the place of a PCR into one word. Multiplying makes their order count. */
function digest(packet: usize): u64 {
  let sum = v128.load(packet, PCR_END);
  for (let at = PCR_END + 16; at < <usize>PACKET_BYTES; at += 16) {
    sum = i32x4.add(i32x4.add(i32x4.shl(sum, 5), sum), v128.load(packet + at));
  }
  return rotl<u64>(i64x2.extract_lane(sum, 0), 17) ^ i64x2.extract_lane(sum, 1);
}

@inline
export function rememberPacket(state: PidState, packet: usize): void {
  if (!state.lastPacket) store<PidState>(UNDIGESTED + undigested++ * sizeof<usize>(), state);
  state.lastPacket = packet;
}

export function repeatsLastPacket(state: PidState, packet: usize): bool {
  return digest(packet) === (state.lastPacket ? digest(state.lastPacket) : state.payloadDigest);
}

export function digestLastPackets(): void {
  while (undigested) {
    const state = load<PidState>(UNDIGESTED + --undigested * sizeof<usize>());
    state.payloadDigest = digest(state.lastPacket);
    state.lastPacket = 0;
  }
}
