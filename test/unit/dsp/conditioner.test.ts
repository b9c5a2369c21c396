import { describe, expect, it } from "vitest";
import { SAMPLE_ENCODINGS, type SampleEncoding } from "../../../hal/ports/samples.ts";
import { largestDifference, snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { correlation, joined, phasors, type Planar } from "../../support/reference/samples.ts";
import { dspKernel } from "./dsp-kernel.ts";

const kernel = dspKernel();
const FLOOR = 1e-5;
const BLOCK = 65536;
const SOUND = { gain: 1, phase: 0, dcRe: 0, dcIm: 0 };
/** Its image is at −21 dB, and its DC at −3 dB. */
const CHEAP = { gain: 1.12, phase: 0.14, dcRe: 0.12, dcIm: -0.07 };

/** Gaussian noise with an RMS of 0.2, as OFDM is. `memory` near 1 makes it narrow. */
function noise(count: number, seed = 1, memory = 0) {
  const random = seededRandom(seed);
  const signal = { re: new Float64Array(count), im: new Float64Array(count) };
  for (let n = 0, re = 0, im = 0; n < count; n++) {
    const size = 0.2 * Math.sqrt(-Math.log(1 - random.fraction()) * (1 - memory ** 2));
    const angle = 2 * Math.PI * random.fraction();
    signal.re[n] = re = memory * re + size * Math.cos(angle);
    signal.im[n] = im = memory * im + size * Math.sin(angle);
  }
  return signal;
}

/** What a tuner with these faults delivers. */
function tune({ re, im }: Planar, encoding: SampleEncoding, { gain, phase, dcRe, dcIm } = SOUND) {
  const values = Float32Array.from({ length: 2 * re.length }, (_, index) => {
    const n = index >> 1;
    return index % 2 === 0 ? re[n] + dcRe : gain * (im[n] * Math.cos(phase) + re[n] * Math.sin(phase)) + dcIm;
  });
  if (encoding === "cu8") return Uint8Array.from(values, (value) => Math.round(128 * value + 127.5));
  if (encoding === "ci8") return Int8Array.from(values, (value) => Math.round(128 * value));
  return encoding === "ci16" ? Int16Array.from(values, (value) => Math.round(32768 * value)) : values;
}

const decibels = (ratio: number) => 10 * Math.log10(ratio);
const power = (signal: Planar) => Math.sqrt(correlation(signal, signal, -1));
const imageDb = (actual: Planar, sent: Planar) =>
  decibels(correlation(actual, sent, 1) / correlation(actual, sent, -1));
const dcDb = (actual: Planar) =>
  decibels(
    correlation(
      actual,
      phasors(actual.re.length, () => 0),
      1,
    ) / power(actual),
  );

/** Each sample comes with its three quarter turns, so the block's own mean and improperness are exactly 0. */
function balanced(count: number) {
  const { re, im } = noise(count / 4, 9);
  return {
    re: Float64Array.from([re, im.map((x) => -x), re.map((x) => -x), im].flatMap((part) => [...part])),
    im: Float64Array.from([im, re, im.map((x) => -x), re.map((x) => -x)].flatMap((part) => [...part])),
  };
}

const signal = noise(BLOCK);
const probe = balanced(4096);

describe.each(SAMPLE_ENCODINGS)("%s", (encoding) => {
  it.each([1, 2, 3, 5, 1023, 4099])("converts %i samples with full scale at 1", (count) => {
    const sent = { re: signal.re.subarray(0, count), im: signal.im.subarray(0, count) };
    kernel.reset(encoding, 10);
    kernel.condition(tune({ re: probe.re.map((x) => 1.5 * x), im: probe.im.map((x) => 1.5 * x) }, encoding));
    const halfStep = { cu8: 2 ** -8, ci8: 2 ** -8, ci16: 2 ** -16, cf32: 0 }[encoding];
    expect(largestDifference(joined(kernel.condition(tune(sent, encoding))), joined(sent))).toBeLessThan(
      halfStep + 1e-7,
    );
  });

  it("removes DC and the image from the very first block", () => {
    const input = tune(probe, encoding, CHEAP);
    kernel.reset(encoding, FLOOR);
    const output = kernel.condition(input);
    expect(dcDb(output)).toBeLessThan(-60);
    expect(imageDb(output, probe)).toBeLessThan(-60);
  });

  it("gives silence for a constant input, and then receives", () => {
    kernel.reset(encoding, FLOOR);
    const zeros = new Float64Array(1000);
    expect(power(kernel.condition(tune({ re: zeros, im: zeros }, encoding)))).toBe(0);
    const output = kernel.condition(tune(signal, encoding));
    expect(correlation(output, signal, -1) / power(output) / power(signal)).toBeGreaterThan(0.999);
  });

  it("gives bounded numbers for any bytes", () => {
    const random = seededRandom(3);
    const View = { cu8: Uint8Array, ci8: Int8Array, ci16: Int16Array, cf32: Float32Array }[encoding];
    kernel.reset(encoding, 0);
    for (let block = 0; block < 300; block++) {
      const bytes = random.bytes(8 * random.integer(0, 300));
      if (block % 3 === 0) bytes.fill(random.integer(0, 255), random.integer(0, 16));
      const output = joined(kernel.condition(new View(bytes.buffer)));
      expect(output.every((value) => Math.abs(value) < 2 ** 15)).toBe(true);
    }
  });
});

it("leaves less than −50 dB of each fault after a million random samples", () => {
  kernel.reset("ci16", FLOOR);
  for (let seed = 0; seed < 16; seed++) kernel.condition(tune(noise(BLOCK, seed), "ci16", CHEAP));
  const output = kernel.condition(tune(probe, "ci16", CHEAP));
  expect(dcDb(output)).toBeLessThan(-50);
  expect(imageDb(output, probe)).toBeLessThan(-50);
});

it.each([
  ["a wide signal", signal],
  ["a narrow signal, whose mean wanders", noise(BLOCK, 2, 0.97)],
])("does not correct the estimation noise of %s", (_, sent) => {
  kernel.reset("ci16", 0);
  const output = kernel.condition(tune(sent, "ci16"));
  expect(snrDb(joined(output), joined(sent))).toBeGreaterThan(80);
});

it("leaves faults below the floor alone, as they may be the signal's pilots", () => {
  const input = tune(signal, "ci16", { ...SOUND, gain: 1.04, dcRe: 0.004 });
  const plain = joined({ re: input.filter((_, n) => n % 2 === 0), im: input.filter((_, n) => n % 2 === 1) });
  kernel.reset("ci16", 1e-3);
  expect(
    largestDifference(
      joined(kernel.condition(input)).map((value) => 32768 * value),
      plain,
    ),
  ).toBe(0);
});

it("does not take a tone with the period of its measurements for DC", () => {
  const tone = phasors(BLOCK, (n) => n / 1024);
  const input = tune({ re: tone.re.map((x) => x / 2), im: tone.im.map((x) => x / 2) }, "ci16");
  kernel.reset("ci16", FLOOR);
  for (let block = 0; block < 30; block++) kernel.condition(input);
  expect(dcDb(kernel.condition(input))).toBeLessThan(-30);
});

it.each([500, 62_500])("forgets by 1/e in two million samples, in blocks of %i", (count) => {
  const sent = balanced(count);
  const [before, after] = [0.1, 0.2].map((dcRe) => tune(sent, "ci16", { ...SOUND, dcRe }));
  kernel.reset("ci16", FLOOR);
  for (let done = 0; done < 8e6; done += count) kernel.condition(before);
  for (let done = count; done < 2e6; done += count) kernel.condition(after);
  const left = kernel.condition(after).re.reduce((sum, value) => sum + value) / count;
  expect(left / 0.1).toBeCloseTo(1 / Math.E, 1);
});

it("forgets a strong burst on one rail as soon as it is over", () => {
  const weak = { re: probe.re.map((x) => x / 50), im: probe.im.map((x) => x / 50) };
  kernel.reset("ci16", FLOOR);
  kernel.condition(tune(weak, "ci16"));
  kernel.condition(tune(signal, "ci16", { ...SOUND, gain: 0 }));
  expect(imageDb(kernel.condition(tune(weak, "ci16")), weak)).toBeLessThan(-40);
});

describe("floats", () => {
  const scaled = (scale: number) => Float32Array.from(tune(probe, "cf32"), (value) => scale * value);

  it.each([1e-30, 1e-6, 1, 32768, 1e30])("of scale %d get a power-of-two gain that then stays", (scale) => {
    kernel.reset("cf32", FLOOR);
    kernel.condition(new Float32Array(200));
    const output = kernel.condition(scaled(scale));
    const octaves = Math.log2(output.re[0] / scaled(scale)[0]);
    expect(octaves).toBe(Math.round(octaves));
    expect(Math.sqrt(power(output))).toSatisfy((rms: number) => rms > 0.2 && rms < 0.6);
    expect(kernel.condition(scaled(8 * scale)).re[0]).toBe(8 * output.re[0]);
  });

  it.each([1e-12, 1e20])("get a new gain after a lead-in of scale %d", (scale) => {
    kernel.reset("cf32", FLOOR);
    const expected = kernel.condition(scaled(1));
    kernel.reset("cf32", FLOOR);
    kernel.condition(scaled(scale));
    expect(largestDifference(joined(kernel.condition(scaled(1))), joined(expected))).toBe(0);
  });

  it("that are wild become 0, and spoil neither the gain nor the estimates", () => {
    kernel.reset("cf32", FLOOR);
    const expected = kernel.condition(scaled(1));
    const wild = scaled(1);
    wild.set([NaN, Infinity, -Infinity, 3e38, -1e9, NaN, 500, 500]);
    kernel.reset("cf32", FLOOR);
    const output = kernel.condition(wild);
    expect(joined({ re: output.re.subarray(0, 3), im: output.im.subarray(0, 3) })).toEqual([0, 0, 0, 0, 0, 0]);
    expect(largestDifference(output.re.subarray(4), expected.re.subarray(4))).toBe(0);
  });
});
