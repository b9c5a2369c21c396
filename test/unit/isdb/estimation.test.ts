import { describe, expect, it } from "vitest";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";

const kernel = loadKernel("isdbt-estimation");
const random = seededRandom(12);
const CARRIERS = 1404;
const TAPS = 16;
const SPAN = 3 * TAPS;

const floats = (address: number, count: number) => new Float32Array(kernel.memory.buffer, address, count);
const planesOf = (name: string, count: number) =>
  [...new Uint32Array(kernel.memory.buffer, kernel[name].value, 2)].map((at) => floats(at, count));
const range = (count: number) => Array.from({ length: count }, (_, index) => index);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const conjugate = ([re, im]) => [re, -im];
const power = ([re, im]) => re * re + im * im;
const sum = (values) => values.reduce(([a, b], [c, d]) => [a + c, b + d], [0, 0]);
const noise = (count: number) => range(count).map(() => [...random.floats(2)]);

function write(name: string, values: number[][]) {
  planesOf(name, values.length).forEach((plane, part) => plane.set(values.map((value) => value[part])));
  return values;
}

function read(name: string, count: number) {
  const [re, im] = planesOf(name, count);
  return range(count).map((index) => [re[index], im[index]]);
}

const expectClose = (actual: number[][], expected: number[][]) =>
  expect(snrDb(actual.flat(), expected.flat())).toBeGreaterThan(110);
const cells = () =>
  range(CARRIERS).map((carrier) =>
    [0, 1, 2].map((plane) => floats(kernel.CELLS.value, 3 * CARRIERS)[plane * CARRIERS + carrier]),
  );

describe("the demodulator's vector routines against plain references", () => {
  it("follows a channel that changes steadily exactly, three symbols behind", () => {
    kernel.listCarriers(1, 13, 0, 0);
    kernel.resetPilots();
    const signs = floats(kernel.PILOT_SIGNS.value, CARRIERS);
    const [start, slope] = [noise(CARRIERS), noise(CARRIERS)];
    const channelAt = (symbol: number, carrier: number) => sum([start[carrier], times(slope[carrier], [symbol, 0])]);
    for (const symbol of range(12)) {
      const isPilot = (carrier: number) => carrier % 12 === 3 * (symbol % 4);
      write(
        "SYMBOL",
        noise(CARRIERS).map((data, carrier) =>
          isPilot(carrier) ? times(channelAt(symbol, carrier), [(signs[carrier] * 4) / 3, 0]) : data,
        ),
      );
      kernel.takePilots(kernel.SYMBOL.value, symbol % 4);
      kernel.interpolateInTime(symbol % 4);
      if (symbol >= 7)
        expectClose(
          read("COMB", CARRIERS / 3),
          range(CARRIERS / 3).map((pilot) => channelAt(symbol - 3, 3 * pilot)),
        );
    }
  });

  it("filters each coherent band along frequency, with the pilots of that band alone", () => {
    // Segments 1 and 2 are differential, which leaves bands of five, one and five.
    kernel.listCarriers(1, 13, 0b110, 0);
    const [comb, weights] = [write("COMB", noise(CARRIERS / 3)), write("WEIGHTS", noise(TAPS * SPAN))];
    kernel.interpolateInFrequency();
    for (const [first, end] of [
      [0, 540],
      [648, 756],
      [864, 1404],
    ]) {
      const expected = range(end - first).map((index) => {
        const carrier = first + index;
        const upperEdge = carrier >= end - SPAN / 2;
        const pilot = upperEdge
          ? end / 3 - TAPS
          : index < SPAN / 2
            ? first / 3
            : Math.floor(carrier / 3) - TAPS / 2 + 1;
        return sum(range(TAPS).map((tap) => times(comb[pilot + tap], weights[tap * SPAN + carrier - 3 * pilot])));
      });
      expectClose(read("CHANNEL", CARRIERS).slice(first, end), expected);
    }
  });

  it("measures the delay profile as a windowed transform", () => {
    kernel.setTiming(256, 32, 0, 1, 0, false);
    kernel.listCarriers(1, 1, 0, 6);
    kernel.resetProfile();
    const comb = write("COMB", noise(36));
    kernel.measureProfile();
    const tapered = comb.map((value, index) => times(value, [Math.sin((Math.PI * (index + 0.5)) / 36) ** 2, 0]));
    const turned = (bin: number) =>
      tapered.map((value, index) =>
        times(value, [Math.cos((Math.PI * bin * index) / 32), Math.sin((Math.PI * bin * index) / 32)]),
      );
    expectClose(
      [[...floats(kernel.MEASURED.value, 64)]],
      [range(64).map((bin) => power(sum(turned(bin))) / (0.375 * 36 * 64))],
    );
  });

  it("equalises, and weights each cell by its signal-to-noise ratio", () => {
    const [symbol, channel] = [write("SYMBOL", noise(CARRIERS)), write("CHANNEL", noise(CARRIERS))];
    kernel.equalise(
      kernel.SYMBOL.value,
      kernel.CHANNEL.value,
      0.75,
      -0.5,
      0.25,
      0,
      CARRIERS,
      kernel.CELLS.value,
      4 * CARRIERS,
    );
    const whole = channel.map((value) => times(value, [0.75, -0.5]));
    expectClose(
      cells(),
      whole.map((value, carrier) => [
        ...times(symbol[carrier], conjugate(value)).map((part) => part / power(value)),
        power(value) / 0.25,
      ]),
    );
  });

  it("detects the change from a reference that is half the last symbol and half what it remembers", () => {
    const [symbol, previous, remembered] = ["SYMBOL", "PREVIOUS", "REMEMBERED"].map((name) =>
      write(name, noise(CARRIERS)),
    );
    floats(kernel.STRENGTHS.value, CARRIERS).fill(0.5);
    kernel.detectDifferences(
      kernel.SYMBOL.value,
      kernel.PREVIOUS.value,
      0.5,
      0.25,
      0,
      CARRIERS,
      kernel.CELLS.value,
      4 * CARRIERS,
    );
    const references = previous.map((value, carrier) => times(sum([value, remembered[carrier]]), [0.5, 0]));
    const changes = symbol.map((value, carrier) => times(value, conjugate(references[carrier])));
    const strengths = symbol.map((value) => (7 * 0.5 + power(value)) / 8);
    expectClose(
      cells(),
      strengths.map((strength, carrier) => [
        ...changes[carrier].map((part) => part / strength),
        (0.75 * strength) / 0.25,
      ]),
    );
    const decided = (part: number) => Math.SQRT1_2 * Math.max(-1, Math.min((0.6 * part) / 0.25, 1));
    expectClose(
      read("REMEMBERED", CARRIERS),
      references.map((value, carrier) => times(value, changes[carrier].map(decided))),
    );
  });
});
