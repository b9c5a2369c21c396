// Reads sound between its samples, at any pace, through a Kaiser-windowed sinc.
//
// Memory: the filter is `PHASES` + 1 rows of `TAPS` f32, one for each fraction of a sample. A frame's taps are
// interpolated between two rows, once for all channels.
import { allocate } from "../../common/memory";
import { INPUT, OUTPUT, PLANE_BYTES, SAMPLE_BYTES, VECTOR_BYTES } from "./planes";

export const TAPS: i32 = 64;
const HALF: i32 = TAPS / 2;
const PHASES: i32 = 256;
const ROW_BYTES: i32 = TAPS * SAMPLE_BYTES;
/** Images are 90 dB down. */
const KAISER_BETA: f64 = 9;
const BESSEL_TERMS: i32 = 24;

const filter = allocate((PHASES + 1) * ROW_BYTES);
const taps = allocate(ROW_BYTES);

let opening: f64 = -Infinity;
let closing: f64 = Infinity;
let fadeLength: f64 = 1;

function besselI0(x: f64): f64 {
  let sum = 1.0;
  for (let k = 1, term = 1.0; k < BESSEL_TERMS; k++) {
    term *= (x * x) / <f64>(4 * k * k);
    sum += term;
  }
  return sum;
}

/** `cutoff` is a share of the input's Nyquist frequency. */
export function designFilter(cutoff: f64): void {
  const scale = cutoff / besselI0(KAISER_BETA);
  for (let phase = 0; phase <= PHASES; phase++) {
    for (let tap = 0; tap < TAPS; tap++) {
      const distance = <f64>(tap - HALF + 1) - <f64>phase / PHASES;
      const angle = Math.PI * cutoff * distance;
      const edge = distance / HALF;
      const taper = besselI0(KAISER_BETA * Math.sqrt(max(0, 1 - edge * edge)));
      const sinc = angle === 0 ? 1 : Math.sin(angle) / angle;
      store<f32>(filter + phase * ROW_BYTES + tap * SAMPLE_BYTES, <f32>(scale * sinc * taper));
    }
  }
}

/** Sound swells from the position `from` and has died away at `to`, each over `length` input frames. */
export function setFades(from: f64, to: f64, length: f64): void {
  opening = from;
  closing = to;
  fadeLength = length;
}

@inline
function envelope(position: f64): f32 {
  const share = <f32>max(0, min(1, min(position - opening, closing - position) / fadeLength));
  return share * share * (3 - 2 * share);
}

function interpolateTaps(fraction: f64): void {
  const phase = <i32>(fraction * PHASES);
  const between = f32x4.splat(<f32>(fraction * PHASES - <f64>phase));
  const row = filter + phase * ROW_BYTES;
  const target = taps;
  let at = 0;
  do {
    const low = v128.load(row + at);
    v128.store(target + at, f32x4.add(low, f32x4.mul(f32x4.sub(v128.load(row + at, ROW_BYTES), low), between)));
    at += VECTOR_BYTES;
  } while (at < ROW_BYTES);
}

function convolve(samples: usize): f32 {
  const weights = taps;
  let even = f32x4.splat(0);
  let odd = f32x4.splat(0);
  let at = 0;
  do {
    even = f32x4.add(even, f32x4.mul(v128.load(samples + at), v128.load(weights + at)));
    odd = f32x4.add(odd, f32x4.mul(v128.load(samples + at, VECTOR_BYTES), v128.load(weights + at, VECTOR_BYTES)));
    at += 2 * VECTOR_BYTES;
  } while (at < ROW_BYTES);
  let sums = f32x4.add(even, odd);
  sums = f32x4.add(sums, v128.shuffle<f32>(sums, sums, 2, 3, 0, 1));
  return f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
}

/** Frame n of OUTPUT is INPUT at `start` + n · `step`. INPUT must reach `TAPS` / 2 frames to each side of those. */
export function resample(channels: i32, frames: i32, start: f64, step: f64): void {
  for (let frame = 0; frame < frames; frame++) {
    const position = start + <f64>frame * step;
    const whole = Math.floor(position);
    interpolateTaps(position - whole);
    const gain = envelope(position);
    const source = INPUT + (<i32>whole - HALF + 1) * SAMPLE_BYTES;
    const target = OUTPUT + frame * SAMPLE_BYTES;
    for (let channel = 0; channel < channels; channel++) {
      store<f32>(target + channel * PLANE_BYTES, gain * convolve(source + channel * PLANE_BYTES));
    }
  }
}
