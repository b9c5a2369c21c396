import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadGfxKernel } from "../../../firmware/runtime/screen/gfx-kernel.ts";
import { largestDifference, psnrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import * as reference from "../../support/reference/gfx.ts";

const kernel = loadGfxKernel();
const [source, target] = [kernel.allocate(1 << 16), kernel.allocate(1 << 16)];
const [horizontalFilter, verticalFilter] = [kernel.createFilter(), kernel.createFilter()];
const heap = new Uint8Array(kernel.memory.buffer);
const random = seededRandom(4);
const GUARD = 0xa5;

const axis = fc
  .record({
    inputs: fc.integer({ min: 1, max: 70 }),
    outputs: fc.integer({ min: 10, max: 50 }),
    start: fc.nat(30),
    share: fc.integer({ min: 40, max: 70 }),
  })
  .map(({ inputs, outputs, start, share }) => ({
    inputs,
    outputs,
    from: (inputs * start) / 100,
    span: (inputs * share) / 100,
  }));

function scale(plane: Uint8Array, horizontal: reference.Axis, vertical: reference.Axis) {
  heap.set(plane, source);
  heap.fill(GUARD, target, target + 4096);
  kernel.designHorizontal(horizontalFilter, horizontal.inputs, horizontal.from, horizontal.span, horizontal.outputs);
  kernel.designVertical(verticalFilter, vertical.inputs, vertical.from, vertical.span, vertical.outputs);
  kernel.scalePlane(
    source,
    horizontal.inputs,
    horizontal.inputs,
    target,
    horizontal.outputs,
    horizontalFilter,
    verticalFilter,
  );
  const end = target + horizontal.outputs * vertical.outputs;
  expect(heap[end]).toBe(GUARD);
  return heap.slice(target, end);
}

describe("the screen kernel against plain references", () => {
  it("scales any part of a plane to any size", () => {
    fc.assert(
      fc.property(axis, axis, (horizontal, vertical) => {
        const plane = random.bytes(horizontal.inputs * vertical.inputs);
        const [actual, expected] = [
          scale(plane, horizontal, vertical),
          reference.scalePlane(plane, horizontal, vertical),
        ];
        // The vertical taps have seven bits, and full-range noise is their worst case.
        expect(psnrDb(actual, expected)).toBeGreaterThan(46);
        expect(largestDifference(actual, expected)).toBeLessThan(4);
      }),
    );
  });

  it("copies a plane exactly when nothing changes", () => {
    const whole = { inputs: 40, outputs: 40, from: 0, span: 40 };
    const plane = random.bytes(1600);
    expect(scale(plane, whole, whole)).toEqual(plane);
  });

  it("converts colour to within one level", () => {
    const side = fc.integer({ min: 1, max: 50 });
    fc.assert(
      fc.property(side, side, fc.constantFrom([0.299, 0.114], [0.2126, 0.0722]), (width, height, [kr, kb]) => {
        const image = random.bytes(6 * Math.ceil(width / 2) * Math.ceil(height / 2));
        heap.set(image, source);
        kernel.convertToRgba(source, width, height, target, kr, kb);
        expect(
          largestDifference(
            heap.subarray(target, target + width * height * 4),
            reference.convertToRgba(image, width, height, kr, kb),
          ),
        ).toBeLessThan(1);
      }),
    );
  });

  it("blends exactly", () => {
    const pixels = random.bytes(16_000).map((value, index) => (index % 4 === 3 ? 255 : value));
    const overlay = random.bytes(16_000).fill(0, 400, 1000);
    heap.set(pixels, target);
    heap.set(overlay, source);
    kernel.blendOver(target, source, 4000);
    expect(heap.slice(target, target + 16_000)).toEqual(reference.blendOver(pixels, overlay));
  });
});
