/**
 * The punctured convolutional code and the bit interleaver: ARIB STD-B46 clauses 3.8 to 3.9.3. A cell is the bits of
 * one carrier, in a byte, with b0 lowest.
 *
 * 24 coded bits are a whole number of puncturing periods at every rate, and of cells in every modulation. They depend
 * linearly on 27 input bits at most, so a step of the coder is the sum of four table entries, each a vector of cells.
 */
import { allocate } from "../../common/memory";

const GENERATOR_X: u32 = 0o171;
const GENERATOR_Y: u32 = 0o133;
const MEMORY_BITS: i32 = 6;
const STEP_CODED_BITS: i32 = 24;
const TABLES: i32 = 4;
const INDEX_BITS: i32 = 7;
const TABLE_ENTRIES: i32 = 1 << INDEX_BITS;
const VECTOR: i32 = 16;
const INTERLEAVING_CELLS: i32 = 120;
/** The bit interleaver, its delay adjustment and the receiver's part come to this many symbols. */
export const BIT_DELAY_SYMBOLS: i32 = 2;

/** Table 3-4, for the rate `period / (period + 1)`: a bit for each input bit whose X is sent, the first lowest. */
function patternX(period: i32): u32 {
  return period === 7 ? 0b1010001 : 0b10101;
}

function patternY(period: i32): u32 {
  return period === 7 ? 0b0101111 : 0b01011;
}

@inline
function entryOf(tables: usize, table: i32, window: u32): v128 {
  const index = (window >> (32 - INDEX_BITS * (table + 1))) & (TABLE_ENTRIES - 1);
  return v128.load(tables + (table * TABLE_ENTRIES + index) * VECTOR);
}

export class InnerCoder {
  /** Where the caller puts a symbol's bytes. The last byte of the symbol before lies just ahead of it. */
  readonly input: usize;
  private readonly tables: usize = allocate(TABLES * TABLE_ENTRIES * VECTOR);
  /** The cells of the last three symbols, before interleaving. */
  private readonly history: usize;
  private readonly stepBits: i32;
  private readonly inputBytes: i32;

  /** `cells` in a symbol is a multiple of 96. The code's rate is `period / (period + 1)`. */
  constructor(
    private readonly cells: i32,
    private readonly cellBits: i32,
    period: i32,
  ) {
    const inputBytes = (cells * cellBits * period) / (period + 1) / 8;
    this.inputBytes = inputBytes;
    this.input = allocate(inputBytes + 2 * VECTOR) + VECTOR;
    this.history = allocate((BIT_DELAY_SYMBOLS + 1) * cells + VECTOR);
    this.stepBits = (STEP_CODED_BITS * period) / (period + 1);
    for (let entry = 0; entry < TABLES * TABLE_ENTRIES; entry++) {
      const window = (entry % TABLE_ENTRIES) << (32 - INDEX_BITS * (entry / TABLE_ENTRIES + 1));
      this.encodeStep(window, period, this.tables + entry * VECTOR);
    }
  }

  /** Codes the symbol in `input`, and writes one symbol of interleaved cells. */
  run(target: usize): void {
    const cells = this.cells;
    memory.copy(this.history, this.history + cells, BIT_DELAY_SYMBOLS * cells);
    this.encode(this.history + BIT_DELAY_SYMBOLS * cells);
    memory.fill(target, 0, cells);
    for (let bit = 0; bit < this.cellBits; bit++) {
      const source = this.history + INTERLEAVING_CELLS - (INTERLEAVING_CELLS * bit) / (this.cellBits - 1);
      const mask = i8x16.shl(i8x16.splat(1), bit);
      for (let at = 0; at < cells; at += VECTOR) {
        v128.store(target + at, v128.or(v128.load(target + at), v128.and(v128.load(source + at), mask)));
      }
    }
  }

  private encode(target: usize): void {
    const tables = this.tables;
    const before = this.input - 1;
    const stepBits = this.stepBits;
    const stepCells = STEP_CODED_BITS / this.cellBits;
    for (let bit = 8 - MEMORY_BITS, end = target + this.cells; target < end; bit += stepBits, target += stepCells) {
      const bytes = before + (bit >> 3);
      const window = (bswap<u32>(load<u32>(bytes)) << (bit & 7)) | ((<u32>load<u8>(bytes, 4)) >> (8 - (bit & 7)));
      const early = v128.xor(entryOf(tables, 0, window), entryOf(tables, 1, window));
      v128.store(target, v128.xor(early, v128.xor(entryOf(tables, 2, window), entryOf(tables, 3, window))));
    }
    store<u8>(before, load<u8>(before + this.inputBytes));
  }

  /** One step, bit by bit. From its top, `window` has the coder's memory and then the new bits. */
  private encodeStep(window: u32, period: i32, cells: usize): void {
    let register: u32 = 0;
    let coded = 0;
    for (let bit = -MEMORY_BITS; bit < this.stepBits; bit++, window <<= 1) {
      register = (register >> 1) | ((window >> 31) << MEMORY_BITS);
      if (bit < 0) continue;
      if ((patternX(period) >> (bit % period)) & 1) this.setParity(cells, coded++, register & GENERATOR_X);
      if ((patternY(period) >> (bit % period)) & 1) this.setParity(cells, coded++, register & GENERATOR_Y);
    }
  }

  private setParity(cells: usize, coded: i32, taps: u32): void {
    const cell = cells + coded / this.cellBits;
    store<u8>(cell, load<u8>(cell) | ((popcnt(taps) & 1) << (coded % this.cellBits)));
  }
}
