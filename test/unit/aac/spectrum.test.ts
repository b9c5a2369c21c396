import { describe, expect, it } from "vitest";
import { AdtsCodec } from "../../../firmware/runtime/audio/aac.ts";
import { adtsFrame } from "../../support/aac-wrappers.ts";
import { BOOK, coupling, type Element, LARGEST_VALUE, pair, single } from "../../support/aac-writer.ts";
import { snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { plainImdct } from "../../support/reference/transforms.ts";
import { energy, plainChannel, soundOf } from "./signals.ts";

/** The whole window of one block, for each plane: the block is followed by a silent one. */
function windowOf(configuration: 1 | 2, ...elements: Element[]) {
  const silence = plainChannel([]);
  const codec = new AdtsCodec();
  const [first, second] = [elements, [configuration === 1 ? single(0, silence) : pair(0, silence, silence)]].map(
    (block) => soundOf(codec, adtsFrame({ configuration }, block)).planes,
  );
  return first.map((plane, index) => Float32Array.of(...plane, ...second[index]));
}

const dequantised = (values: number[], scalefactor = 160) =>
  values.map((value) => Math.sign(value) * Math.abs(value) ** (4 / 3) * 2 ** ((scalefactor - 100) / 4));

/** ISO/IEC 13818-7 clause 15.3, under a sine window. */
function expectSpectrum(actual: Float32Array, lines: number[]) {
  const spectrum = Float32Array.from({ length: 1024 }, (_, line) => lines[line] ?? 0);
  const expected = plainImdct(spectrum, 2 / 2048 / 32768).map(
    (value, n) => value * Math.sin((Math.PI * (n + 0.5)) / 2048),
  );
  expect(snrDb(actual, expected)).toBeGreaterThan(110);
}

describe("AAC spectra", () => {
  const FIRST = [5, -3, 0, 9];
  const SECOND = [1, 7, -2, 0];
  const [first, second] = [dequantised(FIRST), dequantised(SECOND)];

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11])("dequantises the lines of codebook %i", (book) => {
    const { integer } = seededRandom(book);
    const lines = Array.from({ length: 40 }, () => integer(-LARGEST_VALUE[book], LARGEST_VALUE[book]));
    expectSpectrum(windowOf(1, single(0, plainChannel(lines, book)))[0], dequantised(lines));
  });

  it("reads escapes up to 8191", () => {
    const lines = [16, -17, 31, -32, 1000, 4096, -8191, 8191];
    expectSpectrum(windowOf(1, single(0, plainChannel(lines, BOOK.escape, 120)))[0], dequantised(lines, 120));
  });

  it("adds pulses away from zero, and downwards from zero itself", () => {
    const list = [0, 1, 1].map((offset) => ({ offset, amplitude: 4 }));
    const [output] = windowOf(1, single(0, { ...plainChannel(FIRST), pulses: { startBand: 0, list } }));
    expectSpectrum(output, dequantised([9, -7, -4, 9]));
  });

  it.each([false, true])("runs a TNS filter along the lines (downward: %s)", (downward) => {
    const tns = [{ resolution: 1, filters: [{ length: 49, downward, compress: 0, coefficients: [3] }] }];
    const [output] = windowOf(1, single(0, { ...plainChannel(FIRST), tns }));
    const tap = Math.sin(3 / (7.5 / (Math.PI / 2)));
    const inOrder = (lines: number[]) => (downward ? [...lines].reverse() : lines);
    let last = 0;
    expectSpectrum(output, inOrder(inOrder(first).map((line) => (last = line - tap * last))));
  });

  it("turns mid and side into left and right", () => {
    const [left, right] = windowOf(2, pair(0, plainChannel(FIRST), plainChannel(SECOND), "all"));
    expectSpectrum(
      left,
      first.map((mid, line) => mid + second[line]),
    );
    expectSpectrum(
      right,
      first.map((mid, line) => mid - second[line]),
    );
  });

  it.each([
    [BOOK.inPhase, false, 0.5],
    [BOOK.outOfPhase, false, -0.5],
    [BOOK.inPhase, true, -0.5],
  ])("scales intensity codebook %i with ms_used %s by %f at position 4", (book, msUsed, ratio) => {
    const [, right] = windowOf(2, pair(0, plainChannel(FIRST), plainChannel(FIRST, book, 4), [msUsed]));
    expectSpectrum(
      right,
      first.map((line) => ratio * line),
    );
  });

  it.each([false, true])("gives noise its energy, and the same shape in both channels if ms_used (%s)", (msUsed) => {
    const noise = (level: number) => plainChannel(new Array(40).fill(0), BOOK.noise, level);
    const [left, right] = windowOf(2, pair(0, noise(60), noise(56), msUsed ? "all" : "none"));
    // Ten bands of energy 2^(60/2), through a transform that scales energy by 1/2048.
    expect(energy(left) / ((10 * 2 ** 30) / 32768 ** 2 / 2048)).toBeCloseTo(1, 3);
    expect(energy(right) / energy(left)).toBeCloseTo(1 / 4, 3);
    const likeness = snrDb(
      right,
      left.map((sample) => sample / 2),
    );
    if (msUsed) expect(likeness).toBeGreaterThan(110);
    else expect(likeness).toBeLessThan(3);
  });

  it("adds a coupling channel to each target with its own gain", () => {
    const source = coupling(0, plainChannel(SECOND), {
      point: "after TNS",
      targets: [{ tag: 0, sides: 3 }],
      signed: false,
      scale: 3,
      gains: [2],
    });
    const [left, right] = windowOf(2, pair(0, plainChannel(FIRST), plainChannel(FIRST)), source);
    expectSpectrum(
      left,
      first.map((line, index) => line + second[index]),
    );
    expectSpectrum(
      right,
      first.map((line, index) => line + second[index] / 4),
    );
  });
});
