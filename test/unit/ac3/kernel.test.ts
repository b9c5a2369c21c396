import { describe, expect, it } from "vitest";
import { loadAc3Kernel } from "../../support/ac3-frames.ts";
import { peak } from "../../support/decode-frames.ts";
import { seededRandom } from "../../support/random.ts";
import { referenceBap, referenceCoefficient } from "../../support/reference/ac3.ts";

const kernel = loadAc3Kernel();
const [first, second, third, fourth] = [0, 1, 2, 3].map(() => kernel.allocate(2048));
const bytesAt = (address: number) => new Uint8Array(kernel.memory.buffer, address, 256);
const floatsAt = (address: number) => new Float32Array(kernel.memory.buffer, address, 256);
const random = seededRandom(52);
const integers = (low: number, high: number) => Array.from({ length: 256 }, () => random.integer(low, high));

function scale(mantissas: number[], exponents: number[], baps: number[], gain: number, dithered: boolean) {
  new Int32Array(kernel.memory.buffer, first).set(mantissas);
  bytesAt(second).set(exponents);
  bytesAt(third).set(baps);
  kernel.scaleMantissas(first, second, third, fourth, 0, 256, gain, Number(dithered));
  return floatsAt(fourth).slice();
}

describe("the AC-3 kernel's vector routines", () => {
  it("look up the bap of each bin", () => {
    for (let run = 0; run < 50; run++) {
      const [headroom, exponents, start] = [integers(0, 160), integers(0, 24), random.integer(0, 200)];
      bytesAt(first).set(headroom);
      bytesAt(second).set(exponents);
      kernel.lookUpBaps(first, second, third, start, 253);
      const expected = headroom.map((room, bin) => referenceBap(3072 - 32 * room, exponents[bin]));
      expect([...bytesAt(third).subarray(start, 253)]).toEqual(expected.slice(start, 253));
    }
  });

  it("scale mantissas, and leave those with bits undithered", () => {
    for (const dithered of [false, true]) {
      const mantissas = integers(-32768, 32767).map((mantissa) => mantissa << 16);
      const exponents = integers(0, 24);
      const expected = Float32Array.from(mantissas, (mantissa, bin) =>
        referenceCoefficient(mantissa, exponents[bin], 0.75),
      );
      expect(scale(mantissas, exponents, integers(Number(dithered), 15), 0.75, dithered)).toEqual(expected);
    }
  });

  it("dither with white noise that is uniform within half of the exponent's range", () => {
    const zeros = integers(0, 0);
    const noise = Array.from({ length: 100 }, () => [...scale(zeros, integers(3, 3), zeros, 8, true)]).flat();
    const mean = (term: (value: number, index: number) => number) =>
      noise.map(term).reduce((sum, value) => sum + value) / noise.length;
    expect(peak(Float32Array.from(noise))).toBeLessThanOrEqual(0.5);
    expect(mean((value) => value)).toBeCloseTo(0, 2);
    expect(mean((value) => value ** 2)).toBeCloseTo(1 / 12, 2);
    for (const lag of [1, 4, 256]) expect(mean((value, index) => value * (noise[index + lag] ?? 0))).toBeCloseTo(0, 2);
  });

  it("separate the two short transforms", () => {
    const spectrum = [...random.floats(256)];
    floatsAt(first).set(spectrum);
    kernel.separateTransforms(first, second);
    expect([...floatsAt(second)]).toEqual([0, 1].flatMap((parity) => spectrum.filter((_, bin) => bin % 2 === parity)));
  });
});
