import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { carrierSpacingHz, parseFraction } from "../../../firmware/signalling/arib/transmission.ts";
import { TMM_ARRANGEMENTS } from "../../../firmware/station/isdb/plan.ts";
import { SAMPLE_ENCODINGS } from "../../../hal/ports/samples.ts";
import { anyHierarchy, anyOfdm, anySplit, referenceCn } from "../../support/isdb-arbitraries.ts";
import { hierarchyOf, loopback, partialHierarchyOf } from "../../support/isdb-reception.ts";

const RUNS = Number(process.env.ROOFTOP_RUNS ?? 12);
const options = { numRuns: RUNS, endOnFailure: true };

const anyRadio = (leastRateHz: number, mostRateHz: number) =>
  fc.record({
    offsetHz: fc.integer({ min: -250_000, max: 250_000 }),
    clockPpm: fc.integer({ min: -100, max: 100 }),
    invert: fc.boolean(),
    rateHz: fc.integer({ min: leastRateHz, max: mostRateHz }),
    encoding: fc.constantFrom(...SAMPLE_ENCODINGS),
    seed: fc.nat(1000),
  });

/** An echo of −10 dB anywhere in the guard interval, before or after the main path. */
const anyEcho = (ofdm) =>
  fc
    .integer({ min: -80, max: 80 })
    .map((percent) => [
      { delayUs: (percent * 1e4) / parseFraction(ofdm.guard).denominator / carrierSpacingHz(ofdm), levelDb: -10 },
    ]);

async function expectPerfect(signal, layers = signal.hierarchy.layers.length) {
  const { ofdm, hierarchy, channel } = signal;
  const cnDb = Math.max(...hierarchy.layers.slice(0, layers).map(referenceCn)) + 4;
  const { lost, wrong, flagged, report } = await loopback({ frames: 1, ...signal, channel: { ...channel, cnDb } });
  expect(report).toMatchObject({ ...ofdm, inverted: channel.invert, layers: hierarchy.layers, lockLosses: 0 });
  expect(Math.abs(report.frequencyOffset - channel.offsetHz)).toBeLessThan(60);
  expect({ lost: lost.slice(0, layers), wrong, flagged }).toEqual({
    lost: new Array(layers).fill(0),
    wrong: 0,
    flagged: 0,
  });
  return report;
}

describe("any legal signal, told nothing but the sample rate", { timeout: RUNS * 10_000 }, () => {
  it("is received whole with 13 segments", async () => {
    const signals = anyOfdm.chain((ofdm) =>
      fc.record({
        ofdm: fc.constant(ofdm),
        hierarchy: anyHierarchy(ofdm.mode, anySplit),
        radio: anyRadio(ofdm.bandwidth * 1.25e6, 12e6),
        echoes: anyEcho(ofdm),
      }),
    );
    await fc.assert(
      fc.asyncProperty(signals, async ({ radio, echoes, ...signal }) => {
        const report = await expectPerfect({ ...signal, channel: { ...radio, echoes } });
        expect(Math.abs(report.clockError - radio.clockPpm)).toBeLessThan(2);
      }),
      options,
    );
  });

  it("is received in the one-segment type, on any sub-channel", async () => {
    const signals = anyOfdm.chain((ofdm) =>
      fc.record({
        ofdm: fc.constant(ofdm),
        hierarchy: anyHierarchy(ofdm.mode, fc.constant([1]), fc.constant(false)),
        subChannel: fc.nat(41),
        radio: anyRadio(1.4e6, 8e6),
        echoes: anyEcho(ofdm),
      }),
    );
    await fc.assert(
      fc.asyncProperty(signals, async ({ radio, echoes, ...signal }) => {
        const { subchannel } = await expectPerfect({ ...signal, frames: 2, channel: { ...radio, echoes } });
        expect(subchannel).toBe(
          signal.hierarchy.layers[0].modulation === "DQPSK" ? undefined : (3 * Math.round(signal.subChannel / 3)) % 42,
        );
      }),
      { ...options, numRuns: 2 * RUNS },
    );
  });

  it("gives its centre segment from a narrow recording", async () => {
    const splits = fc.constantFrom([1, 12], [1, 4, 8]);
    const signals = anyOfdm.chain((ofdm) =>
      fc.record({
        ofdm: fc.constant(ofdm),
        hierarchy: anyHierarchy(ofdm.mode, splits, fc.constant(true)),
        channel: anyRadio(1.4e6, 3.2e6),
      }),
    );
    await fc.assert(
      fc.asyncProperty(signals, async (signal) => {
        expect(await expectPerfect(signal, 1)).toMatchObject({ segments: 13, receivedSegments: 1 });
      }),
      options,
    );
  });
});

describe("a connected transmission of 33 segments", () => {
  // Mode 1 with the shortest guard has the most phase compensation: an odd number of eighths of a turn.
  it.each([
    ["low", 0],
    ["low", 6],
    ["low", 7],
    ["middle", 0],
    ["middle", 4],
    ["high", 8],
  ])("in the %s arrangement gives signal %i", async (arrangement, unit) => {
    const units = TMM_ARRANGEMENTS[arrangement].map((segments) => ({
      hierarchy: segments === 1 ? hierarchyOf("1 64QAM 3/4 0") : partialHierarchyOf("1 QPSK 2/3 0", "12 64QAM 3/4 0"),
    }));
    const result = await loopback(
      { ofdm: { mode: 1, guard: "1/32" }, units, frames: 3, channel: { cnDb: 23, offsetHz: 20_000, clockPpm: 15 } },
      { unit },
    );
    expect(result).toMatchObject({ lost: result.sent.map(() => 0), wrong: 0, flagged: 0 });
  });
});
