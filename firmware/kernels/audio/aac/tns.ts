/** Temporal noise shaping, ISO/IEC 13818-7 clause 14: all-pole filters that run along the spectrum. */
import { readBits, readFlag, readSignedBits } from "../../common/bit-reader";
import { SHORT_BYTES, SHORT_WINDOWS, Windowing } from "./windowing";

const MAX_LONG_ORDER: i32 = 12;
const MAX_SHORT_ORDER: i32 = 7;
/** A long window has up to three filters, and each short one has up to one. */
const MAX_FILTERS: i32 = SHORT_WINDOWS;

/** The reflection coefficients for the values −8 to 7, at a resolution of three bits and then of four. */
const REFLECTIONS = new StaticArray<f32>(32);
for (let index = 0; index < 32; index++) {
  const value = (index & 15) - 8;
  const steps = <f64>(4 << (index >> 4)) + (value < 0 ? 0.5 : -0.5);
  REFLECTIONS[index] = <f32>Math.sin(((Math.PI / 2) * <f64>value) / steps);
}

class Filter {
  /** The run of the spectrum that it covers, in bytes. */
  start: usize = 0;
  end: usize = 0;
  downward: bool = false;
  /** Zero beyond the filter's order. */
  private readonly taps: StaticArray<f32> = new StaticArray<f32>(MAX_LONG_ORDER);

  /** Reads reflection coefficients and steps them up to direct form. */
  readTaps(order: i32, resolution: i32): void {
    const bits = 3 + resolution - readBits(1);
    const taps = this.taps;
    for (let stage = 0; stage < order; stage++) {
      const reflection = REFLECTIONS[16 * resolution + 8 + readSignedBits(bits)];
      for (let low = 0, high = stage - 1; low <= high; low++, high--) {
        const lowTap = taps[low];
        const highTap = taps[high];
        taps[low] = lowTap + reflection * highTap;
        taps[high] = highTap + reflection * lowTap;
      }
      taps[stage] = reflection;
    }
    for (let stage = order; stage < MAX_LONG_ORDER; stage++) taps[stage] = 0;
  }

  /** In transposed form: three vectors hold what past outputs will add to the next twelve lines. */
  apply(spectrum: usize): void {
    const taps = changetype<usize>(this.taps);
    const nearTaps = v128.load(taps);
    const middleTaps = v128.load(taps, 16);
    const farTaps = v128.load(taps, 32);
    const zero = f32x4.splat(0);
    let near = zero;
    let middle = zero;
    let far = zero;
    const step = this.downward ? -4 : 4;
    let line = spectrum + (this.downward ? this.end - 4 : this.start);
    for (let left = this.end - this.start; left > 0; left -= 4, line += step) {
      const output = f32x4.add(v128.load32_splat(line), v128.shuffle<f32>(near, near, 0, 0, 0, 0));
      store<f32>(line, f32x4.extract_lane(output, 0));
      near = f32x4.sub(v128.shuffle<f32>(near, middle, 1, 2, 3, 4), f32x4.mul(nearTaps, output));
      middle = f32x4.sub(v128.shuffle<f32>(middle, far, 1, 2, 3, 4), f32x4.mul(middleTaps, output));
      far = f32x4.sub(v128.shuffle<f32>(far, zero, 1, 2, 3, 4), f32x4.mul(farTaps, output));
    }
  }
}

/** The filters of one channel. */
export class Tns {
  private count: i32 = 0;
  private readonly filters: StaticArray<Filter> = new StaticArray<Filter>(MAX_FILTERS);

  constructor() {
    for (let index = 0; index < MAX_FILTERS; index++) this.filters[index] = new Filter();
  }

  /** Reads tns_data_present and tns_data(). Returns false for an order beyond the LC profile. */
  read(windowing: Windowing): bool {
    this.count = 0;
    if (!readFlag()) return true;
    const isShort = windowing.isShort;
    const bandLimit = min(windowing.tnsBands, windowing.codedBands);
    for (let window = 0; window < windowing.windowCount; window++) {
      const filterCount = readBits(isShort ? 1 : 2);
      const resolution = filterCount > 0 ? readBits(1) : 0;
      let bottom = windowing.edges.length - 1;
      for (let index = 0; index < filterCount; index++) {
        const top = bottom;
        bottom = max(top - readBits(isShort ? 4 : 6), 0);
        const order = readBits(isShort ? 3 : 5);
        if (order > (isShort ? MAX_SHORT_ORDER : MAX_LONG_ORDER)) return false;
        if (order === 0) continue;
        const filter = this.filters[this.count++];
        filter.start = SHORT_BYTES * window + windowing.bandOffset(min(bottom, bandLimit));
        filter.end = SHORT_BYTES * window + windowing.bandOffset(min(top, bandLimit));
        filter.downward = readFlag();
        filter.readTaps(order, resolution);
      }
    }
    return true;
  }

  apply(spectrum: usize): void {
    for (let index = 0; index < this.count; index++) this.filters[index].apply(spectrum);
  }
}
