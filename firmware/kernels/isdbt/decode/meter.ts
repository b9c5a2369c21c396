// Measures the modulation error of a layer by decisions on a sample of its cells, and keeps the latest for display.

import { allocate } from "../../common/memory";
import { CELL_BYTES, partOf, WEIGHT_SHIFT } from "../cells";
import { halfSpacing } from "./demapper";

const KEPT_POINTS: i32 = 256;
const SAMPLES_PER_SYMBOL: i32 = 32;
/** A prime that divides no layer's number of cells, so that each cell has its turn. */
const SAMPLE_STRIDE: i32 = 59;

export class Meter {
  /** These are sums over the last symbol. */
  signalPower: f32 = 0;
  errorPower: f32 = 0;
  /** Pairs of f32, in no order. */
  readonly points: usize = allocate(KEPT_POINTS * 2 * sizeof<f32>());
  pointCount: i32 = 0;
  private nextPoint: i32 = 0;
  private cells: i32 = 0;
  private cell: i32 = 0;
  private spacing: f32 = 0;
  private outermost: f32 = 0;

  start(cells: i32, bitsPerCell: i32): void {
    this.cells = cells;
    this.cell = 0;
    this.pointCount = 0;
    this.nextPoint = 0;
    this.spacing = halfSpacing(bitsPerCell) * 2;
    this.outermost = <f32>((1 << (bitsPerCell / 2)) - 1) * halfSpacing(bitsPerCell);
  }

  /** `map` lists the layer's carriers among the cells of a `symbol`, as u16. */
  measure(symbol: usize, map: usize): void {
    this.signalPower = 0;
    this.errorPower = 0;
    for (let sample = 0; sample < SAMPLES_PER_SYMBOL; sample++) {
      this.cell += SAMPLE_STRIDE;
      if (this.cell >= this.cells) this.cell -= this.cells;
      const cell = load<i32>(symbol + <usize>load<u16>(map + this.cell * sizeof<u16>()) * CELL_BYTES);
      if (cell >>> WEIGHT_SHIFT === 0) continue;
      const point = this.points + this.nextPoint * 2 * sizeof<f32>();
      this.addPart(partOf(cell, 0), point);
      this.addPart(partOf(cell, 1), point + sizeof<f32>());
      this.pointCount = max(this.pointCount, this.nextPoint + 1);
      this.nextPoint = (this.nextPoint + 1) % KEPT_POINTS;
    }
  }

  @inline
  private addPart(part: f32, kept: usize): void {
    const decided = limit((floor(part / this.spacing) + 0.5) * this.spacing, this.outermost);
    this.signalPower += decided * decided;
    this.errorPower += (part - decided) * (part - decided);
    store<f32>(kept, part);
  }
}

/** By the vector forms of min and max, which have no branches. */
@inline
function limit(value: f32, bound: f32): f32 {
  return f32x4.extract_lane(f32x4.pmin(f32x4.pmax(f32x4.splat(value), f32x4.splat(-bound)), f32x4.splat(bound)), 0);
}
