import { describe, expect, it } from "vitest";
import { hierarchyOf, receiveSamples } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { seededRandom } from "../../support/random.ts";
import { inChunks } from "../../support/transport.ts";
import { overhear } from "../../support/warning-signal.ts";

const channel = { encoding: "cf32", cnDb: 30, rateHz: 1.024e6 } as const;

function oneSegment(ofdm, frames: number) {
  const hierarchy = hierarchyOf("1 16QAM 1/2 0");
  const signal = isdbSignal({
    ofdm: { guard: "1/8", ...ofdm },
    hierarchy,
    frames,
    channel,
    signalling: () => ({ alarm: true }),
  });
  return { ...signal, samples: Buffer.concat([...signal.chunks]) };
}

/** Floats of every size, as when a file is read in the wrong format. */
const junk = (seed: number, samples: number) => seededRandom(seed).bytes(8 * samples);

describe("after junk", () => {
  it.each([1, 2])("the receiver's measure of the noise comes down at once (seed %i)", async (seed) => {
    const { format, samples, tally, sent } = oneSegment({ mode: 3 }, 6);
    const { packets } = await receiveSamples(format, inChunks(Buffer.concat([junk(seed, 300_000), samples]), 1 << 17));
    expect(tally(packets).lost[0]).toBeLessThan(sent()[0] / 3);
  });

  it("the listener does not keep to the channel width of its last lock", () => {
    const [other, own] = [oneSegment({ mode: 1, bandwidth: 7 }, 6), oneSegment({ mode: 1 }, 80)];
    const frames = overhear({ format: own.format, samples: Buffer.concat([other.samples, own.samples]), period: 1 });
    expect(Math.max(...frames.map(({ known }) => known))).toBeGreaterThan(4);
  });
});
