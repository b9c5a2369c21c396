import { describe, expect, it } from "vitest";
import { MPEG_AUDIO_FRAMING, MpegAudioCodec } from "../../../firmware/runtime/audio/mpeg-audio.ts";
import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { decodeFrames, peak } from "../../support/decode-frames.ts";
import { LAYER1_MODES, layer1Frames } from "../../support/layer1-writer.ts";
import { snrDb } from "../../support/measure.ts";
import { seededRandom } from "../../support/random.ts";
import { referenceSynthesis } from "../../support/reference/mpeg-synthesis.ts";

const decode = (frames: Uint8Array[]) => decodeFrames(new MpegAudioCodec(), Buffer.concat(frames));

describe("MPEG audio framing", () => {
  it.each([
    ["Layer II, 48 kHz, 192 kbit/s", "fffda400", 576],
    ["Layer II, 44.1 kHz, 192 kbit/s, padded", "fffda200", 627],
    ["Layer II, 24 kHz, 64 kbit/s", "fff58400", 384],
    ["Layer I, 44.1 kHz, 448 kbit/s, padded", "ffffe200", 488],
    ["Layer III, 44.1 kHz, 128 kbit/s", "fffb9000", 417],
    ["Layer III, 24 kHz, 64 kbit/s", "fff38400", 192],
    ["free format", "fffd0400", 0],
    ["a forbidden bit rate", "fffdf400", 0],
    ["a reserved sampling frequency", "fffdac00", 0],
    ["ADTS", "fff14c80", 0],
  ])("measures %s", (_, header, length) => {
    expect(MPEG_AUDIO_FRAMING.frameLength(Buffer.from(`00${header}`, "hex"), 1)).toBe(length);
  });
});

describe("the synthesis filter bank", () => {
  it("follows the standard's flow chart across frames of both lengths", () => {
    const kernel = loadKernel<Record<string, (...values: number[]) => number>>("mpeg-audio");
    const floats = (address: number, length: number) => new Float32Array(kernel.memory.buffer, address, length);
    const random = seededRandom(11172);
    const references = [0, 1].map(() => referenceSynthesis(kernel.synthesisWindow));
    for (const slots of [36, 12, 12, 36]) {
      const expected = references.map((reference, channel) => {
        const rows = Array.from({ length: 32 }, () => random.floats(slots));
        rows.forEach((row, subband) => floats(kernel.subbandRow(channel, subband), slots).set(row));
        return Array.from({ length: slots }, (_, slot) => reference(rows.map((row) => row[slot]))).flat();
      });
      kernel.synthesize(2, slots);
      expected.forEach((pcm, channel) =>
        expect(snrDb(floats(kernel.pcmPlane(channel), 32 * slots), pcm)).toBeGreaterThan(115),
      );
    }
  });
});

describe("MpegAudioCodec", () => {
  it.each([
    ["stereo", ["FL", "FR"], false],
    ["joint", ["FL", "FR"], false],
    ["dual", ["FL", "FR"], true],
    ["mono", ["FC"], false],
  ] as const)("describes a frame in %s mode", (mode, speakers, dualMono) => {
    const { blocks } = decode(layer1Frames(24000, LAYER1_MODES[mode], 1));
    expect(blocks).toMatchObject([{ sampleRate: 24000, speakers, dualMono, damaged: false }]);
  });

  it("fades to silence in the last good layout while the CRC fails, then recovers", () => {
    const frames = layer1Frames(48000, LAYER1_MODES.stereo, 8);
    const clean = decode(frames).blocks;
    for (const frame of frames.slice(2, 5)) frame[3] |= LAYER1_MODES.mono << 6;
    const { blocks, counters } = decode(frames);
    expect(counters).toMatchObject({ frames: 8, damagedFrames: 3 });
    expect(blocks[2].planes[0][0]).toBeCloseTo(clean[2].planes[0][0], 5);
    expect(blocks[4].planes.map(peak)).toEqual([0, 0]);
    expect(blocks[7]).toEqual(clean[7]);
  });

  it("says that Layer III is not supported", () => {
    const frame = Buffer.concat([Buffer.from("fffb9000", "hex")], 417);
    expect(decode([frame, frame, frame])).toMatchObject({
      blocks: [],
      unsupported: expect.stringContaining("Layer III"),
    });
  });

  it("gives finite samples for any frame, and is unharmed afterwards", () => {
    const codec = new MpegAudioCodec();
    const random = seededRandom(3);
    let decoded = 0;
    for (let run = 0; run < 4000; run++) {
      const density = random.integer(0, 255);
      const frame = random.bytes(random.integer(4, 1800)).map((byte, index) => (index < 4 ? byte : byte & density));
      frame.set([0xff, frame[1] | 0xf4]);
      const result = codec.decode(frame);
      if (result.kind !== "sound" || result.block.damaged) continue;
      decoded++;
      expect(Math.max(...result.block.planes.map(peak))).toBeLessThan(200);
    }
    expect(decoded).toBeGreaterThan(200);
    const frames = layer1Frames(48000, LAYER1_MODES.stereo, 3);
    expect(decodeFrames(codec, Buffer.concat(frames)).blocks[2]).toEqual(decode(frames).blocks[2]);
  });
});
