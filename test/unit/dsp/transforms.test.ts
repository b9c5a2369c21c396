import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { largestDifference, snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { dft, dftBin, kaiserBesselWindow, plainImdct } from "../../support/reference/transforms.ts";

const kernel = loadKernel<Record<string, (...values: number[]) => number>>("transforms");
const view = (address: number, count: number) => new Float32Array(kernel.memory.buffer, address, count);

function place(values: Float32Array) {
  const address = kernel.allocate(values.byteLength);
  view(address, values.length).set(values);
  return address;
}

describe("FFT", () => {
  const sizes = Array.from({ length: 12 }, (_, power) => 16 << power);
  const plans = new Map(sizes.map((size) => [size, kernel.planFft(size)]));

  describe.each([
    { routine: "forwardFft", sign: -1 },
    { routine: "inverseFft", sign: 1 },
  ] as const)("$routine", ({ routine, sign }) => {
    it.each(sizes)("matches the DFT at %i points and leaves its source alone", (size) => {
      const random = seededRandom(size);
      const [re, im] = [random.floats(size), random.floats(size)];
      const buffers = [re, im, new Float32Array(size), new Float32Array(size)].map(place);
      kernel[routine](plans.get(size) ?? 0, ...buffers);

      const [sourceRe, sourceIm, targetRe, targetIm] = buffers.map((address) => view(address, size));
      const expected = dft([...re], [...im], sign);
      expect(snrDb(targetRe, expected.re)).toBeGreaterThan(130);
      expect(snrDb(targetIm, expected.im)).toBeGreaterThan(130);
      expect(targetIm[7]).toBeCloseTo(dftBin(re, im, 7, sign).im, 3);
      expect(largestDifference(sourceRe, re) + largestDifference(sourceIm, im)).toBe(0);
    });
  });

  it("works in place, and a round trip multiplies by the size", () => {
    const size = 512;
    const signal = seededRandom(1).floats(2 * size);
    const re = place(signal);
    const im = re + 4 * size;
    for (const routine of ["forwardFft", "inverseFft"]) kernel[routine](plans.get(size) ?? 0, re, im, re, im);
    const expected = signal.map((value) => value * size);
    expect(snrDb(view(re, 2 * size), expected)).toBeGreaterThan(125);
  });
});

describe("IMDCT", () => {
  it.each([128, 256, 1024])("overlaps blocks of %i coefficients as the definition does", (count) => {
    const random = seededRandom(count);
    const scale = -2 / count;
    const blocks = [random.floats(count), random.floats(count)];
    const window = random.floats(count);
    const plan = kernel.planImdct(count, scale);
    const [earlier, later] = blocks.map(place);
    for (const block of [earlier, later]) kernel.imdct(plan, block, block);
    const output = kernel.allocate(4 * count);
    kernel.overlap(earlier + 2 * count, later, place(window), output, count);

    const [first, second] = blocks.map((block) => plainImdct(block, scale));
    const expected = Array.from(window, (rising, n) => first[count + n] * window[count - 1 - n] + second[n] * rising);
    expect(snrDb(view(output, count), expected)).toBeGreaterThan(125);
  });

  it.each([
    [1024, 4],
    [256, 5],
    [128, 6],
  ])("makes the Kaiser-Bessel-derived window of %i points with alpha %i", (count, alpha) => {
    const window = view(kernel.makeKaiserBesselWindow(count, alpha), count);
    expect(largestDifference(window, kaiserBesselWindow(count, alpha))).toBeLessThan(1e-7);
  });

  it("makes a sine window whose halves add up to constant power", () => {
    const window = view(kernel.makeSineWindow(128), 128);
    expect(window[0]).toBeCloseTo(Math.sin(Math.PI / 512), 7);
    for (let n = 0; n < 64; n++) expect(window[n] ** 2 + window[127 - n] ** 2).toBeCloseTo(1, 6);
  });
});
