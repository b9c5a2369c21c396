import { describe, expect, it } from "vitest";
import { SAMPLE_ENCODINGS } from "../../../hal/ports/samples.ts";
import { Channel, TU6, type ChannelOptions } from "../../../firmware/station/channel.ts";
import { Fading } from "../../../firmware/station/channel/fading.ts";
import { seededRandom } from "../../support/random.ts";
import { decibels, decodeSamples, fit, powerSpectrum, range } from "../../support/spectrum.ts";

const BASEBAND = { rateHz: 8e6, occupiedHz: 5.6e6 };
const random = seededRandom(5);
/** Tones spread evenly over the band, whose value is known at any moment. */
const TONES = range(-2.7e6, 28, 0.2e6).map((hz) => ({ hz: hz + 1e4 * random.fraction(), turns: random.fraction() }));

function sum(tones: typeof TONES, count: number, rateHz: number, amplitudeOf?: (index: number) => number) {
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  tones.forEach(({ hz, turns }, index) => {
    const amplitude = (amplitudeOf?.(index) ?? 1) / Math.sqrt(TONES.length);
    for (let n = 0; n < count; n++) {
      re[n] += amplitude * Math.cos(2 * Math.PI * (turns + (hz * n) / rateHz));
      im[n] += amplitude * Math.sin(2 * Math.PI * (turns + (hz * n) / rateHz));
    }
  });
  return { re, im };
}

const SIGNAL = sum(TONES, 40_000, BASEBAND.rateHz);

function through(options: ChannelOptions, signal = SIGNAL, piece = 3001, baseband = BASEBAND) {
  const channel = new Channel(baseband, { encoding: "cf32", ...options });
  const pieces = range(0, Math.ceil(signal.re.length / piece), piece).map((at) => ({
    re: Float32Array.from(signal.re.subarray(at, at + piece)),
    im: Float32Array.from(signal.im.subarray(at, at + piece)),
  }));
  return decodeSamples([...channel.carry(pieces), ...channel.end()], channel.format.encoding);
}

const middleOf = ({ re }) => range(Math.round(re.length * 0.1), Math.round(re.length * 0.8));
const powerOf = ({ re, im }) => re.reduce((total, value, n) => total + value ** 2 + im[n] ** 2, 0) / re.length;

function expectTones(actual, tones: typeof TONES, rateHz: number, amplitudeOf?) {
  const { merDb, turns } = fit(actual, sum(tones, actual.re.length, rateHz, amplitudeOf), middleOf(actual));
  expect(merDb).toBeGreaterThan(50);
  expect(turns).toBeCloseTo(0, 3);
}

describe("the radio", () => {
  it.each([
    { rateHz: 8e6, offsetHz: -250e3, clockPpm: 0, invert: true },
    { rateHz: 8e6, offsetHz: 1234, clockPpm: -100, invert: false },
    { rateHz: 6e6, offsetHz: 0, clockPpm: 20, invert: false },
    { rateHz: 20e6, offsetHz: 6e6, clockPpm: 100, invert: true },
  ])("samples the signal as it should with %o", (options) => {
    const sign = options.invert ? -1 : 1;
    const clock = 1 + options.clockPpm / 1e6;
    const actual = through(options);
    expect(actual.re.length).toBeCloseTo((40_000 * options.rateHz * clock) / 8e6, -0.5);
    const tones = TONES.map(({ hz, turns }) => ({ hz: (sign * hz) / clock + options.offsetHz, turns: sign * turns }));
    expectTones(actual, tones, options.rateHz);
  });

  it.each([
    [1e6, 0],
    [3.2e6, 0],
    [2.048e6, -2.4e6],
  ])("keeps the middle of %d samples a second at an offset of %d Hz, free of aliases", (rateHz, offsetHz) => {
    const shareOf = ({ hz }) => Math.abs(hz + offsetHz) / rateHz;
    const clear = TONES.filter((tone) => shareOf(tone) < 0.42 || shareOf(tone) > 0.58);
    const kept = clear.filter((tone) => shareOf(tone) < 0.42).map(({ hz, turns }) => ({ hz: hz + offsetHz, turns }));
    expectTones(through({ rateHz, offsetHz }, sum(clear, 40_000, 8e6)), kept, rateHz);
  });

  it("adds DC, and the image of an I/Q imbalance", () => {
    const tone = sum([{ hz: 1e6, turns: 0 }], 40_000, 8e6);
    const actual = through({ dc: { i: 0.03, q: -0.04 }, imbalance: { gainDb: 1, phaseDegrees: 5 } }, tone);
    const power = powerSpectrum(actual, 8e6, 1024);
    const [gain, cosine] = [10 ** (1 / 20), Math.cos((5 * Math.PI) / 180)];
    const image = (1 - 2 * gain * cosine + gain ** 2) / (1 + 2 * gain * cosine + gain ** 2);
    expect(decibels(power(-1.1e6, -0.9e6) / power(0.9e6, 1.1e6))).toBeCloseTo(decibels(image), 1);
    expect(power(-1e5, 1e5)).toBeCloseTo(0.05 ** 2, 5);
  });

  it.each(SAMPLE_ENCODINGS)("leaves headroom in %s without wasting it, whatever the noise", (encoding) => {
    for (const cnDb of [undefined, -10]) {
      const merDb = fit(through({ encoding, cnDb }), through({ cnDb }), middleOf(SIGNAL)).merDb;
      expect(merDb).toBeGreaterThan(encoding.endsWith("8") ? 39 : 75);
    }
  });

  it("gives the same bytes for the same seed, however the input is cut", () => {
    const options = { cnDb: 10, paths: TU6, dopplerHz: 100, rateHz: 7e6, seed: 4 };
    expect(
      fit(through(options, SIGNAL, 777), through(options, SIGNAL, 40_000), middleOf(SIGNAL).slice(0, 9000)).merDb,
    ).toBeGreaterThan(140);
    expect(fit(through({ ...options, seed: 5 }), through(options), middleOf(SIGNAL).slice(0, 9000)).merDb).toBeLessThan(
      10,
    );
  });
});

describe("the paths", () => {
  it.each([
    { delayUs: 100, levelDb: -3, phaseDegrees: 0 },
    { delayUs: -60.07, levelDb: -6, phaseDegrees: 70 },
    { delayUs: 0.03, levelDb: 0, phaseDegrees: -120 },
  ])("adds the echo %o", (echo) => {
    const copies = TONES.map(({ hz, turns }) => ({
      hz,
      turns: turns - (hz * echo.delayUs) / 1e6 + echo.phaseDegrees / 360,
    }));
    const amplitudeOf = (index: number) => (index < TONES.length ? 1 : 10 ** (echo.levelDb / 20));
    expectTones(through({ echoes: [echo] }), [...TONES, ...copies], 8e6, amplitudeOf);
  });

  it.each([
    {},
    { rateHz: 12e6 },
    { echoes: [{ delayUs: 0.05, levelDb: 0 }] },
    { echoes: [{ delayUs: 2.2, levelDb: -1 }] },
  ])("measures C/N in the occupied band, echoes included, with %o", (options) => {
    const noisy = through({ ...options, cnDb: 12 });
    const { merDb } = fit(noisy, through(options), middleOf(noisy));
    expect(Math.abs(merDb + decibels((options.rateHz ?? 8e6) / 5.6e6) - 12)).toBeLessThan(0.15);
  });

  it("fades with Rayleigh's distribution and the autocorrelation of Jakes's spectrum", () => {
    const fading = new Fading(1, 1, 0);
    const gains = range(0, 20_000, 0.137).map((seconds) => ({ now: fading.at(seconds), seconds }));
    const shareBelow = (power: number) =>
      gains.filter(({ now: [re, im] }) => re ** 2 + im ** 2 < power).length / gains.length;
    for (const power of [0.1, 1, 3]) expect(Math.abs(shareBelow(power) - (1 - Math.exp(-power)))).toBeLessThan(0.012);
    for (const [radians, besselJ0] of [
      [1, 0.765],
      [2.405, 0],
      [3.832, -0.403],
    ]) {
      const products = gains.slice(0, 5000).map(({ now, seconds }) => {
        const later = fading.at(seconds + radians / (2 * Math.PI));
        return now[0] * later[0] + now[1] * later[1];
      });
      expect(products.reduce((total, value) => total + value) / products.length).toBeCloseTo(besselJ0, 1);
    }
  });

  it("spreads a carrier by the Doppler frequency over six paths, and keeps its mean C/N", () => {
    const baseband = { rateHz: 1e5, occupiedHz: 5e4 };
    const carrier = { re: new Float64Array(500_000).fill(1), im: new Float64Array(500_000) };
    const faded = through({ paths: TU6, dopplerHz: 100 }, carrier, 1e5, baseband);
    const power = powerSpectrum(faded, 1e5, 32768);
    expect(power(-110, 110) / powerOf(faded)).toBeCloseTo(1, 1);
    expect(power(110, 5e4) / power(-110, 110)).toBeLessThan(1e-4);
    // A third of Jakes's spectrum lies within half of the Doppler frequency.
    expect(power(-50, 50) / power(-110, 110)).toBeCloseTo(1 / 3, 1);
    const noisy = through({ paths: TU6, dopplerHz: 100, cnDb: 10 }, carrier, 1e5, baseband);
    expect(Math.abs(fit(noisy, faded, middleOf(faded)).merDb + decibels(2) - 10)).toBeLessThan(0.4);
  });
});
