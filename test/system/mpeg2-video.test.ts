import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Mpeg2Decoder } from "../../firmware/runtime/video/mpeg2-decoder.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { largestDifference, psnrDb } from "../support/measure.ts";
import { decodeAll, drain } from "../support/mpeg2-decode.ts";
import { Mpeg2Writer, type PictureOptions, type SequenceOptions } from "../support/mpeg2-writer.ts";
import { seededRandom } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";

const path = scratchFolder()("stream.m2v");

function decodedByFfmpeg(stream: Uint8Array) {
  writeFileSync(path, stream);
  return ffmpeg("-threads 1 -f mpegvideo -i", [path], "-fps_mode passthrough -f rawvideo -");
}

/** Each of our frames beside FFmpeg's, of which there must be as many. */
function decodeBoth(stream: Uint8Array) {
  const frames = decodeAll(stream);
  const raw = decodedByFfmpeg(stream);
  const size = frames[0].samples.length;
  expect(frames).toHaveLength(raw.length / size);
  return frames.map((frame, index) => ({ ...frame, expected: raw.subarray(index * size, (index + 1) * size) }));
}

const lowestPsnrDb = (frames: ReturnType<typeof decodeBoth>) =>
  Math.min(...frames.map(({ samples, expected }) => psnrDb(samples, expected)));

const captured = (name: string) => ffmpeg("-i", [corpusPath(name)], "-map 0:v:0 -c copy -copyinkf -f mpeg2video -");

describe("broadcast captures", () => {
  it.each([
    ["dvb-uk-bbcnews.m2t", 116, 1, { width: 704, height: 576, aspectCode: 3, topFieldFirst: true }],
    ["atsc-720p-ac3.m2t", 268, 0, { width: 1280, height: 720, progressiveSequence: true }],
    ["atsc-480i-cc.m2t", 225, 0, { width: 704, height: 480, aspectCode: 2 }],
    ["mpeg2-field-pictures.m2t", 31, 1, { width: 720, height: 576, topFieldFirst: false }],
  ])("match FFmpeg on every whole frame of %s", (name, count, truncated, info) => {
    const frames = decodeBoth(captured(name));
    expect(frames).toHaveLength(count);
    expect(frames[0]).toMatchObject(info);
    expect(frames.filter((frame) => frame.damaged)).toHaveLength(truncated);
    expect(lowestPsnrDb(frames.slice(0, count - truncated))).toBeGreaterThan(65);
  });

  it("are refused in 4:2:2", () => {
    const decoder = new Mpeg2Decoder();
    expect(decodeAll(captured("mpeg2-422-1080i.m2t"), decoder)).toEqual([]);
    expect(decoder.unsupported).toContain("4:2:2");
  });
});

describe("concealment", () => {
  const PAYLOAD_BYTES = 184;

  it.each(["dvb-uk-bbcnews.m2t", "mpeg2-field-pictures.m2t"])(
    "is as good as FFmpeg's when %s loses 1 packet in 100",
    (name) => {
      const stream = captured(name);
      const [random, decoder] = [seededRandom(5), new Mpeg2Decoder()];
      const received: Uint8Array[] = [];
      for (let at = 0, afterGap = false; at < stream.length; at += PAYLOAD_BYTES) {
        const payload = stream.subarray(at, at + PAYLOAD_BYTES);
        const lost = random.fraction() < 0.01;
        if (!lost) decoder.push(payload, undefined, afterGap);
        if (!lost) received.push(payload);
        afterGap = lost;
      }
      decoder.end();
      const [clean, ours] = [decodeAll(stream), drain(decoder)].map((frames) =>
        Buffer.concat(frames.map((frame) => frame.samples)),
      );
      expect(psnrDb(ours, clean)).toBeGreaterThan(psnrDb(decodedByFfmpeg(Buffer.concat(received)), clean));
    },
  );

  it("does not fill a slice from the scene before a cut", () => {
    const stream = ffmpeg(
      "-f lavfi -i color=black:s=64x64,negate=enable=n -frames:v 2 -threads 1 -g 1 -f mpeg2video -",
    );
    const [secondRow, thirdRow] = [2, 3].map((code) => stream.lastIndexOf(Uint8Array.of(0, 0, 1, code)));
    const [black, white] = decodeAll(stream);
    const [, concealed] = decodeAll(Buffer.concat([stream.subarray(0, secondRow), stream.subarray(thirdRow)]));
    expect(largestDifference(black.samples, white.samples)).toBeGreaterThan(200);
    expect(concealed).toEqual({ ...white, damaged: true });
  });
});

describe("streams that FFmpeg encodes", () => {
  const matrix = (step: number) => Array.from({ length: 64 }, (_, index) => 8 + ((index * step) % 41)).join();

  it.each([
    ["B-pictures", "352x288", "-bf 2"],
    ["closed groups", "352x288", "-bf 3 -flags +cgop -sc_threshold 1000000000"],
    ["field prediction and field DCT", "352x288", "-vf tinterlace -bf 2 -flags +ilme+ildct -top 1"],
    ["the alternate scan", "352x288", "-bf 2 -alternate_scan 1"],
    ["the second intra table", "352x288", "-intra_vlc 1 -q:v 2"],
    ["the non-linear quantiser", "352x288", "-non_linear_quant 1 -qmax 28 -b:v 300k -scplx_mask 0.5"],
    ["9-bit DC", "176x144", "-dc 9"],
    ["10-bit DC", "176x144", "-dc 10"],
    ["11-bit DC", "176x144", "-dc 11"],
    ["custom matrices", "352x288", `-q:v 3 -intra_matrix ${matrix(7)} -inter_matrix ${matrix(11)}`],
    ["low delay", "176x144", "-flags +low_delay"],
    ["many slices", "352x288", "-ps 100 -bf 2"],
    ["an odd size", "203x117", "-bf 2"],
    ["an odd interlaced size", "178x102", "-bf 2 -flags +ilme+ildct"],
    ["one macroblock", "16x16", "-bf 2"],
    ["the largest size", "1920x1152", "-bf 2 -flags +ilme+ildct -frames:v 4"],
    [
      "noise at the finest step, in a long group",
      "176x144",
      "-vf noise=alls=60:allf=t -qmin 1 -q:v 1 -g 300 -frames:v 300",
    ],
    ["another encoder transform", "176x144", "-idct int -dct int -q:v 2 -bf 2"],
    ["MPEG-1", "352x240", "-c:v mpeg1video -bf 2"],
    ["MPEG-1 escapes", "176x144", "-c:v mpeg1video -vf noise=alls=100:allf=t -qmin 1 -q:v 1"],
  ])("match FFmpeg with %s", (_, size, options) => {
    const source = `-f lavfi -i testsrc2=s=352x288:r=25,scroll=h=0.011:v=0.007,noise=alls=6:allf=t,scale=${size}`;
    const frames = decodeBoth(
      ffmpeg(source, "-threads 1 -c:v mpeg2video -b:v 2M -frames:v 20", options, "-f rawvideo -"),
    );
    expect(frames.filter((frame) => frame.damaged)).toHaveLength(0);
    expect(lowestPsnrDb(frames)).toBeGreaterThan(62);
  });
});

describe("random streams with the tools that FFmpeg cannot encode", () => {
  type Structures = PictureOptions["structure"][];

  /** Writes frames in coded order; "IP2" is an I-field and a P-field. Each picture draws its own coding options. */
  function randomStream(
    seed: number,
    sequence: Partial<SequenceOptions>,
    script: string,
    layouts: Structures[],
    fixed: Partial<PictureOptions>,
  ) {
    const writer = new Mpeg2Writer(seed)
      .sequence({ width: 112, height: 128, customMatrices: true, ...sequence })
      .group();
    const { integer } = writer.random;
    const flag = () => integer(0, 1) === 1;
    for (const name of script.split(" ")) {
      const types = name.replace(/\d+/, "");
      layouts[integer(0, layouts.length - 1)].forEach((structure, index) => {
        const fCodes = [0, 1].map(() =>
          sequence.mpeg1 ? new Array<number>(2).fill(integer(1, 7)) : [integer(1, 9), integer(1, 5)],
        );
        const mpeg2Tools = {
          structure,
          topFieldFirst: structure === "frame" && flag(),
          concealmentVectors: flag(),
          nonLinearScale: flag(),
          intraVlcFormat: flag(),
          alternateScan: flag(),
          dcPrecision: integer(0, 3),
          quantMatrixExtension: flag(),
          panOffsets: new Array(structure === "frame" ? 2 : 1).fill([integer(-99, 99), 0]),
        };
        const type = (types[index] ?? types[0]) as PictureOptions["type"];
        writer.picture(type, Number(name.slice(types.length)), {
          fCodes,
          ...(sequence.mpeg1 ? {} : mpeg2Tools),
          ...fixed,
        });
      });
    }
    return writer.end().take();
  }

  const FRAMES: Structures[] = [["frame"]];
  const FIELDS: Structures[] = [
    ["top", "bottom"],
    ["bottom", "top"],
  ];
  const WITH_B = "I0 P3 B1 B2 P6 B4 B5 IP9 B7 B8 P11 B10";
  const WITHOUT_B = "I0 P1 P2 P3 P4 IP5 P6 P7 P8";

  it.each<[string, Partial<SequenceOptions>, string, Structures[], Partial<PictureOptions>]>([
    ["frame pictures", {}, WITH_B, FRAMES, {}],
    ["field pictures and 16x8 prediction", {}, WITH_B, FIELDS, {}],
    ["both kinds of picture", {}, WITH_B, [...FRAMES, ...FIELDS], {}],
    ["dual prime in frame pictures", {}, WITHOUT_B, FRAMES, { dualPrime: true }],
    ["dual prime in field pictures", {}, WITHOUT_B, FIELDS, { dualPrime: true }],
    ["long vectors and long skips", { width: 1120, height: 32 }, WITH_B, FRAMES, { framePredFrameDct: true }],
    ["MPEG-1", { mpeg1: true }, WITH_B, FRAMES, {}],
    ["MPEG-1 vectors in whole samples", { mpeg1: true }, WITH_B, FRAMES, { fullPel: true }],
  ])("match FFmpeg in %s", (_, sequence, script, layouts, fixed) => {
    for (const seed of [1, 2, 3]) {
      const frames = decodeBoth(randomStream(seed, sequence, script, layouts, fixed));
      expect(frames.map((frame) => frame.damaged)).toEqual(script.split(" ").map(() => false));
      expect(
        Math.max(...frames.map(({ samples, expected }) => largestDifference(samples, expected))),
      ).toBeLessThanOrEqual(2);
    }
  });
});

it.each<[number, number, number, [number, number]]>([
  [720, 576, 2, [540, 576]],
  [720, 576, 3, [540, 576]],
  [720, 480, 2, [704, 480]],
  [704, 480, 3, [720, 480]],
  [544, 576, 3, [720, 576]],
  [1440, 1080, 3, [1920, 1080]],
  [1920, 1080, 3, [1920, 1088]],
])("gives ffprobe's sample aspect for %ix%i, code %i, displayed as %j", (width, height, aspectCode, display) => {
  const writer = new Mpeg2Writer().sequence({ width, height, aspectCode, display }).group();
  const stream = writer
    .picture("I", 0, { missingRows: [...Array(72).keys()].slice(1) })
    .end()
    .take();
  const options = "-v quiet -f mpegvideo -show_entries stream=sample_aspect_ratio -of default=nw=1:nk=1 -".split(" ");
  const { numerator, denominator } = decodeAll(stream)[0].sampleAspect;
  expect(`${numerator}:${denominator}`).toBe(execFileSync("ffprobe", options, { input: stream }).toString().trim());
});
