// Measures the modulation error of a layer by decisions on a sample of its cells, and keeps the latest for display.

import { allocate } from "../../common/memory";
import { PART_RANGE } from "./cells";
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

  /** `planes` are the three of a symbol, each of `carriers` floats, and `map` lists the layer's carriers as u16. */
  measure(planes: usize, carriers: i32, map: usize): void {
    const planeBytes = carriers * sizeof<f32>();
    this.signalPower = 0;
    this.errorPower = 0;
    for (let sample = 0; sample < SAMPLES_PER_SYMBOL; sample++) {
      this.cell += SAMPLE_STRIDE;
      if (this.cell >= this.cells) this.cell -= this.cells;
      const address = planes + <usize>load<u16>(map + this.cell * sizeof<u16>()) * sizeof<f32>();
      const real = load<f32>(address);
      const imaginary = load<f32>(address + planeBytes);
      if (!isFinite(real + imaginary) || !(load<f32>(address + 2 * planeBytes) > 0)) continue;
      const point = this.points + this.nextPoint * 2 * sizeof<f32>();
      this.addPart(real, point);
      this.addPart(imaginary, point + sizeof<f32>());
      this.pointCount = max(this.pointCount, this.nextPoint + 1);
      this.nextPoint = (this.nextPoint + 1) % KEPT_POINTS;
    }
  }

  @inline
  private addPart(received: f32, kept: usize): void {
    const part = limit(received, PART_RANGE);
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
