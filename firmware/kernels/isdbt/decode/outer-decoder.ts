// The byte interleaving, the energy dispersal and the outer code of ARIB STD-B46 clauses 3.3 to 3.7, undone.

import { allocate } from "../../common/memory";
import { ReedSolomon } from "../../fec/reed-solomon";

export const SYNC_BYTE: i32 = 0x47;
export const PACKET_BYTES: i32 = 188;
/** A transmission packet: a packet without its sync byte, the parity, and the next packet's sync byte. */
export const BLOCK_BYTES: i32 = 204;
export const UNCORRECTABLE: i32 = -1;

const PARITY_BYTES: i32 = BLOCK_BYTES - PACKET_BYTES;
const TRANSPORT_ERROR: i32 = 0x80;
const BRANCHES: i32 = 12;
/** A block, rounded up to whole vectors. */
const ROW_BYTES: i32 = 208;
/** In bytes, as it is in bits. */
const DISPERSAL_PERIOD: i32 = 32767;
/**
 * One hopeless packet in 300,000 lies within eight bytes of some code word, but only one in 2,000,000,000 within seven.
 * So eight corrections are believed only if this many packets before them were good.
 */
const GOOD_RUN_FOR_FULL_CORRECTION: i32 = 2;

const CODE = new ReedSolomon(PACKET_BYTES, PARITY_BYTES);
const DISPERSAL: usize = buildDispersal();
/** The sync byte comes just before the aligned rest of each. */
const RECEIVED: usize = allocate(16 + ROW_BYTES) + 15;
const CORRECTED: usize = allocate(16 + ROW_BYTES) + 15;

/** The sequence of x¹⁵ + x¹⁴ + 1, with a row more than its period. */
function buildDispersal(): usize {
  const table = allocate(DISPERSAL_PERIOD + ROW_BYTES);
  // Stage 1 is the lowest bit. The next eight outputs depend only on bits that are already in the register.
  let register = 0b000000010101001;
  for (let byte = 0; byte < DISPERSAL_PERIOD + ROW_BYTES; byte++) {
    const output = ((register >> 7) ^ (register >> 6)) & 0xff;
    register = (register << 8) | output;
    store<u8>(table + byte, output);
  }
  return table;
}

export class OuterDecoder {
  /** The bits that were put right in the last packet, or `UNCORRECTABLE`. */
  bitErrors: i32 = 0;
  /** A row for each of the 12 packets that a block has bytes of. */
  private readonly rows: usize = allocate(BRANCHES * ROW_BYTES);
  private row: i32 = 0;
  private goodRun: i32 = 0;

  start(): void {
    memory.fill(this.rows, 0, BRANCHES * ROW_BYTES);
    this.goodRun = 0;
  }

  /** Takes block number `index` of its frame, and writes the packet that it completes. */
  run(block: usize, index: i32, packet: usize): void {
    const row = this.deinterleave(block);
    const dispersal = DISPERSAL + ((index * BLOCK_BYTES) % DISPERSAL_PERIOD);
    for (let offset = 0; offset < ROW_BYTES; offset += 16) {
      const bytes = v128.xor(v128.load(row + offset), v128.load(dispersal + offset));
      v128.store(RECEIVED + offset, bytes, 1);
      v128.store(CORRECTED + offset, bytes, 1);
    }
    store<u8>(RECEIVED, SYNC_BYTE);
    store<u8>(CORRECTED, SYNC_BYTE);

    const corrections = CODE.decode(CORRECTED);
    const believable = PARITY_BYTES / 2 - (this.goodRun < GOOD_RUN_FOR_FULL_CORRECTION ? 1 : 0);
    // The sync byte was right, so a correction that changes it has found the wrong code word, such as all zeros.
    if (corrections < 0 || corrections > believable || load<u8>(CORRECTED) !== SYNC_BYTE) {
      memory.copy(packet, RECEIVED, PACKET_BYTES);
      store<u8>(packet, load<u8>(packet, 1) | TRANSPORT_ERROR, 1);
      this.bitErrors = UNCORRECTABLE;
      this.goodRun = 0;
    } else {
      memory.copy(packet, CORRECTED, PACKET_BYTES);
      this.bitErrors = corrections === 0 ? 0 : countCorrectedBits();
      this.goodRun = min(this.goodRun + 1, GOOD_RUN_FOR_FULL_CORRECTION);
    }
  }

  /** The last branch has no delay here, and each one before it a block more. Returns the row that is now whole. */
  private deinterleave(block: usize): usize {
    this.row = (this.row + 1) % BRANCHES;
    const whole = this.rows + this.row * ROW_BYTES;
    const lastRow = this.rows + (BRANCHES - 1) * ROW_BYTES;
    for (let branch = BRANCHES - 1, row = whole; branch >= 0; branch--) {
      for (let byte = branch; byte < BLOCK_BYTES; byte += BRANCHES) store<u8>(row + byte, load<u8>(block + byte));
      row = row === lastRow ? this.rows : row + ROW_BYTES;
    }
    return whole;
  }
}

function countCorrectedBits(): i32 {
  let bits: u64 = 0;
  for (let offset = 0; offset < ROW_BYTES; offset += sizeof<u64>()) {
    bits += popcnt(load<u64>(RECEIVED + offset, 1) ^ load<u64>(CORRECTED + offset, 1));
  }
  return <i32>bits;
}
