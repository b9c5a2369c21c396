import { describe, expect, it } from "vitest";
import { decodeTmcc } from "../../../firmware/signalling/arib/tmcc.ts";
import { segmentCount } from "../../../firmware/signalling/arib/transmission.ts";
import { Modulator } from "../../../firmware/station/isdb/modulator.ts";
import { TMM_ARRANGEMENTS } from "../../../firmware/station/isdb/plan.ts";
import { hierarchyOf, partialHierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { seededRandom } from "../../support/random.ts";
import { decibels, decodeSamples, fit, powerSpectrum, range, spectrumAt } from "../../support/spectrum.ts";

const WIDE = hierarchyOf("13 64QAM 3/4 0");
const SINGLE = hierarchyOf("1 QPSK 1/2 0");
const unitsOf = (widths: readonly number[]) =>
  widths.map((segments) => ({ hierarchy: segments === 1 ? SINGLE : WIDE }));

/** A signal's samples, and each of its symbols with the lowest carrier at 0. */
function send(options) {
  const signal = isdbSignal({
    frames: 1,
    runOut: false,
    ...options,
    channel: { encoding: "cf32", ...options.channel },
  });
  const samples = decodeSamples(signal.chunks, signal.format.encoding);
  const { mode, guard, bandwidth } = signal.plan.ofdm;
  const width = 108 << (mode - 1);
  const size = Math.round((signal.format.rateHz * 14 * width) / (bandwidth * 1e6));
  const guardSize = size / Number(guard.slice(2));
  const segments = signal.plan.units.reduce((total, { hierarchy }) => total + segmentCount(hierarchy), 0);
  const symbol = (index: number, early = 0) => {
    const { re, im } = spectrumAt(samples, index * (size + guardSize) + guardSize - early, size);
    const lowest = (size - segments * width) / 2;
    return { re: re.subarray(lowest), im: im.subarray(lowest) };
  };
  /** The soft bits of a DBPSK carrier in a frame, where it turns by `turns` a symbol anyway. */
  const softBits = (frame: number, carriers: number[], turns = 0) => {
    const symbols = range(frame * 204, 204).map((index) => symbol(index));
    return carriers.map((k) =>
      Float32Array.from(symbols, ({ re, im }, n) => {
        const before = symbols[Math.max(0, n - 1)];
        return Math.cos(Math.atan2(im[k], re[k]) - Math.atan2(before.im[k], before.re[k]) - 2 * Math.PI * turns);
      }),
    );
  };
  return { ...signal, samples, segments, symbol, softBits };
}

describe("the spectrum", () => {
  it.each([
    ["mode 1, guard 1/32", { ofdm: { mode: 1, guard: "1/32" }, hierarchy: WIDE }],
    [
      "mode 1, guard 1/32 at 30 MS/s",
      { ofdm: { mode: 1, guard: "1/32" }, hierarchy: WIDE, channel: { rateHz: 30e6, encoding: "ci16" } },
    ],
    ["mode 3, guard 1/4", { ofdm: { mode: 3, guard: "1/4" }, hierarchy: WIDE }],
    [
      "33 segments",
      { ofdm: { mode: 1, guard: "1/32" }, units: unitsOf(TMM_ARRANGEMENTS.middle), channel: { rateHz: 24e6 } },
    ],
    ["one segment", { ofdm: { mode: 1, guard: "1/32" }, hierarchy: SINGLE, channel: { rateHz: 5e6 } }],
  ])("stays under the mask of table 5-1 for %s", (_, options) => {
    const { samples, segments, format } = send(options);
    const power = powerSpectrum(samples, format.rateHz, 8192);
    const edgeHz = ((3 * segments) / 14 + 0.25 / 126) * 1e6;
    const inBand = (power(-edgeHz, edgeHz) * 10e3) / ((6e6 / 14) * segments);
    const corners = [
      [0, 0],
      [1e6 / 14, -20],
      [3e6 / 14, -27],
      [22e6 / 14, -50],
      [1e9, -50],
    ];
    const margins = [];
    for (let beyond = 10e3; edgeHz + beyond + 5e3 < format.rateHz / 2; beyond += 10e3) {
      const next = corners.findIndex(([hz]) => hz > beyond);
      const [[fromHz, fromDb], [toHz, toDb]] = [corners[next - 1], corners[next]];
      const limitDb = fromDb + ((toDb - fromDb) * (beyond - fromHz)) / (toHz - fromHz);
      for (const hz of [edgeHz + beyond, -edgeHz - beyond])
        margins.push(limitDb - decibels(power(hz - 5e3, hz + 5e3) / inBand));
    }
    expect(margins.length).toBeGreaterThan(200);
    expect(Math.min(...margins)).toBeGreaterThan(2);
  });

  it("leaves every window exact that starts 8 samples or more into the guard interval", () => {
    const { symbol } = send({ ofdm: { mode: 1, guard: "1/32" }, hierarchy: WIDE, channel: { encoding: "ci16" } });
    const [late, early] = [symbol(50), symbol(50, 56)];
    const angle = (k: number) => (-2 * Math.PI * (k - 702) * 56) / 2048;
    const expected = {
      re: late.re.map((re, k) => re * Math.cos(angle(k)) - late.im[k] * Math.sin(angle(k))),
      im: late.im.map((im, k) => im * Math.cos(angle(k)) + late.re[k] * Math.sin(angle(k))),
    };
    expect(fit(early, expected, range(0, 1405)).merDb).toBeGreaterThan(75);
  });

  it.each([
    [6, 512e6 / 63],
    [7, 256e6 / 27],
    [8, 2048e6 / 189],
  ])("runs a channel of %d MHz at %d samples a second, with a power of 1", (bandwidth, rateHz) => {
    const modulator = new Modulator({ ofdm: { mode: 1, guard: "1/8", bandwidth }, units: [{ hierarchy: WIDE }] });
    let energy = 0;
    for (const { re, im } of modulator.frame()) for (let n = 0; n < re.length; n++) energy += re[n] ** 2 + im[n] ** 2;
    expect(modulator.baseband.rateHz).toBeCloseTo(rateHz, 3);
    expect(Math.abs(energy / (204 * 2304) - 1)).toBeLessThan(0.01);
  });
});

describe("the control carriers", () => {
  const ofdm = { mode: 1, guard: "1/4" };
  /** Of segment 0 in mode 1, tables 3-10 and 3-11. */
  const [TMCC, AC] = [49, 35];

  it.each([
    [41, "11100100101"],
    [1, "11100100101"],
    [2, "11111111111"],
    [22, "11001000010"],
    [40, "01110001001"],
  ])("takes the pilots of sub-channel %d from table 3-14", (subChannel, initial) => {
    const { symbol } = send({ ofdm, hierarchy: SINGLE, subChannel });
    const register = [...initial].map(Number);
    const signs = range(0, 109).map(() => {
      register.unshift(register[8] ^ register[10]);
      return 1 - 2 * register.pop();
    });
    const symbols = range(0, 4).map((index) => symbol(index));
    const pilots = range(0, 37, 3);
    expect(pilots.map((k) => Math.sign(symbols[(k / 3) % 4].re[k]))).toEqual(pilots.map((k) => signs[k]));
  });

  it("counts down to a switch, and raises the alarm in the frames asked for", () => {
    const next = hierarchyOf("1 16QAM 2/3 4");
    const signal = send({
      ofdm,
      hierarchy: SINGLE,
      switches: [{ frame: 16, hierarchy: next }],
      frames: 17,
      signalling: (frame) => ({ alarm: frame === 3 }),
    });
    const frames = range(0, 17).map((frame) => decodeTmcc(1, signal.softBits(frame, [TMCC])[0]));
    expect(frames.map(({ countdown }) => countdown)).toEqual([15, ...range(14, 15, -1), 15]);
    expect(frames.map(({ current }) => current)).toEqual(range(0, 17).map((frame) => (frame < 16 ? SINGLE : next)));
    expect(frames.map((tmcc) => tmcc.next)).toEqual(range(0, 17).map((frame) => (frame < 1 ? SINGLE : next)));
    expect(frames.map(({ alarm }) => alarm)).toEqual(range(0, 17).map((frame) => frame === 3));
  });

  it("sends the given AC bits in segment 0 alone, and ones otherwise", () => {
    const auxiliary = seededRandom(2)
      .bytes(204)
      .map((byte) => byte & 1);
    const signal = send({
      ofdm,
      hierarchy: partialHierarchyOf("1 QPSK 1/2 0", "12 QPSK 1/2 0"),
      frames: 2,
      signalling: (frame) => (frame ? {} : { auxiliary }),
    });
    const bitsOf = (frame: number) =>
      signal.softBits(frame, [6 * 108 + AC, 10]).map((soft) => [...soft.subarray(1)].map((value) => Number(value < 0)));
    const ones = range(1, 203, 0);
    expect(bitsOf(0)).toEqual([[...auxiliary.subarray(1)], ones]);
    expect(bitsOf(1)).toEqual([ones, ones]);
  });
});

describe("a connected transmission", () => {
  const ofdm = { mode: 1, guard: "1/32" };

  it.each(Object.entries(TMM_ARRANGEMENTS))(
    "gives a receiver tuned to any signal of the %s arrangement steady pilots",
    (_, widths) => {
      const signal = send({ ofdm, units: unitsOf(widths) });
      const symbols = range(0, 12).map((index) => signal.symbol(index));
      let lowest = 0;
      widths.forEach((segments, unit) => {
        const subChannel = 1 + 3 * widths.slice(0, unit).filter((width) => width === 1).length;
        const alone = send({ ofdm, hierarchy: segments === 1 ? SINGLE : WIDE, subChannel });
        const fromCentre = lowest / 108 + segments / 2 - 16.5;
        const pilotTurns = (index: number, carriers: number[]) => {
          const own = { re: symbols[index].re.subarray(lowest), im: symbols[index].im.subarray(lowest) };
          const { turns, merDb } = fit(own, alone.symbol(index), carriers);
          expect(merDb).toBeGreaterThan(100);
          return turns;
        };
        // Table 4-1: 3/8 of a turn a symbol for each segment from the centre, on top of 0 or 1/2.
        const start = pilotTurns(0, range(0, segments * 9 + 1, 12));
        expect(Math.sin(2 * Math.PI * start)).toBeCloseTo(0, 4);
        for (const index of range(1, 11)) {
          const turns = pilotTurns(index, range(3 * (index % 4), segments * 9, 12));
          expect(Math.cos(2 * Math.PI * (turns - start - (3 / 8) * fromCentre * index))).toBeCloseTo(1, 5);
        }
        lowest += segments * 108;
      });
    },
  );

  it("tells each signal the correction of table 4-2 for the pilot above it", () => {
    const signal = send({ ofdm, units: unitsOf([1, 1, 13, 13, 1]) });
    const places = [
      [49, -14],
      [108 + 49, -13],
      [8 * 108 + 49, -6],
      [21 * 108 + 49, 7],
      [28 * 108 + 49, 14],
    ];
    const corrections = places.map(
      ([carrier, fromCentre]) => decodeTmcc(1, signal.softBits(0, [carrier], (3 / 8) * fromCentre)[0]).phaseCorrection,
    );
    expect(corrections).toEqual([3, 5, 7, 5, 0]);
  });
});
