// The chain of one hierarchical layer, from the carriers of a symbol to packets.

import { allocate } from "../../common/memory";
import { CleanDecoder } from "../../fec/clean-decoder";
import { Depuncturer } from "../../fec/depuncturer";
import { countChannelErrors, decodeBlock, SOFT_BITS_PER_BYTE } from "../../fec/viterbi";
import { SYMBOLS_PER_FRAME } from "../layout";
import { CELL_BYTES, MAX_CELLS } from "../cells";
import { Demapper, MAX_BITS_PER_CELL } from "./demapper";
import { Meter } from "./meter";
import { BLOCK_BYTES, OuterDecoder, PACKET_BYTES, SYNC_BYTE } from "./outer-decoder";
import { SoftScale } from "./soft-scale";
import { TimeDeinterleaver } from "./time-deinterleaver";

const BLOCK_SOFT_BITS: i32 = BLOCK_BYTES * SOFT_BITS_PER_BYTE;
const MAX_SYMBOL_BITS: i32 = MAX_CELLS * MAX_BITS_PER_CELL;
const SPARE_BYTES: i32 = 16;
/** So many bytes of each block are encoded again to find the error rate before the Viterbi decoder. */
const REENCODED_BYTES: i32 = 6;

/** A packet, and then three i32: `bitErrors` of the outer decoder, the coded bits that were checked, and their errors. */
const RECORD_BYTES: i32 = PACKET_BYTES + 3 * sizeof<i32>();
export const RECORDS: usize = allocate(((2 * MAX_SYMBOL_BITS) / BLOCK_SOFT_BITS + 1) * RECORD_BYTES);

// The layers take turns with these.
const CELLS: usize = allocate(MAX_CELLS * CELL_BYTES);
const SOFT_BITS: usize = allocate(MAX_SYMBOL_BITS + SPARE_BYTES);
const BLOCK: usize = allocate(BLOCK_BYTES);

export class Layer {
  readonly meter: Meter = new Meter();
  /** Where the layer starts among the data cells of a symbol. */
  firstCell: i32 = 0;
  private readonly timeDeinterleaver: TimeDeinterleaver = new TimeDeinterleaver();
  private readonly scale: SoftScale = new SoftScale();
  private readonly demapper: Demapper = new Demapper();
  private readonly depuncturer: Depuncturer = new Depuncturer();
  private readonly cleanDecoder: CleanDecoder = new CleanDecoder();
  private readonly outerDecoder: OuterDecoder = new OuterDecoder();
  /** Depunctured soft bits, from the start of a block. */
  private readonly waiting: usize = allocate(BLOCK_SOFT_BITS + 2 * MAX_SYMBOL_BITS + SPARE_BYTES);
  private waitingCount: i32 = 0;
  private symbolBits: i32 = 0;
  private blocksPerFrame: i32 = 0;
  private block: i32 = 0;

  /**
   * Starts afresh at a symbol of the frame, whose symbol 0 begins with a block once the interleaving is undone.
   * The code rate is `rateNumerator` / (`rateNumerator` + 1).
   */
  start(
    firstSegment: i32,
    segments: i32,
    segmentCells: i32,
    bitsPerCell: i32,
    rateNumerator: i32,
    interleaving: i32,
    symbol: i32,
  ): void {
    const cells = segments * segmentCells;
    this.firstCell = firstSegment * segmentCells;
    this.meter.start(cells, bitsPerCell);
    this.timeDeinterleaver.start(firstSegment, cells, interleaving);
    this.scale.start(cells, bitsPerCell, <f32>rateNumerator / <f32>(rateNumerator + 1));
    this.demapper.start(cells, bitsPerCell);
    this.depuncturer.configure(rateNumerator);
    this.cleanDecoder.configure(rateNumerator);
    this.outerDecoder.start();

    this.symbolBits = cells * bitsPerCell;
    const softBitsPerSymbol = (2 * this.symbolBits * rateNumerator) / (rateNumerator + 1);
    const missed = symbol * softBitsPerSymbol;
    this.blocksPerFrame = (SYMBOLS_PER_FRAME * softBitsPerSymbol) / BLOCK_SOFT_BITS;
    this.block = missed / BLOCK_SOFT_BITS;
    this.waitingCount = missed % BLOCK_SOFT_BITS;
    memory.fill(this.waiting, 0, this.waitingCount);
  }

  /** Takes the layer's cells from the packed `carriers` that `map` lists. Returns the number of `RECORDS` written. */
  decode(carriers: usize, map: usize): i32 {
    this.timeDeinterleaver.run(carriers, map, CELLS);
    this.demapper.run(CELLS, this.scale.next(CELLS), SOFT_BITS);
    this.waitingCount += this.depuncturer.run(SOFT_BITS, this.symbolBits, this.waiting + this.waitingCount);

    const blocks = this.waitingCount / BLOCK_SOFT_BITS;
    for (let index = 0; index < blocks; index++) {
      this.decodePacket(this.waiting + index * BLOCK_SOFT_BITS, RECORDS + index * RECORD_BYTES);
    }
    this.waitingCount -= blocks * BLOCK_SOFT_BITS;
    if (blocks > 0) memory.copy(this.waiting, this.waiting + blocks * BLOCK_SOFT_BITS, this.waitingCount);
    return blocks;
  }

  private decodePacket(softBits: usize, record: usize): void {
    if (!this.cleanDecoder.decode(softBits, BLOCK_BYTES, SYNC_BYTE, BLOCK, this.block * BLOCK_BYTES)) {
      decodeBlock(softBits, BLOCK_BYTES, SYNC_BYTE, BLOCK);
    }
    this.outerDecoder.run(BLOCK, this.block, record);
    this.block = (this.block + 1) % this.blocksPerFrame;
    const counts = countChannelErrors(softBits, BLOCK, REENCODED_BYTES, SYNC_BYTE);
    store<i32>(record, this.outerDecoder.bitErrors, PACKET_BYTES);
    store<i32>(record, counts >> 16, PACKET_BYTES + 4);
    store<i32>(record, counts & 0xffff, PACKET_BYTES + 8);
  }
}
