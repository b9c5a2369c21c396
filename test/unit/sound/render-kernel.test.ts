import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Bus } from "../../../firmware/runtime/audio/bus.ts";
import { Limiter } from "../../../firmware/runtime/audio/limiter.ts";
import { Resampler } from "../../../firmware/runtime/audio/resampler.ts";
import { peak } from "../../support/decode-frames.ts";
import { largestDifference, snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";

const sine = (length: number, at: (index: number) => number) =>
  Float32Array.from({ length }, (_, index) => Math.sin(2 * Math.PI * at(index)));

describe("the resampler", () => {
  const FRAMES = 1024;
  const START = 100.37;

  function convert(sampleRate: number, hertz: number, pace: number) {
    const step = (pace * sampleRate) / 48000;
    const input = sine(4096, (index) => (hertz * index) / sampleRate);
    const pieces = [
      { first: 0, planes: [input.subarray(0, 300)] },
      { first: 300, planes: [input.subarray(300)] },
    ];
    const reading = { sampleRate, channels: 1, position: START, step, fades: { from: 0, to: Infinity, length: 1 } };
    const [output] = new Resampler(48000).read(pieces, reading, FRAMES);
    return { output, ideal: sine(FRAMES, (index) => (hertz * (START + index * step)) / sampleRate) };
  }

  it.each([
    [48000, 1000, 1.001],
    [48000, 20000, 0.999],
    [44100, 1000, 1],
    [44100, 19000, 1.0005],
    [32000, 14000, 1],
    [16000, 7000, 1],
    [96000, 15000, 1],
  ])("takes %i Hz to 48 kHz within 90 dB of the true wave, for a tone of %i Hz at a pace of %f", (...conversion) => {
    const { output, ideal } = convert(...conversion);
    expect(snrDb(output, ideal)).toBeGreaterThan(90);
  });

  it("keeps what the port cannot carry from folding back", () => {
    expect(peak(convert(96000, 28000, 1).output)).toBeLessThan(10 ** (-85 / 20));
  });
});

it("sums through gliding matrices as a plain reference does", () => {
  const channels = fc.integer({ min: 1, max: 8 });
  const bus = new Bus();
  fc.assert(
    fc.property(channels, channels, fc.integer({ min: 1, max: 300 }), fc.nat(), (inputs, outputs, frames, seed) => {
      const random = seededRandom(seed);
      const planes = Array.from({ length: inputs }, () => random.floats(frames));
      const [from, to] = [0, 1].map(() => Array.from({ length: outputs }, () => [...random.floats(inputs)]));
      const sums = bus.open(outputs, frames);
      bus.add(planes, from, to);
      bus.add(planes, undefined, to);
      sums.forEach((sum, output) => {
        const gain = (input: number, share: number) =>
          from[output][input] * (1 - share) + to[output][input] * (1 + share);
        const expected = Array.from(sum, (_, at) =>
          planes.reduce((total, plane, input) => total + plane[at] * gain(input, at / frames), 0),
        );
        expect(largestDifference(sum, expected)).toBeLessThan(1e-4);
      });
    }),
  );
});

describe("the limiter", () => {
  function limit(blocks: Float32Array[][]) {
    const results: Float32Array[][] = [];
    const limiter = new Limiter(({ planes }) => results.push(planes.map((plane) => plane.slice())));
    for (const planes of blocks) limiter.push({ planes });
    limiter.flush();
    return results;
  }

  it("lets no sample of any sound past full scale", () => {
    const shapes = fc.array(fc.tuple(fc.integer({ min: 1, max: 700 }), fc.integer({ min: 0, max: 200 })), {
      minLength: 1,
    });
    fc.assert(
      fc.property(shapes, fc.nat(), (blocks, seed) => {
        const random = seededRandom(seed);
        const noise = (frames: number, level: number) =>
          random.floats(frames).map((sample) => (sample ** 9 * level) / 10);
        const results = limit(blocks.map(([frames, level]) => [noise(frames, 5), noise(frames, level)]));
        expect(results.map(([plane]) => plane.length)).toEqual(blocks.map(([frames]) => frames));
        expect(Math.max(...results.flat().map(peak))).toBeLessThanOrEqual(1);
      }),
    );
  });

  it("leaves sound that fits bit for bit, before an overload and once it has recovered", () => {
    const quiet = [sine(1024, (index) => index / 64).map((sample) => sample / 2)];
    const results = limit([quiet, quiet, [quiet[0].map((sample) => 8 * sample)], ...Array(150).fill(quiet)]);
    expect([results[0], results.at(-1)]).toEqual([quiet, quiet]);
    expect(peak(results[3][0])).toBeCloseTo(0.98 / 8, 3);
  });
});
