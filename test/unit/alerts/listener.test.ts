import { describe, expect, it } from "vitest";
import { encodeSeismicMessage } from "../../../firmware/signalling/arib/seismic-warning.ts";
import { TU6 } from "../../../firmware/station/channel.ts";
import { frameSeconds } from "../../../firmware/station/isdb/plan.ts";
import { hierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { noiseSamples } from "../../support/radio-mock.ts";
import { areaPage, overhear, warningSignal } from "../../support/warning-signal.ts";

const firstWarning = (frames) => frames.find(({ message }) => message?.inForce);
const isAlarming = ({ message, alarm }) => message?.inForce || alarm;

/** A single segment, which is quick to make, with a warning in every frame. */
function narrowSignal(ofdm, channel, frames = 4) {
  const signal = isdbSignal({
    ofdm,
    hierarchy: hierarchyOf("1 QPSK 2/3 0"),
    subChannel: 7,
    frames,
    runOut: false,
    channel: { encoding: "ci16", ...channel },
    signalling: (frame) => ({ auxiliary: encodeSeismicMessage(areaPage([frame % 56]), frame % 2 === 1) }),
  });
  const samples = Buffer.concat(Array.from(signal.chunks, (bytes) => bytes.slice()));
  return { ...signal, samples, period: frameSeconds(signal.plan.ofdm) };
}
const areasOf = (frames) => frames.flatMap(({ message }) => message?.page.areas ?? []);

describe("the control listener", () => {
  it.each([
    [3, "1/8", 0],
    [3, "1/32", 2],
    [2, "1/16", 1],
    [1, "1/4", 0],
  ])("at 15 dB in mode %i, guard %s, knows frame %i within 50 ms of its end", (mode, guard, from) => {
    const signal = warningSignal({ mode, guard, from, frames: from + 3, cnDb: 15 });
    const frames = overhear(signal);
    expect(frames.map(({ message }) => message)).toEqual(
      Array.from({ length: from + 3 }, (_, frame) => signal.messageOf(frame)),
    );
    expect(frames.map(({ alarm }) => alarm)).toEqual(frames.map(({ frame }) => frame >= from));
    const late = firstWarning(frames).known - (from + 1) * signal.period;
    expect(late).toBeGreaterThanOrEqual(0);
    expect(late).toBeLessThan(0.05);
  });

  it.each([1, 2, 3, 4])("at −2 dB and 10 kHz off, knows of a warning within three frames (seed %i)", (seed) => {
    const signal = warningSignal({ from: seed - 1, frames: seed + 3, cnDb: -2, clockPpm: 30, seed });
    const { known, frame, message } = firstWarning(overhear(signal));
    expect(message).toEqual(signal.messageOf(frame));
    expect(known).toBeLessThan((seed + 2) * signal.period);
  });

  it("adds the AC2 carriers of a differential segment, and so works where AC1 alone would not", () => {
    const heard = (modulation: string) =>
      overhear(warningSignal({ mode: 1, modulation, from: 0, frames: 24, cnDb: -3 })).filter(({ message }) => message)
        .length;
    expect(heard("DQPSK")).toBeGreaterThanOrEqual(20);
    expect(heard("QPSK")).toBeLessThan(15);
  });

  it.each([
    ["an inverted spectrum, far off", { invert: true, offsetHz: -180e3, rateHz: 1.024e6, cnDb: 2 }],
    [
      "a cheap radio's spike and imbalance",
      { dc: { i: 0.2, q: 0.1 }, imbalance: { gainDb: 1, phaseDegrees: 5 }, offsetHz: 40e3, cnDb: 2 },
    ],
    ["an echo as strong as the signal", { echoes: [{ delayUs: 100, levelDb: 0 }], cnDb: 2 }],
    ["a moving aerial", { paths: TU6, dopplerHz: 60, cnDb: 8 }],
  ])("hears every frame through %s", (_, channel) => {
    expect(areasOf(overhear(narrowSignal({ mode: 3, guard: "1/8" }, channel)))).toEqual([0, 1, 2, 3]);
  });

  it.each([7, 8])("finds a signal in a channel of %i MHz", (bandwidth) => {
    expect(areasOf(overhear(narrowSignal({ mode: 2, guard: "1/4", bandwidth }, { cnDb: 5 })))).toEqual([0, 1, 2, 3]);
  });

  it("holds down an AC carrier that has a tone 20 dB over it", () => {
    const signal = narrowSignal({ mode: 3, guard: "1/8" }, { cnDb: 10, encoding: "cf32" });
    const floats = new Float32Array(signal.samples.buffer, signal.samples.byteOffset, signal.samples.length / 4);
    const carrierPower = (2 * floats.reduce((sum, value) => sum + value * value, 0)) / floats.length / 432;
    // Table 3-10 has AC1 on carrier 7 of segment 0, which has 432 around bin 0 of 1024.
    const turn = (2 * Math.PI * (7 - 216 + 0.05)) / 1024;
    for (let index = 0; index < floats.length / 2; index++) {
      floats[2 * index] += Math.sqrt(178 * carrierPower) * Math.cos(turn * index);
      floats[2 * index + 1] += Math.sqrt(178 * carrierPower) * Math.sin(turn * index);
    }
    expect(areasOf(overhear(signal))).toEqual([0, 1, 2, 3]);
  });

  it("stays with a weak signal for half a minute, through a clock that is 100 ppm off", () => {
    const frames = overhear(narrowSignal({ mode: 3, guard: "1/8" }, { cnDb: -2, clockPpm: 100 }, 130));
    expect(areasOf(frames)).toEqual(Array.from({ length: 130 }, (_, frame) => frame % 56));
  });

  it.each([300, 5000, 70_001])("loses no frame but the one from which %i samples are missing", (count) => {
    const signal = narrowSignal({ mode: 3, guard: "1/8" }, { cnDb: 10 }, 7);
    const cut = 4 * Math.round(2.3 * signal.period * signal.format.rateHz);
    const samples = Buffer.concat([signal.samples.subarray(0, cut), signal.samples.subarray(cut + 4 * count)]);
    expect(areasOf(overhear({ ...signal, samples })).filter((frame) => frame !== 2)).toEqual([0, 1, 3, 4, 5, 6]);
  });

  it("finds a signal that comes after seconds of noise, and misses none of it", () => {
    const signal = warningSignal({ from: 0, frames: 4, cnDb: 5 });
    const frames = overhear({ ...signal, samples: Buffer.concat([noiseSamples(5.3), signal.samples]) });
    expect(frames.map(({ message }) => message)).toEqual([0, 1, 2, 3].map(signal.messageOf));
  });

  it("gives the same however the samples are cut", () => {
    const signal = warningSignal({ mode: 1, from: 2, frames: 5, cnDb: 10 });
    const gist = (bytes: number) => overhear(signal, bytes).map(({ frame, message, alarm }) => [frame, message, alarm]);
    expect([gist(999), gist(2 ** 24)]).toEqual([gist(65536), gist(65536)]);
    expect(gist(999)).toHaveLength(5);
  });

  describe.each([
    ["no warning", undefined],
    ["zeros", () => Array(204).fill(0)],
    ["stuffing", () => Array(204).fill(1)],
  ])("on AC carriers that hold %s", (_, auxiliary) => {
    it.each([20, 0, -2, -4, -6, -12])("raises nothing at %i dB", (cnDb) => {
      const frames = overhear(warningSignal({ mode: 1, from: Infinity, frames: 12, cnDb, auxiliary }));
      expect(frames.filter(isAlarming)).toEqual([]);
      if (cnDb === 20) expect(frames).toHaveLength(12);
    });
  });

  it("survives silence, and samples that are not numbers", () => {
    const signal = narrowSignal({ mode: 3, guard: "1/8" }, { cnDb: 10, encoding: "cf32" }, 8);
    const frameBytes = signal.samples.length / 8;
    signal.samples.fill(0, frameBytes, 2 * frameBytes).fill(0xff, 3 * frameBytes, 3.5 * frameBytes);
    expect(areasOf(overhear(signal)).slice(-3)).toEqual([5, 6, 7]);
  });
});
