import { describe, expect, it } from "vitest";
import { TU6 } from "../../../firmware/station/channel.ts";
import { hierarchyOf, loopback, partialHierarchyOf, receiveSamples } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { seededRandom } from "../../support/random.ts";
import { inChunks } from "../../support/transport.ts";

const MODE_3 = { mode: 3, guard: "1/8" } as const;
const MODE_1 = { mode: 1, guard: "1/8" } as const;
const HD = { ofdm: MODE_3, hierarchy: hierarchyOf("13 64QAM 3/4 2"), frames: 2 };
const CLEAN = { wrong: 0, flagged: 0 };

/** Lets a test change the 16-bit samples as a whole. */
const edit = (change: (samples: Int16Array, at: (seconds: number) => number) => Int16Array) => ({
  damage: (chunks, { rateHz }) => {
    const samples = change(
      new Int16Array(Uint8Array.from(Buffer.concat([...chunks])).buffer),
      (seconds) => 2 * Math.round(seconds * rateHz),
    );
    return inChunks(new Uint8Array(samples.buffer, 0, samples.byteLength), 100_001);
  },
});

describe("echoes and fading", () => {
  it.each([
    ["1/8", 100, -3],
    ["1/8", -60, -6],
    ["1/8", 120, 0],
    ["1/4", 230, -3],
    ["1/4", -200, -6],
  ])("loses no 64QAM 3/4 at 27 dB with guard %s and an echo at %i µs of %i dB", async (guard, delayUs, levelDb) => {
    const result = await loopback({
      ...HD,
      frames: 1,
      ofdm: { mode: 3, guard },
      channel: { cnDb: 27, echoes: [{ delayUs, levelDb }] },
    });
    expect(result).toMatchObject({ ...CLEAN, lost: [0] });

    const { startUs, stepUs, levelsDb } = result.report.impulseResponse;
    const peaks = levelsDb.flatMap((level, index) => (level > -10 ? [startUs + index * stepUs] : []));
    expect(Math.abs(peaks.at(-1) - peaks[0] - Math.abs(delayUs))).toBeLessThan(4);
  });

  it("loses under 1% of one-seg QPSK 2/3 at 15 dB on the six-path urban channel at 30 Hz", async () => {
    const { lost, sent, wrong } = await loopback({
      ofdm: MODE_3,
      hierarchy: hierarchyOf("1 QPSK 2/3 4"),
      frames: 40,
      channel: { cnDb: 15, paths: TU6, dopplerHz: 30 },
    });
    expect(lost[0] / sent[0]).toBeLessThan(0.01);
    expect(wrong).toBe(0);
  });
});

describe("a cheap radio", () => {
  it("is no less sensitive for its DC, its imbalance and its clock", async () => {
    const faults = {
      dc: { i: 0.08, q: -0.05 },
      imbalance: { gainDb: 1.5, phaseDegrees: 8 },
      clockPpm: -100,
      offsetHz: 3210,
    };
    expect(await loopback({ ...HD, channel: { ...faults, cnDb: 19.6, encoding: "cu8", rateHz: 10e6 } })).toMatchObject({
      ...CLEAN,
      lost: [0],
    });
  });

  it("follows an oscillator that drifts by 500 Hz a second", async () => {
    const drifting = edit((samples, at) => {
      for (let index = 0; index < samples.length; index += 2) {
        const angle = Math.PI * 500 * (index / at(1)) ** 2;
        const [i, q, cos, sin] = [samples[index], samples[index + 1], Math.cos(angle), Math.sin(angle)];
        samples.set([i * cos - q * sin, i * sin + q * cos], index);
      }
      return samples;
    });
    const result = await loopback(
      { ofdm: MODE_3, hierarchy: hierarchyOf("1 16QAM 2/3 1"), frames: 12, channel: { cnDb: 18 } },
      drifting,
    );
    expect(result).toMatchObject({ ...CLEAN, lost: [0], report: { lockLosses: 0 } });
  });

  it("rides over a tone as strong as a hundredth of the signal", async () => {
    const withTone = edit((samples) =>
      samples.map((value, index) => value + 460 * Math.cos(0.7 * (index >> 1) - (index % 2) * (Math.PI / 2))),
    );
    expect(await loopback({ ...HD, channel: { cnDb: 23 } }, withTone)).toMatchObject({ ...CLEAN, lost: [0] });
  });
});

describe("an interrupted signal", () => {
  const SIGNAL = {
    ofdm: MODE_1,
    hierarchy: hierarchyOf("13 16QAM 1/2 8"),
    frames: 10,
    channel: { cnDb: 22, offsetHz: 7000, clockPpm: 20 },
  };
  const SYMBOL = 2304;

  it.each([3, 100, 777, SYMBOL, 3.5 * SYMBOL, 131_072])(
    "loses no packet, thanks to time interleaving, when %i samples are dropped",
    async (count) => {
      const result = await loopback(
        SIGNAL,
        edit((samples, at) => samples.copyWithin(at(0.4), at(0.4) + 2 * count).subarray(0, -2 * count)),
      );
      expect(result).toMatchObject({ ...CLEAN, lost: [0] });
    },
  );

  it.each([4 * SYMBOL, 1_000_000])("finds the frame again after %i samples are dropped", async (count) => {
    const result = await loopback(
      { ...SIGNAL, frames: 20 },
      edit((samples, at) => samples.copyWithin(at(0.4), at(0.4) + 2 * count).subarray(0, -2 * count)),
    );
    expect(result).toMatchObject({ wrong: 0, report: { lockLosses: 1 } });
    expect(result.lost[0]).toBeLessThan(result.sent[0] * 0.35);
    expect(result.received[0].at(-1)).toBe(result.sent[0] - 1);
  });

  it.each([
    ["silence", 0],
    ["noise", 3000],
  ])("comes back at once after a second of %s", async (_, level) => {
    const { fraction } = seededRandom(8);
    const fade = edit((samples, at) =>
      samples.map((value, index) => (index > at(0.4) && index < at(1.4) ? level * (fraction() - 0.5) : value)),
    );
    const result = await loopback({ ...SIGNAL, hierarchy: hierarchyOf("1 QPSK 1/2 4"), frames: 40 }, fade);
    const frameSeconds = 0.0578;
    expect(result).toMatchObject({ wrong: 0, report: { locked: true, lockLosses: 1 } });
    expect(result.lost[0] / 12).toBeLessThan(1 / frameSeconds + 2);
  });

  it("is found when it starts late, in the middle of a symbol", async () => {
    const late = edit((samples, at) =>
      Int16Array.from({ length: at(0.7031) + samples.length }, (_, index) => samples[index - at(0.7031)] ?? 0),
    );
    expect(await loopback({ ...SIGNAL, hierarchy: hierarchyOf("1 QPSK 1/2 4") }, late)).toMatchObject({
      ...CLEAN,
      lost: [0],
    });
  });
});

describe("the TMCC", () => {
  it.each([
    ["the modulation", hierarchyOf("13 QPSK 1/2 4"), hierarchyOf("13 64QAM 7/8 0")],
    [
      "the kind of segment",
      partialHierarchyOf("1 QPSK 2/3 4", "12 16QAM 1/2 0"),
      partialHierarchyOf("1 QPSK 2/3 4", "5 DQPSK 1/2 0", "7 16QAM 3/4 0"),
    ],
  ])("is followed through a countdown that changes %s", async (_, hierarchy, next) => {
    const result = await loopback({
      ofdm: MODE_1,
      hierarchy,
      switches: [{ frame: 15, hierarchy: next }],
      frames: 18,
      channel: { cnDb: 28 },
    });
    expect(result).toMatchObject({
      wrong: 0,
      lost: result.sent.map(() => 0),
      report: { lockLosses: 0, layers: next.layers },
    });
  });

  it("reports the alarm flag", async () => {
    const { report } = await loopback({
      ofdm: MODE_1,
      hierarchy: hierarchyOf("1 QPSK 1/2 0"),
      frames: 6,
      signalling: (frame) => ({ alarm: frame > 2 }),
    });
    expect(report.alarm).toBe(true);
  });
});

describe("whatever the samples", () => {
  it("gives the same packets on two threads as on one, however they are cut", async () => {
    const { format, chunks } = isdbSignal({
      ...HD,
      ofdm: MODE_1,
      hierarchy: partialHierarchyOf("1 QPSK 2/3 4", "12 64QAM 3/4 0"),
      channel: { cnDb: 25 },
    });
    const [one, two] = [
      await receiveSamples(format, chunks),
      await receiveSamples(format, inChunks(Buffer.concat([...chunks]), 7777), true),
    ];
    expect(one.report.packets).toBeGreaterThan(1000);
    expect(Buffer.compare(Buffer.concat(one.packets), Buffer.concat(two.packets))).toBe(0);
  });

  it("flags every wrong packet below the threshold", async () => {
    const { wrong, flagged, report } = await loopback({
      ...HD,
      ofdm: MODE_1,
      hierarchy: hierarchyOf("13 64QAM 3/4 0"),
      frames: 6,
      channel: { cnDb: 16.5 },
    });
    expect(flagged).toBeGreaterThan(100);
    expect([wrong, report.uncorrectable]).toEqual([0, flagged]);
  });

  it.each([
    ["cu8", 8e6],
    ["ci16", 1e6],
    ["cf32", 20e6],
    ["cf32", 0.4e6],
    ["ci8", 64e6],
  ])("finds nothing in random bytes read as %s at %i Hz", async (encoding, rateHz) => {
    const { report, packets } = await receiveSamples(
      { encoding, rateHz },
      inChunks(seededRandom(9).bytes(3_000_000), 250_000),
    );
    expect([report, Buffer.concat(packets).length]).toEqual([undefined, 0]);
  });
});
