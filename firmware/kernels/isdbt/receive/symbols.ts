// Cuts OFDM symbols out of the samples and transforms them. Each window is resampled by itself, so the guard interval
// costs nothing, and the clock can be corrected from one symbol to the next.

import { Fft } from "../../dsp/fft";
import { bytes, Planes } from "../../dsp/planes";
import { rotate } from "../../dsp/rotate";
import { indexOfSamples, reaches, readSamples, release, samples } from "../../dsp/sample-window";

export const MAX_SIZE: i32 = 8192;

/** A source this close to the FFT's rate is not resampled: the outermost carriers then leak at −46 dB at worst. */
const NEGLIGIBLE_CLOCK_ERROR: f64 = 1e-6;

const plans = new StaticArray<Fft | null>(ctz(MAX_SIZE) + 1);

/** For set-up: the first call for a size allocates. */
export function planFor(size: i32): Fft {
  let plan = plans[ctz(size)];
  if (!plan) plans[ctz(size)] = plan = new Fft(size);
  return plan;
}

/** Where the symbols are. Lengths and delays are in samples at the FFT's rate, unless they are said to be the source's. */
class Timing {
  size: i32 = MAX_SIZE;
  guard: i32 = 0;
  /** The source's position at which a path of no delay would start the useful part of the next symbol. */
  position: f64 = 0;
  /** The source's samples to one of ours. */
  step: f64 = 1;
  /** Where the FFT window starts, from `position`. Moving it does not change the channel that is seen. */
  window: f64 = 0;
  /** What is left of the frequency offset, in carriers, and the phase that it has reached at `position`, in turns. */
  frequency: f64 = 0;
  turns: f64 = 0;
  inverted: bool = false;
}

export const timing = new Timing();
const scratch = new Planes(MAX_SIZE);
let fft = planFor(MAX_SIZE);

/** The window starts in the middle of the guard interval. */
export function setTiming(size: i32, guard: i32, position: f64, step: f64, frequency: f64, inverted: bool): void {
  timing.size = size;
  timing.guard = guard;
  timing.position = position;
  timing.step = step;
  timing.window = -(<f64>guard) / 2;
  timing.frequency = frequency;
  timing.turns = 0;
  timing.inverted = inverted;
  fft = planFor(size);
}

/** A whole symbol over its useful part. */
@inline
export function symbolStretch(): f64 {
  return 1 + <f64>timing.guard / <f64>timing.size;
}

/** Whether the next window has been fed, and `beyond` more. */
export function symbolReady(beyond: i32): bool {
  return reaches(timing.position + (timing.window + <f64>(timing.size + beyond)) * timing.step);
}

/** Reads from `offset` after the start of the window, with the spectrum the right way up. */
export function readFromWindow(offset: i32, target: Planes, count: i32): void {
  const start = timing.position + (timing.window + <f64>offset) * timing.step;
  // Swapping I and Q mirrors the spectrum.
  readSamples(
    start,
    timing.step,
    timing.inverted ? target.im : target.re,
    timing.inverted ? target.re : target.im,
    count,
  );
}

/** Writes the `count` carriers around the centre, lowest first, and moves on to the next symbol. */
export function takeSymbol(target: Planes, count: i32): void {
  const size = <f64>timing.size;
  const half = <f64>(count / 2);
  const start = timing.position + timing.window * timing.step;
  const index = abs(timing.step - 1) < NEGLIGIBLE_CLOCK_ERROR ? indexOfSamples(nearest(start), timing.size) : -1;
  const delay = (timing.window + (index < 0 ? 0 : nearest(start) - start)) / size;
  let re = scratch.re;
  let im = scratch.im;
  if (index < 0) {
    readFromWindow(0, scratch, timing.size);
  } else {
    re = (timing.inverted ? samples.im : samples.re) + bytes(index);
    im = (timing.inverted ? samples.re : samples.im) + bytes(index);
  }
  // One shift removes the offset and puts the lowest carrier into the first bin.
  rotate(
    re,
    im,
    scratch.re,
    scratch.im,
    timing.size,
    -timing.turns - timing.frequency * delay,
    (half - timing.frequency) / size,
  );
  fft.forward(scratch.re, scratch.im, scratch.re, scratch.im);
  rotate(scratch.re, scratch.im, target.re, target.im, count, half * delay, -delay);

  const turns = timing.turns + timing.frequency * symbolStretch();
  timing.turns = turns - floor(turns);
  timing.position += <f64>(timing.size + timing.guard) * timing.step;
  release(timing.position + (timing.window - size / 2) * timing.step);
}
