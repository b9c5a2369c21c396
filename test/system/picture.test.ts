// The picture and subtitles of real captures and of FFmpeg's encoders, through the commands.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { readPng, rooftop } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { afd, barData, markedBlocks, measure, SCREENS, streamOf } from "../support/marked-picture.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const BBC = corpusPath("dvb-uk-bbcnews.m2t");

async function snapshot(source: string, options: string) {
  expect(rooftop(["snapshot", source, "-o", scratch("screen.png"), ...options.split(" ")])).toMatchObject({
    status: 0,
  });
  return readPng(readFileSync(scratch("screen.png")));
}

describe("AFD and bar data", () => {
  it("show BBC News, which protects 14:9, as 14:9 on a 4:3 screen", async () => {
    const { pixel } = await snapshot(BBC, "--at 3 --no-osd --size 640x480");
    // The row next to a bar shares its chroma, and so is not quite black.
    const lit = Array.from({ length: 480 }, (_, y) => Math.max(...pixel(320, y), ...pixel(100, y)) > 30);
    expect([lit.indexOf(true), lit.lastIndexOf(true) + 1]).toEqual([34, 446]);
  });

  it.each([
    ["nothing", undefined, [0, 60, 640, 360]],
    ["AFD 9", afd(9), [-107, 0, 853, 480]],
    ["AFD 14", afd(14), [-46, 34, 731, 412]],
    ["bar data", barData(159, 1120, true), [-107, 0, 853, 480]],
  ])("are read from H.264 with %s", async (_, userData, expected) => {
    const size = SCREENS.wide;
    const blocks = markedBlocks(size);
    const luma = size.width * size.height;
    const frame = Buffer.alloc(1.5 * luma, 128).map((level, at) =>
      at < luma ? blocks(at % size.width, Math.floor(at / size.width))[0] : level,
    );
    writeFileSync(scratch("marked.yuv"), frame);
    const coded = ffmpeg("-f rawvideo -s 1280x720 -i", [scratch("marked.yuv")], "-c:v libx264 -qp 4 -f h264 -");
    const sei = userData ? [0, 0, 1, 6, 4, userData.length + 3, 0xb5, 0, 0x31, ...userData, 0x80] : [];
    const slice = coded.indexOf(Buffer.from([0, 0, 1, 0x65]));
    const picture = Buffer.concat([coded.subarray(0, slice), Buffer.from(sei), coded.subarray(slice)]);
    writeFileSync(scratch("marked.m2t"), streamOf(Array(25).fill(picture), [], 0x1b));
    const { data } = await snapshot(scratch("marked.m2t"), "--at 0.5 --no-osd --size 640x480");
    expect(measure(data, SCREENS.narrow, size).frame.map(Math.round)).toEqual(expected);
  });
});

describe("subtitles", () => {
  it("of BBC News come up in yellow with the key, and go with it", async () => {
    const yellow = async (keys: string) => {
      const { data } = await snapshot(BBC, `--at 3.5 --no-osd --keys ${keys}`);
      return data.filter((red, at) => at % 4 === 0 && red > 200 && data[at + 1] > 200 && data[at + 2] < 50).length;
    };
    expect(await yellow("subtitle@0.5")).toBeGreaterThan(3000);
    expect(await yellow("subtitle@0.5,subtitle@3")).toBeLessThan(50);
  });

  it.each([
    ["atsc-480i-cc.m2t", "cc1", "( inaudible radio chatter )\n>> Safety remains our number one"],
    ["dvb-fr-teletext.m2t", undefined, "Un train met dix secondes\npour dépasser un point donné."],
    ["h264-cc-608-708.m2t", undefined, "- 2020.\n- THAT'S A STRETCH."],
    ["h264-cc-608-708.m2t", "service3", "-2020.\n-C'EST UN\nÉTIREMENT."],
    ["h264-cc-608-two-channels.m2t", "CC3", "être une période de questions"],
    ["arib-captions/toriko.es", undefined, "＜世はグルメ時代＞"],
  ])("of %s, track %s, are written as WebVTT that FFmpeg reads", (file, track, text) => {
    const choice = track ? ["--caption-track", track] : [];
    const { status } = rooftop(["decode", corpusPath(file), "--captions", scratch("out.vtt"), ...choice]);
    expect(status).toBe(0);
    const subrip = ffmpeg("-i", [scratch("out.vtt")], "-f srt -").toString();
    expect(subrip.replaceAll(/<\/?i>|\r/g, "")).toContain(text);
  });

  it("are written beside the picture and sound, which they leave as they were", () => {
    const files = (...more: string[]) => {
      const outputs = ["--video", scratch("out.y4m"), "--audio", scratch("out.wav")];
      rooftop(["decode", corpusPath("atsc-480i-cc.m2t"), ...outputs, ...more]);
      return Buffer.concat([outputs[1], outputs[3]].map((path) => readFileSync(path)));
    };
    expect(files("--captions", scratch("both.vtt")).equals(files())).toBe(true);
    expect(readFileSync(scratch("both.vtt"), "utf8")).toContain("Safety remains");
  });

  it("that are pictures, or on no such track, are explained", () => {
    const pictures = rooftop(["decode", BBC, "--captions", scratch("out.vtt")]);
    expect(pictures).toMatchObject({ status: 0, stderr: expect.stringContaining("are pictures") });
    const missing = rooftop(["decode", BBC, "--captions", scratch("out.vtt"), "--caption-track", "cc4"]);
    expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining("its tracks are dvb1") });
  });
});
