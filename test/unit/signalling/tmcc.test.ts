import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BITS_FOR_A_FRAME, findFrame } from "../../../firmware/runtime/isdb/frame-search.ts";
import { decodeDifferenceSet, encodeDifferenceSet } from "../../../firmware/signalling/arib/difference-set-code.ts";
import { decodeTmcc, encodeTmcc } from "../../../firmware/signalling/arib/tmcc.ts";
import { hierarchyProblem, packetsPerFrame } from "../../../firmware/signalling/arib/transmission.ts";
import { anyHierarchy, anySplit } from "../../support/isdb-arbitraries.ts";
import { hierarchyOf, layer, partialHierarchyOf } from "../../support/isdb-reception.ts";
import { seededRandom } from "../../support/random.ts";

const soft = (bits: number[]) => Float32Array.from(bits, (bit) => 1 - 2 * bit);
const USUAL = {
  countdown: 15,
  alarm: false,
  current: partialHierarchyOf("1 QPSK 2/3 4", "12 64QAM 3/4 2"),
  next: undefined,
  phaseCorrection: 0,
};

describe("the difference-set code", () => {
  it("has the generator of clause 3.15.6", () => {
    const powers = encodeDifferenceSet([1]).flatMap((bit, index) => (bit ? [82 - index] : []));
    expect(powers).toEqual([82, 77, 76, 71, 67, 66, 56, 52, 48, 40, 36, 34, 24, 22, 18, 10, 4, 0]);
  });

  it("corrects any 8 wrong bits", () => {
    const bits = fc.array(fc.nat(1), { minLength: 102, maxLength: 102 });
    fc.assert(
      fc.property(bits, fc.uniqueArray(fc.nat(183), { minLength: 8, maxLength: 8 }), (information, wrong) => {
        expect(
          decodeDifferenceSet(
            soft(encodeDifferenceSet(information).map((bit, index) => bit ^ Number(wrong.includes(index)))),
          ),
        ).toEqual(information);
      }),
      { numRuns: 500 },
    );
  });

  it("finds no message in noise or in silence", () => {
    const random = seededRandom(10);
    expect(Array.from({ length: 300 }, () => decodeDifferenceSet(random.floats(184))).filter(Boolean)).toEqual([]);
    expect([0, NaN].map((value) => decodeDifferenceSet(new Float32Array(184).fill(value)))).toEqual([
      undefined,
      undefined,
    ]);
  });
});

describe("the TMCC", () => {
  it("lays its bits out as tables 3-17 to 3-29 do", () => {
    const expected = `0 0011010111101110 000 00 1111 0 1 001 001 011 0001 011 010 010 1100 ${"1".repeat(13 + 40 + 3 + 12)}`;
    expect(encodeTmcc(3, USUAL, false, false).slice(0, 122).join("")).toBe(expected.replaceAll(" ", ""));
  });

  it("is found from any starting symbol, within a frame and a sync word", () => {
    const tmccs = fc.record({
      countdown: fc.nat(15),
      alarm: fc.boolean(),
      current: anyHierarchy(2, anySplit),
      next: fc.option(anyHierarchy(2, anySplit), { nil: undefined }),
      phaseCorrection: fc.nat(7),
    });
    fc.assert(
      fc.property(tmccs, fc.nat(407), (tmcc, first) => {
        const bits = [false, true, false, true]
          .flatMap((odd) => encodeTmcc(2, tmcc, odd, false))
          .slice(first, first + BITS_FOR_A_FRAME);
        const found = findFrame(2, [...soft(bits)]);
        expect([(first + found.start) % 204, found.tmcc]).toEqual([0, tmcc]);
      }),
    );
  });

  it("refuses a hierarchy that cannot be", () => {
    expect(
      decodeTmcc(3, soft(encodeTmcc(3, { ...USUAL, current: hierarchyOf("5 QPSK 1/2 0") }, false, false))),
    ).toBeUndefined();
    expect(hierarchyProblem(3, hierarchyOf("5 QPSK 1/2 0", "8 DQPSK 1/2 0"))).toContain("DQPSK");
  });

  it("counts the packets of a frame as tables 2-3 and 2-4 do", () => {
    expect([
      packetsPerFrame(1, layer("1 DQPSK 7/8 0")),
      packetsPerFrame(2, layer("13 16QAM 5/6 0")),
      packetsPerFrame(3, layer("13 64QAM 3/4 0")),
    ]).toEqual([21, 1040, 2808]);
  });
});
