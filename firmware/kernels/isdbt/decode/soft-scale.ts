// Chooses the scale at which weights, which range over many decades, become soft bits of one byte.
//
// The scale follows the weight that all cells reach but for a share that the code can do without. Stronger cells may clip
// and weaker ones may vanish, and neither a few peaks nor a deep notch pulls it away, as they would a mean.

import { CELL_BYTES, CELL_GROUP, WEIGHT_BITS, WEIGHT_SHIFT, weightOf } from "../cells";
import { halfSpacing } from "./demapper";

/** The soft bit of a clean point next to a boundary, at that weight. */
const NOMINAL_SOFT_BIT: f32 = 32;
/** Noise is not raised beyond this many steps for a likelihood ratio of e, since finer steps would gain nothing. */
const MAX_STEPS_PER_NAT: f32 = 6;
/** How much of the code's redundancy may go on cells that vanish. */
const SPARED_REDUNDANCY: f32 = 0.25;
const AVERAGED_SYMBOLS: f32 = 32;
/** The average keeps within a factor of two of the present, so that a sudden change of level loses nothing. */
const MAX_LAG: f32 = 16;

export class SoftScale {
  private groups: i32 = 1;
  private group: i32 = 0;
  private share: f32 = 0;
  private maxScale: f32 = 0;
  /** As a code for `weightOf`, which is nearly a logarithm. */
  private average: f32 = 0;

  start(cells: i32, bitsPerCell: i32, codeRate: f32): void {
    const spacing = halfSpacing(bitsPerCell) * 2;
    this.groups = cells / CELL_GROUP;
    this.group = 0;
    this.share = <f32>1 - SPARED_REDUNDANCY * (<f32>1 - codeRate);
    this.maxScale = MAX_STEPS_PER_NAT * spacing * spacing;
    this.average = 0;
  }

  /** The scale for a de-interleaved symbol. It looks at one group of cells, which holds every delay. */
  next(cells: usize): f32 {
    this.group = (this.group + 1) % this.groups;
    const sample = cells + this.group * CELL_GROUP * CELL_BYTES;
    const needed = <i32>ceil(this.share * <f32>countAtLeast(sample, 1));
    if (needed > 0) {
      let code = 0;
      for (let bit = 1 << (WEIGHT_BITS - 1); bit > 0; bit >>= 1) {
        if (countAtLeast(sample, code | bit) >= needed) code |= bit;
      }
      const present = <f32>code;
      const average = this.average + (present - this.average) / AVERAGED_SYMBOLS;
      this.average = this.average === 0 ? present : min(max(average, present - MAX_LAG), present + MAX_LAG);
    }
    return min(NOMINAL_SOFT_BIT / weightOf(<i32>nearest(this.average)), this.maxScale);
  }
}

function countAtLeast(sample: usize, code: i32): i32 {
  const below = i32x4.splat(code - 1);
  let count = 0;
  for (const end = sample + CELL_GROUP * CELL_BYTES; sample < end; sample += 16) {
    count += popcnt(i32x4.bitmask(i32x4.gt_s(i32x4.shr_u(v128.load(sample), WEIGHT_SHIFT), below)));
  }
  return count;
}
