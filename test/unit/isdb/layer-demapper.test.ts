import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { seededRandom } from "../../support/random.ts";
import { likelihoodRatios } from "../../support/reference/isdb-layers.ts";

interface Exports {
  allocate(bytes: number): number;
  packCells(planes: number, count: number, cells: number): void;
  demapAlone(cells: number, count: number, bitsPerCell: number, scale: number, softBits: number): void;
}

const CELLS = 960;

function demap(real: Float32Array, imaginary: Float32Array, weights: Float32Array, bits: number, scale: number) {
  const kernel = loadKernel<Exports>("isdbt-decode");
  const [planes, cells, soft] = [12, 4, 8].map((bytes) => kernel.allocate(bytes * CELLS));
  new Float32Array(kernel.memory.buffer, planes).set([...real, ...imaginary, ...weights]);
  kernel.packCells(planes, CELLS, cells);
  kernel.demapAlone(cells, CELLS, bits, scale, soft);
  return new Int8Array(kernel.memory.buffer, soft, bits * CELLS);
}

describe("the demapper", () => {
  it.each([2, 4, 6])("gives weighted max-log ratios in the order of the code, for %i bits a cell", (bits) => {
    const random = seededRandom(bits);
    // Values that packing keeps exactly.
    const part = () => random.floats(CELLS).map((value) => Math.round(value * 200) / 128);
    const parts = [part(), part()];
    const weights = random.floats(CELLS).map(() => random.integer(16, 31) * 2 ** random.integer(-6, 2));
    const soft = demap(parts[0], parts[1], weights, bits, 0.5);
    const squaredSpacing = 6 / (2 ** bits - 1);
    soft.forEach((actual, index) => {
      const bit = index % bits;
      const cell = Math.floor(index / bits) - 120 + (120 * bit) / (bits - 1);
      const ratio = cell < 0 ? 0 : likelihoodRatios(parts[bit & 1][cell], weights[cell], bits / 2)[bit >> 1];
      expect(Math.abs(actual - Math.max(-128, Math.min(127, (0.5 * ratio) / squaredSpacing)))).toBeLessThan(1);
    });
  });

  it.each([
    [NaN, 1, 1],
    [1, Infinity, 1],
    [-Infinity, Infinity, Infinity],
    [1, 1, NaN],
    [1, 1, -1],
    [1, 1, 0],
  ])("erases a cell of %f, %f with the weight %f", (...values) => {
    const [real, imaginary, weights] = values.map((value) => new Float32Array(CELLS).fill(value));
    expect(new Set(demap(real, imaginary, weights, 6, 10))).toEqual(new Set([0]));
  });

  it("keeps the sign of a huge value with an infinite weight", () => {
    const [real, imaginary, weights] = [1e9, -1e9, Infinity].map((value) => new Float32Array(CELLS).fill(value));
    expect([...demap(real, imaginary, weights, 4, 10).subarray(-4)]).toEqual([127, -128, 127, 127]);
  });
});
