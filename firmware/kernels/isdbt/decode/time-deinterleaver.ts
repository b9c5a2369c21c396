// ARIB STD-B46 clause 3.11.1, undone. The frequency interleaving is undone on the way in, by a table.
//
// Cells 96 apart have the same delay, so they share a ring in which each symbol has one row. A symbol then touches 96
// short runs of memory, and not a cache line for each cell. Each ring is only as long as its delay.

import { allocate } from "../../common/memory";
import { MAX_SEGMENTS } from "../layout";
import { CELL_BYTES, CELL_GROUP } from "../cells";

const DELAY_STEP: i32 = 5;
/** Mode 1 has the greatest length. The other modes have as many times more cells as their lengths are less. */
const MAX_LENGTH: i32 = 32;
const MAX_GROUPS_PER_SEGMENT: i32 = 4;
const SEGMENT_BYTES: i32 = ((MAX_LENGTH * (CELL_GROUP - 1)) / 2 + MAX_GROUPS_PER_SEGMENT) * CELL_GROUP * CELL_BYTES;
/** A layer uses the start of its segments' share, so it stays where it is when others change. The rest is never touched. */
const RINGS: usize = allocate(MAX_SEGMENTS * SEGMENT_BYTES);

export class TimeDeinterleaver {
  private rings: usize = 0;
  private groups: i32 = 0;
  private length: i32 = 0;
  /** For each ring, the row to write next. */
  private readonly rows: usize = allocate(CELL_GROUP * sizeof<i32>());

  /** Starts full of erasures. */
  start(firstSegment: i32, cells: i32, length: i32): void {
    this.rings = RINGS + firstSegment * SEGMENT_BYTES;
    this.groups = cells / CELL_GROUP;
    this.length = length;
    memory.fill(this.rows, 0, CELL_GROUP * sizeof<i32>());
    memory.fill(this.rings, 0, (cells + (length * (CELL_GROUP - 1) * cells) / 2) * CELL_BYTES);
  }

  /** Takes the layer's cells from the `carriers` that `map` lists as u16, and writes those whose delay is over. */
  run(carriers: usize, map: usize, output: usize): void {
    const rowBytes = this.groups * CELL_BYTES;
    let ring = this.rings;
    for (let member = 0; member < CELL_GROUP; member++) {
      const delay = this.length * (CELL_GROUP - 1 - ((member * DELAY_STEP) % CELL_GROUP));
      const row = load<i32>(this.rows + member * sizeof<i32>());
      const oldestRow = row === delay ? 0 : row + 1;
      store<i32>(this.rows + member * sizeof<i32>(), oldestRow);

      let newest = ring + row * rowBytes;
      let oldest = ring + oldestRow * rowBytes;
      let source = map + member * sizeof<u16>();
      let target = output + member * CELL_BYTES;
      const end = newest + rowBytes;
      do {
        store<u32>(newest, load<u32>(carriers + <usize>load<u16>(source) * CELL_BYTES));
        store<u32>(target, load<u32>(oldest));
        newest += CELL_BYTES;
        oldest += CELL_BYTES;
        source += CELL_GROUP * sizeof<u16>();
        target += CELL_GROUP * CELL_BYTES;
      } while (newest < end);
      ring += (delay + 1) * rowBytes;
    }
  }
}
