import { describe, expect, it } from "vitest";
import { multiplexFramePattern, NULL_SLOT } from "../../../firmware/runtime/isdb/multiplex-frame.ts";
import {
  CODE_RATES,
  GUARDS,
  MODES,
  MODULATIONS,
  packetsPerFrame,
  type Layer,
} from "../../../firmware/signalling/arib/transmission.ts";
import { seededRandom } from "../../support/random.ts";

const layer = (segments: number): Layer => ({ segments, modulation: "QPSK", rate: "1/2", interleaving: 0 });

describe("the multiplex frame", () => {
  it.each([
    [1, [80, 72, 68, 66, 160, 144, 136, 132, 320, 288, 272, 264]],
    [13, [1280, 1152, 1088, 1056, 2560, 2304, 2176, 2112, 5120, 4608, 4352, 4224]],
  ])("has the lengths of table 3-1 for %i segments", (segments, lengths) => {
    const hierarchy = { partial: false, layers: [layer(segments)] };
    const patterns = MODES.flatMap((mode) => GUARDS.map((guard) => multiplexFramePattern({ mode, guard }, hierarchy)));
    expect(patterns.map(({ length }) => length)).toEqual(lengths);
  });

  it("sends a packet in the first slot after it is complete, less the three slots of switch S4", () => {
    // Each packet takes 17 symbols of 320 clocks, so the first is whole at clock 16 × 320 + 96: in slot 6 of 816 clocks.
    const pattern = multiplexFramePattern({ mode: 1, guard: "1/4" }, { partial: false, layers: [layer(1)] });
    expect([...pattern.subarray(0, 12)]).toEqual([-1, -1, -1, -1, 0, -1, -1, -1, -1, -1, -1, 0]);
  });

  it("has a slot for every packet of every layer", () => {
    const random = seededRandom(46);
    const pick = <Item>(items: readonly Item[]) => items[random.integer(0, items.length - 1)];
    for (let trial = 0; trial < 500; trial++) {
      const a = random.integer(1, 13);
      const b = random.integer(0, 13 - a);
      const layers = (trial % 5 ? [a, b, 13 - a - b] : [1])
        .filter((segments) => segments > 0)
        .map((segments) => ({ ...layer(segments), modulation: pick(MODULATIONS), rate: pick(CODE_RATES) }));
      const mode = pick(MODES);
      const pattern = multiplexFramePattern({ mode, guard: pick(GUARDS) }, { partial: false, layers });
      const counts = layers.map(() => 0);
      for (const owner of pattern) if (owner !== NULL_SLOT) counts[owner]++;
      expect(counts).toEqual(layers.map((parameters) => packetsPerFrame(mode, parameters)));
    }
  });
});
