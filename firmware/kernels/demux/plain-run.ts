// The short way for what most packets are: the next piece of payload, or a null packet, on a PID that has no filter.
// It does for them exactly what `nextPacket`, `tapPacket` and `processPacket` would, and stops at any other.

import { count, Counter } from "./counters";
import { rememberPacket } from "./duplicates";
import { inputEnd, inputStart, passInput, plainStride, SYNC_BYTE } from "./framer";
import { CONTINUITY, HAS_ADAPTATION, HAS_PAYLOAD, SCRAMBLING, TRANSPORT_ERROR, UNIT_START } from "./packet";
import { NULL_PID, stateOf } from "./pid";
import { tapPacket } from "./tap";

const CHECKED_BITS: u32 = 0xff000000 | TRANSPORT_ERROR | UNIT_START | SCRAMBLING | HAS_ADAPTATION | HAS_PAYLOAD;
const PLAIN_HEADER: u32 = ((<u32>SYNC_BYTE) << 24) | HAS_PAYLOAD;

export function takePlainRun(tap: bool): void {
  const stride = plainStride();
  if (!stride) return;
  const end = inputEnd();
  let packet = inputStart();
  let taken = 0;
  for (; packet + stride < end && load<u8>(packet + stride) === SYNC_BYTE; packet += stride, taken++) {
    const header = bswap<u32>(load<u32>(packet));
    if ((header & CHECKED_BITS) !== PLAIN_HEADER) break;
    const pid = (header >>> 8) & NULL_PID;
    const state = stateOf(pid);
    if (pid !== NULL_PID) {
      const heeded = state.sectionFilter | state.pesFilter | state.uleFilter | (<usize>state.pesScrambled);
      if (heeded || !state.hasContinuityCounter || ((header - state.continuityCounter) & CONTINUITY) !== 1) break;
      state.continuityCounter = <u8>(header & CONTINUITY);
      rememberPacket(state, packet);
    }
    state.packets++;
    if (tap) tapPacket(packet, pid, 0);
  }
  count(Counter.Packets, taken);
  passInput(taken * stride);
}
