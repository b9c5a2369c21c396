import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { AdtsCodec, LatmCodec } from "../../firmware/runtime/audio/aac.ts";
import { randomAac } from "../support/aac-random.ts";
import { adtsFrame, latmFrame } from "../support/aac-wrappers.ts";
import { dataStream, fill, lfe, programConfig, single } from "../support/aac-writer.ts";
import { decodeFrames, ffmpegPcm } from "../support/decode-frames.ts";
import { snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();

/** FFmpeg decodes `judged`, which holds the same blocks as `frames`. */
function expectLikeFfmpeg(format: "aac" | "loas", frames: Uint8Array[], judged = frames, judgedFormat = format) {
  writeFileSync(scratch("stream"), Buffer.concat(judged));
  const decoded = decodeFrames(format === "aac" ? new AdtsCodec() : new LatmCodec(), Buffer.concat(frames));
  expect(decoded.counters).toEqual({ frames: frames.length, damagedFrames: 0, skippedBytes: 0 });
  expect(snrDb(decoded.pcm, ffmpegPcm(`-f ${judgedFormat}`, scratch("stream")))).toBeGreaterThan(100);
  return decoded.blocks;
}

describe("AAC written by the test, as FFmpeg hears it", () => {
  it("has every codebook, window, grouping, pulse, TNS filter and noise band right", () => {
    const random = randomAac(1);
    const frames = random.times(400, (frame) => adtsFrame({ configuration: 1 }, [single(0, random.channel(frame))]));
    expectLikeFfmpeg("aac", frames);
  });

  it("has M/S and intensity stereo right under each kind of mask", () => {
    const random = randomAac(2);
    const frames = random.times(200, (frame) => adtsFrame({ configuration: 2 }, [random.pair(0, frame)]));
    expectLikeFfmpeg("aac", frames);
  });

  it.each(["before TNS", "after TNS", "independent"] as const)("adds a coupling channel: %s", (point) => {
    const random = randomAac(3);
    const program = programConfig({
      front: ["S0", "C0"],
      couplings: [{ tag: 2, independent: point === "independent" }],
    });
    const frames = random.times(80, (frame) => {
      const elements = [single(0, random.channel(frame)), random.pair(0, frame)];
      elements.splice(frame % 3, 0, random.coupling(2, frame, point));
      return adtsFrame({ configuration: 0 }, [program, ...elements]);
    });
    expectLikeFfmpeg("aac", frames);
  });

  it("decodes 5.1 with a CRC, data and fill elements", () => {
    const random = randomAac(4);
    const frames = random.times(24, (frame) =>
      adtsFrame({ configuration: 6, crc: true }, [
        dataStream(13 * frame, frame % 2 === 0),
        single(0, random.channel(frame)),
        random.pair(0, frame),
        fill(frame),
        random.pair(1, frame),
        lfe(0, random.channel(0)),
      ]),
    );
    expectLikeFfmpeg("aac", frames);
  });

  it("decodes Japanese dual mono, with the PCE that FFmpeg needs or without", () => {
    const random = randomAac(5);
    const blocks = random.times(24, (frame) => [
      single(0, random.channel(frame)),
      single(1, random.channel(frame + 3)),
    ]);
    const [bare, explained] = [[], [programConfig({ front: ["S0", "S1"] })]].map((start) =>
      blocks.map((block) => adtsFrame({ configuration: 0, crc: true }, [...start, ...block])),
    );
    for (const frames of [bare, explained]) {
      expect(expectLikeFfmpeg("aac", frames, explained).every(({ dualMono }) => dualMono)).toBe(true);
    }
  });

  describe("with several blocks in a frame, which FFmpeg is given one by one", () => {
    const random = randomAac(6);
    const blocks = random.times(20, (frame) => [random.pair(0, frame)]);
    const oneByOne = blocks.map((block) => adtsFrame({ configuration: 2 }, block));
    const bundles = (size: number) =>
      random.times(20 / size, (frame) => blocks.slice(frame * size, (frame + 1) * size));

    it.each([true, false])("decodes ADTS (with CRCs: %s)", (crc) => {
      const frames = bundles(4).map((bundle) => adtsFrame({ configuration: 2, crc }, ...bundle));
      expectLikeFfmpeg("aac", frames, oneByOne);
    });

    it("decodes LATM", () => {
      const frames = bundles(5).map((bundle) => latmFrame({ configuration: 2 }, ...bundle));
      expectLikeFfmpeg("loas", frames, oneByOne, "aac");
    });
  });

  it.each([0, 1] as const)("decodes LATM version %i with a PCE, other data and a reused configuration", (version) => {
    const random = randomAac(7);
    const configuration = { front: ["S0", "C0"], back: ["C1"], lfe: [0] };
    const frames = random.times(24, (frame) =>
      latmFrame({ configuration, version, sameMux: frame % 5 > 0, otherDataBytes: 3 }, [
        single(0, random.channel(frame)),
        random.pair(0, frame),
        random.pair(1, frame),
        lfe(0, random.channel(0)),
      ]),
    );
    expectLikeFfmpeg("loas", frames);
  });
});
