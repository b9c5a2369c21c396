// The synthesis filter bank, ISO/IEC 11172-3 figure A.2.
//
// Memory: everything is stored with time running along a row, so the four lanes of a vector are four successive time
// slots. The DCT and the window then need no shuffles; only the finished samples are transposed.
//   SAMPLES  [channel][subband][slot]        the requantised samples of one frame
//   SPECTRA  [channel][DCT line][16 + slot]  their DCT, after the last 16 slots of the frame before
//   PCM      [channel][32 * slot + phase]
// The standard's 64 values V are the 32 lines of a DCT-II, each used twice. Their signs are folded into TAPS.
import { synthesisWindow } from "./synthesis-window";

export const SUBBANDS = 32;
const MOST_SLOTS = 36;
const TAP_COUNT = 16;
const VECTOR = 16;

const SAMPLE_ROW = 4 * MOST_SLOTS;
const SAMPLE_BYTES = 2 * SUBBANDS * SAMPLE_ROW;
const SAMPLES = memory.data(SAMPLE_BYTES, VECTOR);
const HISTORY_BYTES = 4 * TAP_COUNT;
const SPECTRUM_ROW = HISTORY_BYTES + SAMPLE_ROW;
const SPECTRUM_BYTES = SUBBANDS * SPECTRUM_ROW;
const SPECTRA = memory.data(2 * SPECTRUM_BYTES, VECTOR);
const PCM = memory.data(SAMPLE_BYTES, VECTOR);

/** [phase][tap], each in all four lanes. */
const TAPS = memory.data(SUBBANDS * TAP_COUNT * VECTOR, VECTOR);
/** The factors for a DCT of size n start at index n / 2. */
const SECANTS = memory.data(4 * SUBBANDS, VECTOR);
const WORK = memory.data(SUBBANDS * VECTOR, VECTOR);
const OTHER_WORK = memory.data(SUBBANDS * VECTOR, VECTOR);

for (let half = 1; half < SUBBANDS; half *= 2) {
  for (let line = 0; line < half; line++) {
    store<f32>(SECANTS + 4 * (half + line), f32(0.5 / Math.cos((Math.PI * (2 * line + 1)) / (4 * half))));
  }
}
for (let phase = 0; phase < SUBBANDS; phase++) {
  for (let tap = 0; tap < TAP_COUNT; tap++) {
    const sign: f32 = tap & 1 ? -1 : f32(Math.sign(16 - phase));
    v128.store(TAPS + (phase * TAP_COUNT + tap) * VECTOR, f32x4.splat(sign * synthesisWindow(phase + SUBBANDS * tap)));
  }
}

/** The row of f32 samples of one subband. */
@inline
export function subbandRow(channel: i32, subband: i32): usize {
  return SAMPLES + (channel * SUBBANDS + subband) * SAMPLE_ROW;
}

export function pcmPlane(channel: i32): usize {
  return PCM + channel * SUBBANDS * SAMPLE_ROW;
}

export function clearSamples(): void {
  memory.fill(SAMPLES, 0, SAMPLE_BYTES);
}

/** One level of Lee's algorithm: turns each DCT of `2 * half` points into two of `half`. */
@inline
function split(from: usize, to: usize, half: i32): void {
  for (let start = 0; start < SUBBANDS; start += 2 * half) {
    for (let line = 0; line < half; line++) {
      const low = v128.load(from + (start + line) * VECTOR);
      const high = v128.load(from + (start + 2 * half - 1 - line) * VECTOR);
      const secant = v128.load32_splat(SECANTS + 4 * (half + line));
      v128.store(to + (start + line) * VECTOR, f32x4.add(low, high));
      v128.store(to + (start + half + line) * VECTOR, f32x4.mul(f32x4.sub(low, high), secant));
    }
  }
}

/** Joins the results of each pair of DCTs of `half` points. The lines go `stride` bytes apart. */
@inline
function join(from: usize, to: usize, half: i32, stride: i32): void {
  for (let start = 0; start < SUBBANDS; start += 2 * half) {
    let above = f32x4.splat(0);
    for (let line = half - 1; line >= 0; line--) {
      const odd = v128.load(from + (start + half + line) * VECTOR);
      v128.store(to + (start + 2 * line) * stride, v128.load(from + (start + line) * VECTOR));
      v128.store(to + (start + 2 * line + 1) * stride, f32x4.add(odd, above));
      above = odd;
    }
  }
}

/** The 32-point DCT-II of four slots. */
function transform(samples: usize, spectrum: usize): void {
  for (let subband = 0; subband < SUBBANDS; subband++) {
    v128.store(WORK + subband * VECTOR, v128.load(samples + subband * SAMPLE_ROW));
  }
  split(WORK, OTHER_WORK, 16);
  split(OTHER_WORK, WORK, 8);
  split(WORK, OTHER_WORK, 4);
  split(OTHER_WORK, WORK, 2);
  split(WORK, OTHER_WORK, 1);
  join(OTHER_WORK, WORK, 2, VECTOR);
  join(WORK, OTHER_WORK, 4, VECTOR);
  join(OTHER_WORK, WORK, 8, VECTOR);
  join(WORK, spectrum, 16, SPECTRUM_ROW);
}

/** Four successive taps, given the rows of the even and the odd ones. */
@inline
function fourTaps(even: usize, odd: usize, taps: usize): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(v128.load(even, 12), v128.load(taps)), f32x4.mul(v128.load(odd, 8), v128.load(taps, 16))),
    f32x4.add(f32x4.mul(v128.load(even, 4), v128.load(taps, 32)), f32x4.mul(v128.load(odd), v128.load(taps, 48))),
  );
}

/** Output sample `phase` of four slots. */
@inline
function filter(spectrum: usize, phase: i32): v128 {
  const distance = abs(16 - phase);
  // At phase 16 the even taps are zero, so any row will do for them.
  const even = spectrum + ((SUBBANDS - distance) & (SUBBANDS - 1)) * SPECTRUM_ROW;
  const odd = spectrum + distance * SPECTRUM_ROW;
  const taps = TAPS + phase * TAP_COUNT * VECTOR;
  return f32x4.add(
    f32x4.add(fourTaps(even - 12, odd - 12, taps), fourTaps(even - 28, odd - 28, taps + 4 * VECTOR)),
    f32x4.add(fourTaps(even - 44, odd - 44, taps + 8 * VECTOR), fourTaps(even - 60, odd - 60, taps + 12 * VECTOR)),
  );
}

/** Writes the 128 samples of four slots. */
function applyWindow(spectrum: usize, pcm: usize): void {
  for (let phase = 0; phase < SUBBANDS; phase++) {
    const samples = filter(spectrum, phase);
    const target = pcm + 4 * phase;
    v128.store32_lane(target, samples, 0);
    v128.store32_lane(target, samples, 1, 4 * SUBBANDS);
    v128.store32_lane(target, samples, 2, 8 * SUBBANDS);
    v128.store32_lane(target, samples, 3, 12 * SUBBANDS);
  }
}

/** Turns the first `slots` samples of every subband into PCM. `slots` is a multiple of 4, up to 36. */
export function synthesize(channels: i32, slots: i32): void {
  for (let channel = 0; channel < channels; channel++) {
    const spectrum = SPECTRA + channel * SPECTRUM_BYTES;
    for (let slot = 0; slot < slots; slot += 4)
      transform(subbandRow(channel, 0) + 4 * slot, spectrum + HISTORY_BYTES + 4 * slot);
    for (let slot = 0; slot < slots; slot += 4)
      applyWindow(spectrum + HISTORY_BYTES + 4 * slot, pcmPlane(channel) + 4 * SUBBANDS * slot);
    for (let row = spectrum; row < spectrum + SPECTRUM_BYTES; row += SPECTRUM_ROW) {
      for (let offset = 0; offset < HISTORY_BYTES; offset += VECTOR)
        v128.store(row + offset, v128.load(row + offset + 4 * slots));
    }
  }
  // A second channel that comes back must not start with the end of its last programme.
  if (channels === 1) memory.fill(SPECTRA + SPECTRUM_BYTES, 0, SPECTRUM_BYTES);
}
