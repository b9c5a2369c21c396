/**
 * One layer from packets to carriers: ARIB STD-B46 clauses 3.3 to 3.11.1.
 *
 * Cells stay one byte each through the time interleaver, and are mapped as they leave it. Cells 96 apart have the same
 * delay, so each of the 96 branches is a ring of rows, and a symbol touches only two short rows of each.
 */
import { allocate } from "../../common/memory";
import { SYMBOLS_PER_FRAME } from "../layout";
import { BIT_DELAY_SYMBOLS, InnerCoder } from "./inner-coder";
import { OuterCoder } from "./outer-coder";

const BRANCHES: i32 = 96;
const BRANCH_STEP: i32 = 5;
const MAX_POINTS: i32 = 64;
const POINT_BYTES: i32 = 2 * sizeof<f32>();
const DQPSK_PHASES: i32 = 8;

/** The level on one axis, from every other bit of a cell. */
function level(cell: i32, axisBits: i32): f64 {
  let value: f64 = 0;
  for (let bit = axisBits - 1; bit >= 0; bit--) {
    value = <f64>(1 - 2 * ((cell >> (2 * bit)) & 1)) * (<f64>(1 << (axisBits - 1 - bit)) + value);
  }
  return value;
}

export class LayerCoder {
  readonly outer: OuterCoder;
  private readonly inner: InnerCoder;
  private readonly symbolCells: usize;
  /** For DQPSK, the phase of each cell in eighths of a turn. */
  private readonly phases: usize;
  /** The real and imaginary part of each value that a cell can have. */
  private readonly points: usize = allocate(MAX_POINTS * POINT_BYTES);
  private readonly rings: usize;
  /** For each branch, the row that is written next, as i32. */
  private readonly rows: usize = allocate(BRANCHES * sizeof<i32>());
  /** Table 3-8: it makes the delay of both ends up to whole frames. */
  private readonly adjustment: i32;

  /** The code's rate is `period / (period + 1)`. */
  constructor(
    readonly cells: i32,
    cellBits: i32,
    private readonly differential: bool,
    period: i32,
    private readonly interleaving: i32,
  ) {
    const longest = (BRANCHES - 1) * interleaving;
    const adjustment = (SYMBOLS_PER_FRAME - (longest % SYMBOLS_PER_FRAME)) % SYMBOLS_PER_FRAME;
    this.adjustment = adjustment;
    this.outer = new OuterCoder((cells * cellBits * period) / (period + 1) / 8);
    this.inner = new InnerCoder(cells, cellBits, period);
    this.symbolCells = allocate(cells);
    this.phases = allocate(cells);
    this.rings = allocate(cells * (adjustment + 1) + (cells * longest) / 2);
    if (differential) this.listPhases();
    else this.listLevels(cellBits);
  }

  /**
   * Puts one symbol's cells on their carriers, which `carriers` lists as u16. `symbol` counts in the OFDM frame, which
   * starts where the receiver's bit deinterleaver gives the start of a coded frame.
   */
  run(symbol: i32, carriers: usize, re: usize, im: usize): void {
    this.outer.read(symbol + BIT_DELAY_SYMBOLS, this.inner.input);
    this.inner.run(this.symbolCells);
    if (this.differential) this.turnPhases();
    const source = this.differential ? this.phases : this.symbolCells;
    const points = this.points;
    const rowBytes = this.cells / BRANCHES;
    let ring = this.rings;
    for (let branch = 0; branch < BRANCHES; branch++) {
      const depth = this.adjustment + this.interleaving * ((branch * BRANCH_STEP) % BRANCHES) + 1;
      const row = load<i32>(this.rows + branch * sizeof<i32>());
      const oldest = row + 1 === depth ? 0 : row + 1;
      store<i32>(this.rows + branch * sizeof<i32>(), oldest);
      const entering = ring + row * rowBytes;
      const leaving = ring + oldest * rowBytes;
      for (let column = 0, cell = branch; column < rowBytes; column++, cell += BRANCHES) {
        store<u8>(entering + column, load<u8>(source + cell));
        const point = points + <usize>load<u8>(leaving + column) * POINT_BYTES;
        const carrier = <usize>load<u16>(carriers + cell * sizeof<u16>()) * sizeof<f32>();
        store<f32>(re + carrier, load<f32>(point));
        store<f32>(im + carrier, load<f32>(point, sizeof<f32>()));
      }
      ring += depth * rowBytes;
    }
  }

  /** Table 3-6. */
  private turnPhases(): void {
    const turns = i8x16(1, 3, -1, -3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    const wrap = i8x16.splat(<i8>(DQPSK_PHASES - 1));
    for (let at = 0; at < this.cells; at += 16) {
      const turn = i8x16.swizzle(turns, v128.load(this.symbolCells + at));
      v128.store(this.phases + at, v128.and(i8x16.add(v128.load(this.phases + at), turn), wrap));
    }
  }

  private listPhases(): void {
    for (let phase = 0; phase < DQPSK_PHASES; phase++) {
      const angle = (2 * Math.PI * <f64>phase) / <f64>DQPSK_PHASES;
      this.setPoint(phase, Math.cos(angle), Math.sin(angle));
    }
  }

  private listLevels(cellBits: i32): void {
    const count = 1 << cellBits;
    const rms = sqrt((2 * <f64>(count - 1)) / 3);
    for (let cell = 0; cell < count; cell++) {
      this.setPoint(cell, level(cell, cellBits / 2) / rms, level(cell >> 1, cellBits / 2) / rms);
    }
  }

  private setPoint(cell: i32, re: f64, im: f64): void {
    store<f32>(this.points + cell * POINT_BYTES, <f32>re);
    store<f32>(this.points + cell * POINT_BYTES, <f32>im, sizeof<f32>());
  }
}
