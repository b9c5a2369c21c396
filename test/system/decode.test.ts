import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createStationMultiplexer } from "../../firmware/station/station.ts";
import { asSamples, parseWav, parseY4m, readPng, rooftop } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { largestDifference, psnrDb, snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const sound = (path: string, ...options: string[]) =>
  parseWav(rooftop(["decode", path, "--audio", "-", ...options]).output);
const inspect = (name: string) => JSON.parse(rooftop(["inspect", corpusPath(name), "--json"]).stdout);

describe("decode, from the capture to the file", () => {
  it.each([
    ["dvb-uk-bbcnews.m2t", "W704 H576 F25:1 It", 116, 1],
    ["atsc-720p-ac3.m2t", "W1280 H720 F60000:1001 Ip", 268, 0],
    ["atsc-480i-cc.m2t", "W704 H480 F30000:1001", 225, 0],
    ["mpeg2-field-pictures.m2t", "W720 H576 F25:1 Ib", 31, 1],
  ])("matches FFmpeg's pictures on %s", (name, format, count, cutShort) => {
    const ours = parseY4m(rooftop(["decode", corpusPath(name), "--video", "-"]).output);
    const theirs = parseY4m(ffmpeg(["-i", corpusPath(name)], "-map 0:v -vsync 0 -f yuv4mpegpipe -"));
    expect(ours.header).toContain(format);
    expect([ours.frames.length, theirs.frames.length]).toEqual([count, count]);
    // Two of the captures end inside a picture, which each decoder conceals in its own way.
    const poor = ours.frames.flatMap((frame, index) =>
      psnrDb(frame, theirs.frames[index]) < 60 ? [count - index] : [],
    );
    expect(poor.length).toBeLessThanOrEqual(cutShort);
    expect(Math.max(0, ...poor)).toBeLessThanOrEqual(4);
  });

  it.each(["l1-fl1", "l1-fl4", "l2-fl10", "l2-fl11", "l2-fl13", "l2-fl16"])(
    "matches conformance stream %s within 1 LSB",
    (name) => {
      const { samples, channels } = sound(corpusPath(`mpeg-audio/${name}.bit`));
      expect(samples.length / channels).toBe((name === "l2-fl16" ? 63 : 49) * (name.startsWith("l1") ? 384 : 1152));
      const expected = asSamples(readFileSync(corpusPath(`mpeg-audio/${name}.pcm`)));
      expect(largestDifference(samples, expected.subarray(0, samples.length))).toBeLessThanOrEqual(1);
    },
  );

  it.each([
    ["audio/aac-adts-music.aac", "", 2, 60],
    ["audio/ac3-5.1-channel-id.ac3", "-drc_scale 0", 6, 50],
    ["atsc-480i-cc.m2t", "-drc_scale 0", 2, 50],
  ])("matches FFmpeg's sound on %s, in WAV channel order", (name, options, channels, leastDb) => {
    const ours = sound(corpusPath(name));
    expect(ours.channels).toBe(channels);
    expect(
      snrDb(ours.samples, asSamples(ffmpeg(`-threads 1 ${options}`, ["-i", corpusPath(name)], "-map 0:a -f s16le -"))),
    ).toBeGreaterThan(leastDb);
  });

  it("writes a downmix that FFmpeg reads, and would have made itself", () => {
    const source = corpusPath("audio/ac3-5.1-channel-id.ac3");
    rooftop(["decode", source, "--downmix", "stereo", "--audio", scratch("stereo.wav")]);
    const expected = asSamples(ffmpeg("-drc_scale 0", ["-i", source], "-ac 2 -f s16le -"));
    expect(snrDb(asSamples(ffmpeg(["-i", scratch("stereo.wav")], "-f s16le -")), expected)).toBeGreaterThan(50);
  });

  it("picks a service out of a Blu-ray style multiplex that FFmpeg made, with an odd picture size", () => {
    const path = scratch("two.m2t");
    ffmpeg(
      "-f lavfi -i testsrc2=320x240:d=1 -f lavfi -i testsrc=350x198:d=1 -map 0 -map 1 -c:v mpeg2video -bf 2 -program program_num=7:st=0 -program program_num=9:st=1 -f mpegts",
      [path],
    );
    const prefixed = Buffer.concat(
      readFileSync(path)
        .toString("latin1")
        .match(/[^]{188}/g)
        .map((packet) => Buffer.from(`\0\0\0\0${packet}`, "latin1")),
    );
    const ours = parseY4m(rooftop(["decode", "-", "--service", "9", "--video", "-"], prefixed).output);
    const theirs = parseY4m(ffmpeg(["-i", path], "-map 0:p:9 -vsync 0 -f yuv4mpegpipe -"));
    expect(psnrDb(Buffer.concat(ours.frames), Buffer.concat(theirs.frames))).toBeGreaterThan(60);
  });

  it.each([
    ["dvb-fr-canalplus-scrambled.m2t", "--video", "(CANAL+ CINEMA)"],
    ["dvb-fr-canalplus-scrambled.m2t", "--audio", "is scrambled"],
    ["mpeg2-field-pictures.m2t", "--audio", "sound"],
  ])("refuses %s %s in one line that says %j", (name, option, cause) => {
    const { status, stderr } = rooftop(["decode", corpusPath(name), option, scratch("refused")]);
    expect([status, stderr.split("\n")]).toEqual([1, [expect.stringContaining(cause), ""]]);
  });

  it.each([
    ["mpeg2-422-1080i.m2t", "--video", "MPEG-2 4:2:2 video"],
    ["isdb-uy-oneseg.m2t", "--video", "H.264 video"],
    ["hevc-2160p.m2t", "--video", "HEVC video"],
    ["atsc-eac3.m2t", "--audio", "E-AC-3 sound"],
  ])("without FFmpeg, refuses %s %s in one line that asks for it", (name, option, codec) => {
    vi.stubEnv("PATH", scratch(""));
    onTestFinished(() => void vi.unstubAllEnvs());
    const { status, stderr } = rooftop(["decode", corpusPath(name), option, scratch("refused")]);
    const cause = `${codec} needs FFmpeg, which is not installed; install FFmpeg`;
    expect([status, stderr.split("\n")]).toEqual([1, [expect.stringContaining(cause), ""]]);
  });
});

describe("inspect on real captures", () => {
  it("reads packets of each size", () => {
    const sizes = ["m2ts-192.m2t", "isdb-bts-204.m2t", "isdb-bts-204-trailers.m2t", "atsc-scte18-alert.m2t"].map(
      inspect,
    );
    expect(sizes.map(({ packetSize, counters }) => [packetSize, counters.packets])).toEqual([
      [192, 7],
      [204, 329],
      [204, 200],
      [188, 2],
    ]);
  });

  it("finds the services that other tools find", () => {
    expect(inspect("dvb-uk-bbcnews.m2t")).toMatchObject({
      pat: { transportStreamId: 4164 },
      services: [{ serviceId: 4352, name: "BBC NEWS" }],
    });
    expect(inspect("dvb-ru-multiplex.m2t").services).toContainEqual(
      expect.objectContaining({ serviceId: 2006, name: "Липецкое время" }),
    );
    expect(inspect("isdb-uy-oneseg.m2t").services).toMatchObject([{ serviceId: 32984, pmtPid: 0x1fc8 }]);
    expect(inspect("dvb-fr-canalplus-scrambled.m2t")).toMatchObject({
      counters: { packets: 4819, scrambledPackets: 4594 },
      services: [{ scrambled: true }],
    });
  });
});

describe("the whole box", () => {
  it.each(["dvb-uk-bbcnews.m2t", "atsc-720p-ac3.m2t"])("shows at second 3 of %s what FFmpeg shows", async (name) => {
    rooftop(["snapshot", corpusPath(name), "--at", "3", "--no-osd", "--size", "320x180", "-o", scratch("shot.png")]);
    const { data } = await readPng(scratch("shot.png"));
    const matrix = name.startsWith("dvb") ? "bt601" : "bt709";
    const nearby = ffmpeg(
      ["-i", corpusPath(name)],
      `-map 0:v -ss 2.9 -t 0.2 -vf scale=320:180:in_color_matrix=${matrix} -pix_fmt rgba -f rawvideo - -map 0:a -f null /dev/null`,
    );
    const scores = Array.from({ length: nearby.length / data.length }, (_, index) =>
      psnrDb(data, nearby.subarray(index * data.length, (index + 1) * data.length)),
    );
    expect(Math.max(...scores)).toBeGreaterThan(35);
  });

  it("has a test station that FFmpeg decodes without complaint", () => {
    writeFileSync(scratch("station.m2t"), createStationMultiplexer().take(50_000));
    const frames = ffmpeg(
      "-xerror -err_detect +crccheck+explode",
      ["-i", scratch("station.m2t")],
      "-t 11 -map 0:v -map 0:a -vsync 0 -f framecrc -",
    ).toString();
    const counts = [0, 1, 2].map((stream) => frames.match(new RegExp(`^${stream},`, "gm")).length);
    expect(largestDifference(counts, [330, 275, 330])).toBeLessThanOrEqual(1);
  });
});
