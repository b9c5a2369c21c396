import { describe, expect, it } from "vitest";
import { AC3_FRAMING, Ac3Codec } from "../../../firmware/runtime/audio/ac3.ts";
import type { Loudness } from "../../../firmware/runtime/audio/decoder.ts";
import { ac3BlockEdges, sealAc3Frame } from "../../support/ac3-frames.ts";
import { ac3Frames } from "../../support/ac3-writer.ts";
import { decodeFrames, peak } from "../../support/decode-frames.ts";
import { seededRandom } from "../../support/random.ts";

const decode = (frames: Uint8Array[], loudness: Loudness = "off") =>
  decodeFrames(new Ac3Codec(loudness), Buffer.concat(frames));

describe("AC-3 framing", () => {
  it.each([
    ["48 kHz, 448 kbit/s", "0b7700001e40", 1792],
    ["44.1 kHz, 32 kbit/s", "0b7700004040", 138],
    ["44.1 kHz, 640 kbit/s, padded", "0b7700006540", 2788],
    ["32 kHz, 640 kbit/s", "0b770000a540", 3840],
    ["E-AC-3", "0b7701ff3480", 1024],
    ["a reserved sampling rate", "0b770000c040", 0],
    ["a reserved size", "0b7700002640", 0],
    ["an unknown bsid", "0b7700001ef8", 0],
  ])("measures %s (A/52 table 5.18)", (_, header, length) => {
    expect(AC3_FRAMING.frameLength(Buffer.from(`00${header}`, "hex"), 1)).toBe(length);
  });
});

describe("AC-3 side data", () => {
  it.each([
    [0, false, "FL FR"],
    [1, true, "FC LFE"],
    [2, false, "FL FR"],
    [3, false, "FL FR FC"],
    [4, true, "FL FR LFE BC"],
    [5, false, "FL FR FC BC"],
    [6, false, "FL FR SL SR"],
    [7, true, "FL FR FC LFE SL SR"],
  ])("names the speakers of acmod %i in WAV order", (acmod, lfeon, speakers) => {
    expect(decode(ac3Frames({ acmod, lfeon }, 1)).blocks).toMatchObject([
      { speakers: speakers.split(" "), dualMono: acmod === 0, damaged: false },
    ]);
  });

  it.each([
    [{ mixCode: 0 }, 0.707, 0.707],
    [{ mixCode: 1 }, 0.595, 0.5],
    [{ mixCode: 2 }, 0.5, 0],
    [{ mixCode: 3 }, 0.595, 0.5],
    [{ loRoCodes: [1, 5] as [number, number] }, 1.189, 0.595],
  ])("gives the mix levels for %j", (codes, centre, surround) => {
    expect(decode(ac3Frames({ acmod: 7, ...codes }, 1)).blocks[0].mixLevels).toEqual({
      centre: expect.closeTo(centre, 3),
      surround: expect.closeTo(surround, 3),
    });
  });

  it("tells the last frame's service, dialogue level and surround mode", () => {
    const codec = new Ac3Codec("off");
    codec.decode(ac3Frames({ acmod: 2, bsmod: 6, mixCode: 2, programmes: [{ dialnorm: 24 }] }, 1)[0]);
    expect([codec.bsmod, codec.dialnorm, codec.dsurmod]).toEqual([6, -24, 2]);
  });
});

describe("AC-3 loudness", () => {
  // dynrng 0xe0 is -6 dB, and 0x20 is +6 dB. compr 0xe0 is -12 dB. A dialnorm of 0 is read as 31.
  const programmes = [
    { dialnorm: 19, dynrng: 0xe0, compr: 0xe0 },
    { dialnorm: 0, dynrng: 0x20 },
  ];

  it.each([
    ["line", [-12 - 6, 6]],
    ["rf", [-1 - 12, 11 + 6]],
  ] as const)("in %s mode sets each of two programmes by its own words", (loudness, decibels) => {
    const frames = ac3Frames({ acmod: 0, programmes }, 1);
    const plain = decode(frames).blocks[0].planes;
    const codec = new Ac3Codec("off");
    codec.loudness = loudness;
    decodeFrames(codec, frames[0]).blocks[0].planes.forEach((plane, channel) => {
      expect(20 * Math.log10(peak(plane) / peak(plain[channel]))).toBeCloseTo(decibels[channel] * (6.02 / 6), 1);
    });
  });
});

describe("damaged AC-3", () => {
  it("fades to silence in the last good layout, then recovers", () => {
    const frames = ac3Frames({ acmod: 7, lfeon: true }, 5);
    const clean = decode(frames).blocks;
    frames[1][6] ^= 0xa0;
    frames[2][2000] ^= 1;
    const { blocks, counters } = decode(frames);
    expect(counters).toMatchObject({ frames: 5, damagedFrames: 2 });
    expect(blocks[1].planes[0][0]).toBeCloseTo(clean[1].planes[0][0], 3);
    expect(peak(blocks[1].planes[0])).toBeGreaterThan(0);
    expect(blocks[1].planes.map((plane) => peak(plane.subarray(256)))).toEqual([0, 0, 0, 0, 0, 0]);
    expect(blocks[4]).toEqual(clean[4]);
  });

  it("is muted from its start when the CRC holds but a late block is impossible", () => {
    const [frame] = ac3Frames({ acmod: 2 }, 1);
    sealAc3Frame(frame.fill(0xff, ac3BlockEdges(frame, 5)[5] >> 3));
    const { blocks, pcm } = decode([frame, frame]);
    expect([blocks[0].damaged, peak(pcm)]).toEqual([true, 0]);
  });

  it("gives finite samples whatever passes the CRC, and leaves the decoder unharmed", () => {
    const codec = new Ac3Codec("rf");
    const random = seededRandom(77);
    const originals = [0, 2, 5, 7].flatMap((acmod) => ac3Frames({ acmod, lfeon: acmod > 2 }, 4));
    const outcomes = { damaged: 0, decoded: 0 };
    for (let run = 0; run < 4000; run++) {
      const frame = originals[run % originals.length].slice();
      for (let flips = random.integer(1, 4); flips > 0; flips--) {
        frame[random.integer(6, 2 ** random.integer(3, 11))] ^= 1 << random.integer(0, 7);
      }
      const result = codec.decode(sealAc3Frame(frame));
      if (result.kind !== "sound") throw new Error(`Run ${run} gave no sound.`);
      outcomes[result.block.damaged ? "damaged" : "decoded"]++;
      expect(Math.max(...result.block.planes.map(peak))).toBeLessThan(Infinity);
    }
    expect(Math.min(outcomes.damaged, outcomes.decoded)).toBeGreaterThan(200);
    const last = originals.slice(-2);
    expect(decodeFrames(codec, Buffer.concat(last)).blocks[1]).toEqual(decode(last, "rf").blocks[1]);
  });
});
