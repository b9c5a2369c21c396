// The resampling filter for one direction of a plane: a set of taps for each output sample.

import { allocate } from "../common/memory";

export const MAX_SIDE: i32 = 4096;
/** Enough to shrink by 16. Beyond that the filter stops widening. */
const MAX_TAPS: i32 = 64;
/** The Catmull-Rom kernel reaches this far to each side. */
const RADIUS: f64 = 2;

const WEIGHTS: usize = allocate(MAX_TAPS * sizeof<f64>());

@unmanaged
export class Filter {
  outputs: i32;
  taps: i32;
  /** i32: the first input of each output. */
  starts: usize;
  /** i16: `taps` for each output. */
  coefficients: usize;
}

export function createFilter(): Filter {
  const filter = changetype<Filter>(allocate(offsetof<Filter>()));
  filter.starts = allocate(MAX_SIDE * sizeof<i32>());
  filter.coefficients = allocate(MAX_SIDE * MAX_TAPS * sizeof<i16>());
  return filter;
}

function catmullRom(offset: f64): f64 {
  const x = abs(offset);
  if (x < 1) return (1.5 * x - 2.5) * x * x + 1;
  return x < RADIUS ? ((-0.5 * x + 2.5) * x - 4) * x + 2 : 0;
}

/** Rounds the running sum, so that the taps add up to exactly `unity` and a flat area stays flat. */
function quantise(destination: usize, taps: i32, total: f64, unity: i32): void {
  let sum: f64 = 0;
  let written = 0;
  for (let tap = 0; tap < taps; tap++) {
    sum += load<f64>(WEIGHTS + tap * sizeof<f64>());
    const rounded = <i32>nearest((sum / total) * <f64>unity);
    store<i16>(destination + tap * sizeof<i16>(), rounded - written);
    written = rounded;
  }
}

/**
 * Maps the stretch `from` to `from + span` of a line of `inputs` samples onto `outputs` samples. Samples beyond the
 * ends repeat the last one. The kernel is widened by the ratio when shrinking.
 * Taps come in multiples of `tapMultiple`; those that reach past the end of a short line are zero.
 */
export function designFilter(
  filter: Filter,
  inputs: i32,
  from: f64,
  span: f64,
  outputs: i32,
  tapMultiple: i32,
  unity: i32,
): void {
  const step = span / <f64>outputs;
  const width = min(max(step, 1), <f64>MAX_TAPS / (2 * RADIUS));
  const reach = <i32>ceil(2 * RADIUS * width);
  const taps = ((min(reach, inputs) + tapMultiple - 1) / tapMultiple) * tapMultiple;
  filter.outputs = outputs;
  filter.taps = taps;

  for (let output = 0; output < outputs; output++) {
    const centre = from + (<f64>output + 0.5) * step - 0.5;
    const first = <i32>floor(centre - RADIUS * width) + 1;
    const start = max(0, min(first, inputs - taps));
    memory.fill(WEIGHTS, 0, taps * sizeof<f64>());
    let total: f64 = 0;
    for (let input = first; input < first + reach; input++) {
      const weight = catmullRom((<f64>input - centre) / width);
      const cell = WEIGHTS + (max(0, min(input, inputs - 1)) - start) * sizeof<f64>();
      store<f64>(cell, load<f64>(cell) + weight);
      total += weight;
    }
    store<i32>(filter.starts + output * sizeof<i32>(), start);
    quantise(filter.coefficients + output * taps * sizeof<i16>(), taps, total, unity);
  }
}
