import { describe, expect, it } from "vitest";
import { snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { correlation, joined, multiply, phasors } from "../../support/reference/samples.ts";
import { dspKernel } from "./dsp-kernel.ts";

const kernel = dspKernel();
const FFT_RATE = 512e6 / 63;
const ATTENUATION_DB = 50;
const COUNT = 501;

describe.each([
  ["13 segments down from 10 MS/s", 10e6, FFT_RATE, 2.79e6],
  ["13 segments down from 20 MS/s", 20e6, FFT_RATE, 2.79e6],
  ["13 segments at their own rate, 50 ppm out", FFT_RATE * 1.00005, FFT_RATE, 2.79e6],
  ["13 segments up from 6.5 MS/s", 6.5e6, FFT_RATE, 2.79e6],
  ["one segment down from 2.048 MS/s", 2.048e6, FFT_RATE / 8, 0.215e6],
  ["one segment down from 64 MS/s", 64e6, FFT_RATE / 8, 0.215e6],
  ["one segment up from 0.6 MS/s", 0.6e6, FFT_RATE / 8, 0.215e6],
])("resampling %s", (_, fromHz, toHz, edgeHz) => {
  const passband = edgeHz / fromHz;
  const stopband = (Math.min(fromHz, toHz) - edgeHz) / fromHz;
  const step = fromHz / toHz;

  /** What comes out for a tone, and the tone itself at the same instants. */
  function resampleTone(frequency: number) {
    const taps = kernel.design(passband, stopband, ATTENUATION_DB);
    const position = taps / 2 + 0.37;
    const tone = phasors(Math.ceil((COUNT + 4) * step) + taps + 2, (n) => frequency * n);
    const actual = kernel.resample(tone, position, step, COUNT);
    return { actual, ideal: phasors(COUNT, (n) => frequency * (position + n * step)) };
  }

  it("keeps every tone of the passband, with ripple and images together within 4 dB of the design", () => {
    const errors = Array.from({ length: 41 }, (_, index) => {
      const { actual, ideal } = resampleTone((passband * (index - 20)) / 20);
      return snrDb(joined(actual), joined(ideal));
    });
    expect(Math.min(...errors)).toBeGreaterThan(ATTENUATION_DB - 4);
  });

  it("lets nothing beyond the stopband's edge through, as an alias or as an image", () => {
    const leaks = Array.from({ length: 41 }, (_, index) => {
      const frequency = stopband + (index / 40) ** 2 * (Math.max(0.5, 1 - stopband) - stopband);
      if (stopband < 0.5) {
        const { actual } = resampleTone(frequency);
        return Math.sqrt(correlation(actual, actual, -1));
      }
      // A tone in the passband has its nearest image one input rate away. Short steps keep the two apart.
      const inBand = passband * (1 - index / 40);
      const taps = kernel.design(passband, stopband, ATTENUATION_DB);
      const actual = kernel.resample(
        phasors(1200, (n) => inBand * n),
        taps,
        0.3125,
        3200,
      );
      return correlation(
        actual,
        phasors(3200, (n) => (inBand - 1) * 0.3125 * n),
        -1,
      );
    });
    expect(-10 * Math.log10(Math.max(...leaks))).toBeGreaterThan(ATTENUATION_DB - 1);
  });
});

it("reads no further than half its taps to each side", () => {
  const taps = kernel.design(0.3, 0.6, ATTENUATION_DB);
  const plane = Float32Array.from({ length: 200 }, (_, n) => (Math.abs(n - 100.5) <= taps / 2 ? 1 : NaN));
  expect(kernel.resample({ re: plane, im: plane }, 100.5, 0, 4).re[3]).toBeCloseTo(1, 2);
});

it.each([1, 7, 8, 2049, 20_000])("rotates %i samples as a product with exact phasors does", (count) => {
  const random = seededRandom(count);
  const signal = { re: random.floats(count), im: random.floats(count) };
  for (const step of [0, 1e-7, -0.0308, 0.5, random.fraction()]) {
    const turns = 2000 * random.fraction() - 1000;
    const expected = multiply(
      signal,
      phasors(count, (n) => turns + n * step),
    );
    expect(snrDb(joined(kernel.rotate(signal, turns, step)), joined(expected))).toBeGreaterThan(95);
  }
});
