import { parseAdDescriptor, type AdDescriptor } from "../../signalling/dvb/ad-descriptor.ts";

const PACKET_BYTES = 188;
const HEADER_BYTES = 4;
const UNIT_START = 0x40;
const TRANSPORT_ERROR = 0x80;
const HAS_ADAPTATION = 0x20;

/** Finds the fade and pan of audio descriptions in their PES headers, of which the demultiplexer tells only the times. */
export class AdControls {
  pids: readonly number[] = [];
  private found: (AdDescriptor & { readonly pid: number; readonly pts90k: number })[] = [];

  /** Forgets the last packets, and reads these. */
  read(packets: Uint8Array): void {
    this.found = [];
    if (this.pids.length === 0) return;
    for (let at = 0; at < packets.length; at += PACKET_BYTES) {
      const flags = packets[at + 1] ?? 0;
      const pid = ((flags & 0x1f) << 8) | (packets[at + 2] ?? 0);
      if ((flags & (UNIT_START | TRANSPORT_ERROR)) !== UNIT_START || !this.pids.includes(pid)) continue;
      const adaptationBytes = (packets[at + 3] ?? 0) & HAS_ADAPTATION ? 1 + (packets[at + HEADER_BYTES] ?? 0) : 0;
      const descriptor = parseAdDescriptor(packets.subarray(at + HEADER_BYTES + adaptationBytes, at + PACKET_BYTES));
      if (descriptor) this.found.push({ ...descriptor, pid });
    }
  }

  find(pid: number, pts90k: number | undefined): AdDescriptor | undefined {
    return this.found.find((each) => each.pid === pid && each.pts90k === pts90k);
  }
}
