import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { planMix, planMixFor } from "../../../firmware/runtime/audio/downmix.ts";
import { Mixer } from "../../../firmware/runtime/audio/mixer.ts";
import { largestDifference } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";

const FIVE_ONE = { speakers: ["FL", "FR", "FC", "LFE", "SL", "SR"], dualMono: false, mixLevels: undefined } as const;
const STEREO = { speakers: ["FL", "FR"], dualMono: false, mixLevels: undefined } as const;
const MONO = { ...STEREO, speakers: ["FC"] } as const;
const relative = (row: readonly number[]) => row.map((gain) => Math.round((gain / Math.max(...row)) * 1000) / 1000);

it("mixes, ramps, rounds and limits as a plain reference does", () => {
  const channels = fc.integer({ min: 1, max: 8 });
  fc.assert(
    fc.property(channels, channels, fc.integer({ min: 1, max: 300 }), fc.nat(), (inputs, outputs, frames, seed) => {
      const random = seededRandom(seed);
      const planes = Array.from({ length: inputs }, () => random.floats(frames));
      const matrix = Array.from({ length: outputs }, () => [...random.floats(inputs)]);
      const [from, to] = [random.fraction(), random.fraction()];
      const expected = Array.from({ length: frames * outputs }, (_, index) => {
        const frame = Math.floor(index / outputs);
        const sum = matrix[index % outputs].reduce((total, gain, input) => total + gain * planes[input][frame], 0);
        return Math.max(-32768, Math.min(sum * 32768 * (from + ((to - from) * frame) / frames), 32767));
      });
      expect(largestDifference(new Mixer(from).mix(planes, matrix, to), expected)).toBeLessThan(0.75);
    }),
  );
});

describe("downmix", () => {
  it("folds 5.1 to Lo/Ro with the stream's levels, leaves out the LFE, and cannot clip", () => {
    const { matrix } = planMix({ ...FIVE_ONE, mixLevels: { centre: 0.595, surround: 0.5 } }, "stereo", "main");
    expect(matrix.map(relative)).toEqual([
      [1, 0, 0.595, 0, 0.5, 0],
      [0, 1, 0.595, 0, 0, 0.5],
    ]);
    expect(matrix[0].reduce((sum, gain) => sum + gain)).toBeCloseTo(1);
  });

  it("puts the surrounds in opposite phase for Lt/Rt", () => {
    expect(planMix(FIVE_ONE, "surround", "main").matrix.map(relative)).toEqual([
      [1, 0, 0.707, 0, -0.707, -0.707],
      [0, 1, 0.707, 0, 0.707, 0.707],
    ]);
  });

  it("keeps the level between mono and stereo", () => {
    expect(planMix(MONO, "stereo", "main").matrix).toEqual([[1], [1]]);
    expect(planMix(STEREO, "mono", "main").matrix).toEqual([[0.5, 0.5]]);
  });

  it.each([
    ["main", [1, 0], [1, 0]],
    ["sub", [0, 1], [0, 1]],
    ["both", [1, 0], [0, 1]],
  ] as const)("plays dual mono as %s", (choice, left, right) => {
    expect(planMix({ ...STEREO, dualMono: true }, "none", choice).matrix).toEqual([left, right]);
  });

  it("fits a changed layout to the channels that a file began with", () => {
    expect(planMixFor(STEREO, FIVE_ONE.speakers, "main")).toEqual([
      [1, 0],
      [0, 1],
      [0, 0],
      [0, 0],
      [0, 0],
      [0, 0],
    ]);
    expect(relative(planMixFor(FIVE_ONE, STEREO.speakers, "main")[0])).toEqual([1, 0, 0.707, 0, 0.707, 0]);
  });
});
