// Plain measurements of complex samples.
import type { SampleEncoding } from "../../hal/ports/samples.ts";

export interface Complexes {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** In the encoding's own units. */
export function decodeSamples(chunks: Iterable<Uint8Array>, encoding: SampleEncoding): Complexes {
  const { buffer } = new Uint8Array(Buffer.concat([...chunks]));
  const values = new { cu8: Uint8Array, ci8: Int8Array, ci16: Int16Array, cf32: Float32Array }[encoding](buffer);
  const zero = encoding === "cu8" ? 127.5 : 0;
  const [re, im] = [new Float64Array(values.length / 2), new Float64Array(values.length / 2)];
  for (let n = 0; n < re.length; n++) {
    re[n] = values[2 * n] - zero;
    im[n] = values[2 * n + 1] - zero;
  }
  return { re, im };
}

/** The transform of `size` samples from `start`, a power of two, in rising frequency with zero at `size / 2`. */
export function spectrumAt(samples: Complexes, start: number, size: number, window?: Float64Array): Complexes {
  const [re, im] = [new Float64Array(size), new Float64Array(size)];
  for (let n = 0, reversed = 0; n < size; n++) {
    const weight = (n % 2 ? -1 : 1) * (window?.[n] ?? 1);
    re[reversed] = samples.re[start + n] * weight;
    im[reversed] = samples.im[start + n] * weight;
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
  }
  for (let half = 1; half < size; half *= 2) {
    const [stepCos, stepSin] = [Math.cos(Math.PI / half), -Math.sin(Math.PI / half)];
    for (let k = 0, cos = 1, sin = 0; k < half; k++) {
      for (let low = k, high = k + half; low < size; low += 2 * half, high += 2 * half) {
        const turnedRe = re[high] * cos - im[high] * sin;
        const turnedIm = re[high] * sin + im[high] * cos;
        re[high] = re[low] - turnedRe;
        im[high] = im[low] - turnedIm;
        re[low] += turnedRe;
        im[low] += turnedIm;
      }
      const nextCos = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = nextCos;
    }
  }
  return { re, im };
}

/** Welch's estimate. Returns the mean power between two frequencies. */
export function powerSpectrum(samples: Complexes, rateHz: number, size: number) {
  const window = Float64Array.from({ length: size }, (_, n) => Math.sin((Math.PI * (n + 0.5)) / size) ** 2);
  const bins = new Float64Array(size);
  let blocks = 0;
  for (let start = 0; start + size <= samples.re.length; start += size / 2, blocks++) {
    const { re, im } = spectrumAt(samples, start, size, window);
    for (let k = 0; k < size; k++) bins[k] += re[k] ** 2 + im[k] ** 2;
  }
  const scale = 1 / (blocks * size * size * (3 / 8));
  return (lowHz: number, highHz: number) => {
    const [low, high] = [lowHz, highHz].map((hz) => size * (hz / rateHz + 0.5) + 0.5);
    let sum = 0;
    for (let k = Math.max(0, Math.floor(low)); k < Math.min(size, high); k++) {
      sum += bins[k] * (Math.min(k + 1, high) - Math.max(k, low));
    }
    return sum * scale;
  };
}

export const decibels = (ratio: number) => 10 * Math.log10(ratio);

/** How well `actual` is a multiple of `expected` at the given places: that multiple, and the signal over what is left. */
export function fit(actual: Complexes, expected: Complexes, places: Iterable<number>) {
  let [re, im, actualPower, expectedPower] = [0, 0, 0, 0];
  for (const n of places) {
    re += actual.re[n] * expected.re[n] + actual.im[n] * expected.im[n];
    im += actual.im[n] * expected.re[n] - actual.re[n] * expected.im[n];
    actualPower += actual.re[n] ** 2 + actual.im[n] ** 2;
    expectedPower += expected.re[n] ** 2 + expected.im[n] ** 2;
  }
  const explained = (re ** 2 + im ** 2) / expectedPower;
  const merDb = decibels(explained / Math.max(actualPower - explained, 1e-15 * actualPower));
  return { gain: Math.hypot(re, im) / expectedPower, turns: Math.atan2(im, re) / (2 * Math.PI), merDb };
}

/** Each value of `later` times the conjugate of that of `earlier`. */
export function change(earlier: Complexes, later: Complexes): Complexes {
  return {
    re: later.re.map((re, n) => re * earlier.re[n] + later.im[n] * earlier.im[n]),
    im: later.im.map((im, n) => im * earlier.re[n] - later.re[n] * earlier.im[n]),
  };
}

export const range = (first: number, count: number, step = 1) =>
  Array.from({ length: count }, (_, n) => first + n * step);
