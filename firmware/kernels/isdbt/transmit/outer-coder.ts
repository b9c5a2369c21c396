/**
 * One layer from packets to interleaved bytes: ARIB STD-B46 clauses 3.3 to 3.7.
 *
 * It holds two frames of transmission packets end to end, the one before and the one just loaded. The delay adjustment
 * and the byte interleaver together reach back one frame at most, so each is only a choice of where to read.
 */
import { allocate } from "../../common/memory";
import { ReedSolomon } from "../../fec/reed-solomon";

export const PACKET_BYTES: i32 = 188;
const CODED_BYTES: i32 = 204;
const SYNC_BYTE: u8 = 0x47;
const BRANCHES: i32 = 12;
/** 100101010000000, with the first stage in the lowest bit. */
const DISPERSAL_SEED: u32 = 0xa9;

const OUTER_CODE = new ReedSolomon(PACKET_BYTES, CODED_BYTES - PACKET_BYTES);

export class OuterCoder {
  private readonly frames: usize;

  /** `packets` in a frame, which is also the number of bytes in a symbol. */
  constructor(readonly packets: i32) {
    this.frames = allocate(2 * packets * CODED_BYTES);
  }

  /** Takes a frame of 188-byte packets. */
  load(source: usize): void {
    const frameBytes = this.packets * CODED_BYTES;
    const current = this.frames + frameBytes;
    memory.copy(this.frames, current, frameBytes);
    let register = DISPERSAL_SEED;
    // A transmission packet starts after its sync byte, and ends with the next one.
    for (let sync = current - 1, end = sync + frameBytes; sync < end; sync += CODED_BYTES, source += PACKET_BYTES) {
      memory.copy(sync, source, PACKET_BYTES);
      OUTER_CODE.encode(sync);
      for (let at = sync + 1; at <= sync + CODED_BYTES; at++) {
        const mask = ((register >> 6) ^ (register >> 7)) & 0xff;
        register = (register << 8) | mask;
        store<u8>(at, load<u8>(at) ^ mask);
      }
      store<u8>(sync + CODED_BYTES, SYNC_BYTE);
    }
  }

  /** Writes the bytes of one symbol, counted from the start of the loaded frame: 0 to 205. */
  read(symbol: i32, target: usize): void {
    const count = this.packets;
    const first = symbol * count;
    for (let start = 0; start < BRANCHES; start++) {
      const branch = (first + start) % BRANCHES;
      const source = this.frames + first + (BRANCHES - 1 - branch) * CODED_BYTES;
      for (let at = start; at < count; at += BRANCHES) store<u8>(target + at, load<u8>(source + at));
    }
  }
}
