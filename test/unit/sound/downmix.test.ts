// The mixing matrix of what `decode` writes, measured from one tone for each channel. Columns are in coded order.
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { AudioFile } from "../../../firmware/cli/support/media-files.ts";
import { createAudioDecoder } from "../../../firmware/runtime/audio/codecs.ts";
import { latmFrame } from "../../support/aac-wrappers.ts";
import { dynamicRange, programConfig } from "../../support/aac-writer.ts";
import { parseWav, rooftop } from "../../support/cli.ts";
import { peak } from "../../support/decode-frames.ts";
import { amplitude, codedAmplitude, decibels, deinterleave, measureMatrix, worstClick } from "../../support/hearing.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { aacElements, aacTones, ac3Tones, layer1Tones, toneHz } from "../../support/tone-frames.ts";

const scratch = scratchFolder();
const H = Math.SQRT1_2;
const FRAMES = 16;

function outputsOf(wav: Buffer) {
  const { samples, channels } = parseWav(wav);
  return deinterleave(samples, channels);
}

function decode(codec, frames: Uint8Array[], { downmix = "none", dualMono = "main", loudness = "off" } = {}) {
  const file = new AudioFile(scratch("out.wav"), downmix, dualMono, loudness);
  const decoder = createAudioDecoder(codec, loudness);
  decoder.push(Buffer.concat(frames));
  decoder.end();
  for (let block = decoder.next(); block; block = decoder.next()) file.write(block);
  file.close();
  return outputsOf(readFileSync(scratch("out.wav")));
}

const settled = (planes: Float32Array[]) => planes.map((plane) => plane.subarray(plane.length / 4));
const steady = (codec, frame: Uint8Array, options = {}) => settled(decode(codec, Array(FRAMES).fill(frame), options));

function expectMatrix(outputs, codec, frame: Uint8Array, expected: number[][], hertz?: number[]) {
  // The sixth column is the LFE's.
  const frequencies = hertz ?? expected[0].map((_, column) => toneHz((column + 1) % 6));
  const tones = frequencies.map((each) => ({ hertz: each, coded: codedAmplitude(codec, frame, each) }));
  const close = expected.map((row) => row.map((gain) => expect.closeTo(gain, 2.4)));
  expect(measureMatrix(outputs, tones)).toEqual(close);
}

/** The standards divide by the sum of a row. */
const normalised = (rows: number[][]) => {
  const sum = rows[0].reduce((total, gain) => total + Math.abs(gain), 0);
  return rows.map((row) => row.map((gain) => gain / sum));
};

describe("the AC-3 downmix (A/52 section 7.8)", () => {
  const fiveOne = { acmod: 7, lfeon: true, cmixlev: 1, surmixlev: 1 };
  const alternate = { ...fiveOne, xbsi1: { dmixmod: 1, levels: [2, 6, 3, 5] } };

  // prettier-ignore
  it.each([
    ["3/2 as it is", "none", fiveOne, [[1, 0, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 0, 0, 0, 1], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0]]],
    ["3/2 to Lo/Ro", "stereo", fiveOne, [[1, 0.595, 0, 0.5, 0, 0], [0, 0.595, 1, 0, 0.5, 0]]],
    ["3/2 to Lo/Ro without its surrounds", "stereo", { acmod: 7, cmixlev: 2, surmixlev: 2 }, [[1, 0.5, 0, 0, 0], [0, 0.5, 1, 0, 0]]],
    ["3/2 to Lt/Rt", "surround", fiveOne, [[1, H, 0, -H, -H, 0], [0, H, 1, H, H, 0]]],
    ["3/2 to mono", "mono", fiveOne, [[1, 2 * 0.595, 1, 0.5, 0.5, 0]]],
    ["annex D's levels to Lo/Ro", "stereo", alternate, [[1, 0.841, 0, 0.595, 0, 0], [0, 0.841, 1, 0, 0.595, 0]]],
    ["annex D's levels to Lt/Rt", "surround", alternate, [[1, 1, 0, -0.5, -0.5, 0], [0, 1, 1, 0.5, 0.5, 0]]],
    ["2/2 to Lo/Ro", "stereo", { acmod: 6 }, [[1, 0, H, 0], [0, 1, 0, H]]],
    ["3/1 to Lo/Ro", "stereo", { acmod: 5, surmixlev: 1 }, [[1, H, 0, H / 2], [0, H, 1, H / 2]]],
    ["3/1 to Lt/Rt", "surround", { acmod: 5, surmixlev: 1 }, [[1, H, 0, -H], [0, H, 1, H]]],
    ["2/1 to Lo/Ro", "stereo", { acmod: 4 }, [[1, 0, 0.5], [0, 1, 0.5]]],
    ["3/0 to Lo/Ro", "stereo", { acmod: 3, cmixlev: 2 }, [[1, 0.5, 0], [0, 0.5, 1]]],
    ["2/0 to Lt/Rt", "surround", { acmod: 2 }, [[1, 0], [0, 1]]],
    ["2/0 to mono", "mono", { acmod: 2 }, [[1, 1]]],
    ["1/0 to Lo/Ro", "stereo", { acmod: 1 }, [[1], [1]]],
  ])("takes %s", (_, downmix, recipe, rows) => {
    const frame = ac3Tones(recipe);
    expectMatrix(steady("ac3", frame, { downmix }), "ac3", frame, normalised(rows));
  });

  it("does not clip, even when the channels are past full scale and in phase", () => {
    const frame = ac3Tones({ acmod: 7, tones: [1, 1, 1, 1, 1], level: 0.7 });
    expect(codedAmplitude("ac3", frame, toneHz(1))).toBeGreaterThan(1.1);
    const outputs = steady("ac3", frame, { downmix: "stereo" });
    expect(peak(outputs[0])).toBeCloseTo(0.98, 2);
    expect(worstClick(outputs)).toBeLessThan(0.0003);
  });
});

describe("the AAC downmix", () => {
  const program = { front: ["S0", "C0"], back: ["C1"], lfe: [0] };
  const fiveOne = (mixdown?: object) => ({
    configuration: 6,
    elements: "S0 C0 C1 L0",
    extras: mixdown ? [programConfig({ ...program, ...mixdown })] : [],
  });

  // prettier-ignore
  describe.each([[0, H], [1, 0.5], [2, H / 2], [3, 0]])("with matrix_mixdown_idx %i (ISO/IEC 13818-7)", (mixdownIndex, a) => {
    it.each([
      ["stereo", [[H, 1, 0, a, 0, 0], [H, 0, 1, 0, a, 0]]],
      ["surround", [[H, 1, 0, -a, -a, 0], [H, 0, 1, a, a, 0]]],
      ["mono", [[1, 1, 1, a, a, 0]]],
    ])("gives %s, between one PCE and the next too", (downmix, rows) => {
      const frame = aacTones(fiveOne());
      const frames = [aacTones(fiveOne({ mixdownIndex, pseudoSurround: true })), ...Array(FRAMES - 1).fill(frame)];
      expectMatrix(settled(decode("aac-adts", frames, { downmix })), "aac-adts", frame, normalised(rows));
    });
  });

  // prettier-ignore
  it.each([
    ["3/2 with no PCE", fiveOne(), [[H, 1, 0, H, 0, 0], [H, 0, 1, 0, H, 0]]],
    ["3/0", { configuration: 3, elements: "S0 C0" }, [[H, 1, 0], [H, 0, 1]]],
    ["3/1", { configuration: 4, elements: "S0 C0 S1" }, [[H, 1, 0, 0.5], [H, 0, 1, 0.5]]],
    ["2/1", { configuration: 0, elements: "C0 S0", extras: [programConfig({ front: ["C0"], back: ["S0"] })] }, [[1, 0, 0.5], [0, 1, 0.5]]],
    ["2/1 with no PCE", { configuration: 0, elements: "C0 S0" }, [[1, 0, 0.5], [0, 1, 0.5]]],
    ["2/2", { configuration: 0, elements: "C0 C1", extras: [programConfig({ front: ["C0"], back: ["C1"] })] }, [[1, 0, H, 0], [0, 1, 0, H]]],
    ["2/2 with no PCE", { configuration: 0, elements: "C0 C1" }, [[1, 0, H, 0], [0, 1, 0, H]]],
  ])("takes %s to stereo (STD-B32 part 2, 5.2.3)", (_, recipe, rows) => {
    const frame = aacTones(recipe);
    expectMatrix(steady("aac-adts", frame, { downmix: "stereo" }), "aac-adts", frame, normalised(rows));
  });

  it("takes the coefficient from a PCE in LATM's configuration", () => {
    const frame = latmFrame({ configuration: { ...program, mixdownIndex: 1 } }, aacElements(fiveOne()));
    const rows = [
      [H, 1, 0, 0.5, 0, 0],
      [H, 0, 1, 0, 0.5, 0],
    ];
    expectMatrix(steady("aac-latm", frame, { downmix: "stereo" }), "aac-latm", frame, normalised(rows));
  });

  it("is what the command writes", () => {
    const frame = aacTones(fiveOne({ mixdownIndex: 2 }));
    const { output } = rooftop(
      ["decode", "-", "--downmix", "mono", "--audio", "-"],
      Buffer.concat(Array(FRAMES).fill(frame)),
    );
    expectMatrix(settled(outputsOf(output)), "aac-adts", frame, normalised([[1, 1, 1, H / 2, H / 2, 0]]));
  });
});

describe.each([
  [
    "AAC with a PCE",
    "aac-adts",
    aacTones({ configuration: 0, elements: "S0 S1", extras: [programConfig({ front: ["S0", "S1"] })] }),
  ],
  ["AAC with no PCE", "aac-adts", aacTones({ configuration: 0, elements: "S0 S1" })],
  ["AC-3", "ac3", ac3Tones({ acmod: 0 })],
  ["MPEG audio", "mpeg-audio", layer1Tones([1, 5], { dual: true }), [1500, 4500]],
])("dual mono in %s", (_, codec, frame, hertz) => {
  // prettier-ignore
  it.each([
    ["main", "none", [[1, 0], [1, 0]]],
    ["sub", "stereo", [[0, 1], [0, 1]]],
    ["sub", "mono", [[0, 1]]],
    ["both", "none", [[1, 0], [0, 1]]],
    ["both", "mono", [[0.5, 0.5]]],
  ])("plays %s with the downmix %s", (dualMono, downmix, rows) => {
    expectMatrix(steady(codec, frame, { dualMono, downmix }), codec, frame, rows, hertz);
  });
});

describe("loudness in a file", () => {
  const aac = (...extras) => aacTones({ configuration: 1, elements: "S0", extras });

  it.each([
    [
      "AC-3 by dialnorm and dynrng",
      "ac3",
      ac3Tones({ acmod: 1, dialnorm: 24, dynrng: 0xe0, compr: 0xe0 }),
      -7 - 6,
      4 - 12,
    ],
    ["AAC from the customary −23 dBFS", "aac-adts", aac(), -8, 3],
    ["AAC by its reference level and range control", "aac-adts", aac(dynamicRange(4 * 27, -12)), -4 - 3, 7 - 3],
    ["MPEG audio from the customary −23 dBFS", "mpeg-audio", layer1Tones([1]), -8, 3],
  ])("levels %s", (_, codec, frame, line, rf) => {
    const hertz = codec === "mpeg-audio" ? 1500 : toneHz(1);
    const gainDb = (loudness: string) =>
      decibels(amplitude(steady(codec, frame, { loudness })[0], hertz) / codedAmplitude(codec, frame, hertz));
    expect(["off", "line", "rf"].map(gainDb)).toEqual([0, line, rf].map((db) => expect.closeTo(db, 0.8)));
  });

  it("keeps AAC's reference level through frames that do not repeat it", () => {
    const [output] = settled(
      decode("aac-adts", [aac(dynamicRange(4 * 19)), ...Array(FRAMES - 1).fill(aac())], { loudness: "line" }),
    );
    expect(decibels(amplitude(output, toneHz(1)) / codedAmplitude("aac-adts", aac(), toneHz(1)))).toBeCloseTo(-12, 1);
  });

  it("limits what the RF mode lifts past full scale, and loses no sample", () => {
    const outputs = decode("ac3", Array(FRAMES).fill(ac3Tones({ acmod: 1, level: 0.3 })), { loudness: "rf" });
    expect(outputs[0]).toHaveLength(FRAMES * 1536);
    expect(peak(outputs[0])).toBeCloseTo(0.98, 2);
    expect(worstClick(settled(outputs))).toBeLessThan(0.0003);
  });
});
