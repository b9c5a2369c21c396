import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { BitWriter } from "../../support/bit-writer.ts";
import { decodeAll } from "../../support/mpeg2-decode.ts";
import { Mpeg2Writer } from "../../support/mpeg2-writer.ts";
import { seededRandom } from "../../support/random.ts";
import { forwardDct, inverseDct, predictSample, startCodePlaces } from "../../support/reference/mpeg2-samples.ts";

type Routine =
  | "coefficientOffset"
  | "putTransform"
  | "addTransform"
  | "addFlatBlock"
  | "isFlat"
  | "interpolateBlock"
  | "findStartCode";
const kernel = loadKernel<
  Record<Routine, (...values: number[]) => number> & Record<"COEFFICIENTS" | "SLICE_BUFFER", { value: number }>
>("mpeg2");
const memory = new Uint8Array(kernel.memory.buffer);
const scratch = kernel.SLICE_BUFFER.value;
const coefficients = new Int16Array(kernel.memory.buffer, kernel.COEFFICIENTS.value, 64);

const clip = (value: number, low: number, high: number) => Math.min(Math.max(Math.round(value), low), high);

/** Runs a routine on `block` over a flat prediction. */
function transform(routine: Routine, block: number[], prediction: number) {
  block.forEach((value, position) => (coefficients[kernel.coefficientOffset(position) / 2] = value));
  memory.fill(prediction, scratch, scratch + 64);
  kernel[routine](scratch, 8);
  return memory.slice(scratch, scratch + 64);
}

/** The signed output, within ±255: its positive part shows over black and its negative part over white. */
function residual(block: number[]) {
  const [overBlack, overWhite] = [transform("addTransform", block, 0), transform("addTransform", block, 255)];
  return block.map((_, index) => overBlack[index] + overWhite[index] - 255);
}

describe("the inverse DCT", () => {
  const BLOCKS = 10_000;
  const ranges = [
    [256, 255],
    [5, 5],
    [300, 300],
  ];

  it.each(ranges.flatMap((range) => [1, -1].map((sign) => [...range, sign])))(
    "meets IEEE 1180 for samples from -%i to %i, times %i",
    (low, high, sign) => {
      let state = 1;
      const standardRandom = () => {
        state = (Math.imul(state, 1103515245) + 12345) | 0;
        return Math.floor(((state & 0x7ffffffe) / 0x7fffffff) * (low + high + 1)) - low;
      };
      const sums = new Array<number>(64).fill(0);
      const squares = new Array<number>(64).fill(0);
      let peak = 0;
      for (let count = 0; count < BLOCKS; count++) {
        const block = forwardDct(sums.map(() => sign * standardRandom())).map((value) => clip(value, -2048, 2047));
        const expected = inverseDct(block);
        residual(block).forEach((value, index) => {
          const error = value - clip(expected[index], -255, 255);
          sums[index] += error;
          squares[index] += error ** 2;
          peak = Math.max(peak, Math.abs(error));
        });
      }
      const total = (values: number[]) => values.reduce((sum, value) => sum + value);
      expect(peak).toBeLessThanOrEqual(1);
      expect(Math.max(...squares) / BLOCKS).toBeLessThanOrEqual(0.06);
      expect(total(squares) / 64 / BLOCKS).toBeLessThanOrEqual(0.02);
      expect(Math.max(...sums.map(Math.abs)) / BLOCKS).toBeLessThanOrEqual(0.015);
      expect(Math.abs(total(sums)) / 64 / BLOCKS).toBeLessThanOrEqual(0.0015);
    },
  );

  it("gives zeros for zeros", () => {
    const zeros = new Array<number>(64).fill(0);
    expect(residual(zeros)).toEqual(zeros);
  });

  it("writes an intra block as if added to black, and leaves the coefficients clear", () => {
    const random = seededRandom(1);
    for (let count = 0; count < 100; count++) {
      const block = forwardDct(Array.from({ length: 64 }, () => random.integer(-50, 300))).map(Math.round);
      expect(transform("putTransform", block, 77)).toEqual(transform("addTransform", block, 0));
      expect(coefficients).toEqual(new Int16Array(64));
    }
  });

  it("takes the flat shortcut only where it equals the exact transform with mismatch control", () => {
    const levels = Array.from({ length: 4096 }, (_, index) => index - 2048).filter((dc) => kernel.isFlat(dc));
    expect(levels).toHaveLength(3584);
    for (const dc of levels) {
      const prediction = dc < 0 ? 255 : 0;
      const exact = inverseDct([dc, ...new Array<number>(62).fill(0), ~dc & 1]);
      expect(transform("addFlatBlock", [dc], prediction).join()).toBe(
        exact.map((value) => clip(prediction + value, 0, 255)).join(),
      );
    }
  });
});

it("saturates a coefficient at 2047 (7.4.3)", () => {
  const missingRows = [0];
  const headers = new Mpeg2Writer()
    .sequence({ width: 16, height: 16, progressive: true })
    .picture("I", 0, { missingRows });
  // One intra macroblock at the coarsest step. Its first block has an escape code for the largest level.
  const slice = new BitWriter().bytes([0, 0, 1, 1]).bits(5, 31).code("0 1 1");
  slice.code("100 000001").bits(6, 0).bits(12, 2047).code("10").code("100 10".repeat(3)).code("00 10".repeat(2));
  const [{ samples }] = decodeAll(Buffer.concat([headers.take(), slice.finish()]));
  const expected = inverseDct([1024, 2047, ...new Array<number>(62).fill(0)]).map((value) => clip(value, 0, 255));
  expect([...samples.subarray(0, 8)]).toEqual(expected.slice(0, 8));
});

describe("half-sample prediction", () => {
  const [STRIDE, TARGET, SIZE] = [48, 1024, 2048];

  it.each([
    ["luma", 0],
    ["chroma", 24],
  ])("matches the definition for %s, and touches nothing else", (_, crOffset) => {
    const random = seededRandom(2);
    const columns = Array.from({ length: 16 }, (_, index) => (crOffset && index >= 8 ? crOffset + index - 8 : index));
    for (let round = 0; round < 240; round++) {
      const [halfX, halfY, average, rows] = [round & 1, (round >> 1) & 1, (round >> 2) & 1, 4 << (round % 3)];
      const source = random.integer(0, 100);
      const expected = random.bytes(SIZE);
      memory.set(expected, scratch);
      for (let row = 0; row < rows; row++) {
        for (const at of columns.map((column) => row * STRIDE + column)) {
          const sample = predictSample(expected, source + at, STRIDE, halfX, halfY);
          expected[TARGET + at] = average ? (expected[TARGET + at] + sample + 1) >> 1 : sample;
        }
      }
      kernel.interpolateBlock(scratch + TARGET, scratch + source, STRIDE, rows, halfX, halfY, crOffset, average);
      expect(memory.subarray(scratch, scratch + SIZE).join()).toBe(expected.join());
    }
  });
});

it("finds the first whole start code at any alignment", () => {
  const random = seededRandom(3);
  for (let round = 0; round < 2000; round++) {
    const bytes = random.bytes(96).map((byte) => [0, 0, 1, 0xb3, 0xaf, 0xb0, 0x80][byte % 7]);
    memory.set(bytes, scratch);
    const [from, end] = [random.integer(0, 30), random.integer(30, 90)];
    const expected = from + (startCodePlaces(bytes.subarray(from, end))[0] ?? end - from);
    expect(kernel.findStartCode(scratch + from, scratch + end) - scratch).toBe(expected);
  }
});
