// A look-ahead peak limiter with one gain for all channels.
//
// The gain moves in a straight line across each span, and at both ends is low enough for the span's peak. So no sample
// passes the ceiling, and no wave is flattened. Sound that stays under the ceiling is left bit for bit.
import { INPUT, LANES, OUTPUT, PLANE_BYTES, rampStart, SAMPLE_BYTES, VECTOR_BYTES } from "./planes";

/** In frames: 2.7 ms at 48 kHz, which is the time of attack. */
const SPAN: i32 = 128;
/** Where a peak that would pass the ceiling is put, as a share of it. */
const BACK_OFF: f32 = 0.98;
/** The gain is held while peaks come this near the ceiling, and for longer than the period of any bass note after. */
const NEAR: f32 = 0.9;
const HOLD_SPANS: i32 = 20;
/** The share of the way back that each span recovers: a time constant of about 0.25 s. */
const RELEASE: f32 = 0.01;
const RECOVERED: f32 = 0.9999;

let gain: f32 = 1;
let heldSpans: i32 = 0;

function peakOf(planes: usize, channels: i32, first: i32, frames: i32): f32 {
  let peaks = f32x4.splat(0);
  for (let channel = 0; channel < channels; channel++) {
    const start = planes + channel * PLANE_BYTES + first * SAMPLE_BYTES;
    for (let at = start, end = start + frames * SAMPLE_BYTES; at < end; at += VECTOR_BYTES) {
      peaks = f32x4.pmax(peaks, f32x4.abs(v128.load(at)));
    }
  }
  peaks = f32x4.pmax(peaks, v128.shuffle<f32>(peaks, peaks, 2, 3, 0, 1));
  return max(f32x4.extract_lane(peaks, 0), f32x4.extract_lane(peaks, 1));
}

function scale(channels: i32, first: i32, frames: i32, from: f32, to: f32): void {
  const slope = (to - from) / <f32>frames;
  const step = f32x4.splat(<f32>LANES * slope);
  for (let channel = 0; channel < channels; channel++) {
    const start = OUTPUT + channel * PLANE_BYTES + first * SAMPLE_BYTES;
    let gains = rampStart(from, slope);
    for (let at = start, end = start + frames * SAMPLE_BYTES; at < end; at += VECTOR_BYTES) {
      v128.store(at, f32x4.mul(v128.load(at), gains));
      gains = f32x4.add(gains, step);
    }
  }
}

@inline
function allowedGain(peak: f32, ceiling: f32): f32 {
  return peak > ceiling ? (BACK_OFF * ceiling) / peak : 1;
}

/** The peak of the first span of INPUT. Here and in `limit`, planes are padded with zeros to a multiple of 4 frames. */
export function openingPeak(channels: i32, frames: i32): f32 {
  return peakOf(INPUT, channels, 0, min(SPAN, frames));
}

/** Starts afresh, for sound that opens with this peak. */
export function resetLimiter(peak: f32, ceiling: f32): void {
  gain = allowedGain(peak, ceiling);
  heldSpans = 0;
}

/** Limits OUTPUT in place. `nextPeak` is the opening peak of the block that follows. */
export function limit(channels: i32, frames: i32, nextPeak: f32, ceiling: f32): void {
  let peak = peakOf(OUTPUT, channels, 0, min(SPAN, frames));
  for (let first = 0; first < frames; first += SPAN) {
    const left = frames - first - SPAN;
    const ahead = left > 0 ? peakOf(OUTPUT, channels, first + SPAN, min(SPAN, left)) : nextPeak;
    const loudest = max(peak, ahead);
    heldSpans = loudest * gain > NEAR * ceiling ? HOLD_SPANS : max(0, heldSpans - 1);
    let released = heldSpans > 0 ? gain : gain + (1 - gain) * RELEASE;
    if (released > RECOVERED) released = 1;
    const next = min(released, allowedGain(loudest, ceiling));
    if (gain < 1 || next < 1) scale(channels, first, min(SPAN, frames - first), gain, next);
    gain = next;
    peak = ahead;
  }
}
