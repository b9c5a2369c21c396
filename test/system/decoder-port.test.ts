import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { VideoExtractor } from "../../firmware/runtime/extraction/video-extractor.ts";
import { startAudioJob } from "../../firmware/runtime/playback/audio-job.ts";
import { decoderJobs } from "../../firmware/runtime/playback/decoder-jobs.ts";
import { startVideoJob } from "../../firmware/runtime/playback/video-job.ts";
import { FfmpegDecoders, type FfmpegOptions } from "../../hal/ffmpeg/decoders.ts";
import { asSamples, parseWav, parseY4m, readPng, rooftop } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { chunksOf, runJob } from "../support/decode-job.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { h264Frames, h264Picture } from "../support/h264-writer.ts";
import { largestDifference, psnrDb, snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startTestBox } from "../support/test-box.ts";
import { inChunks, memorySource } from "../support/transport.ts";

const scratch = scratchFolder();
const X265 = "-c:v libx265 -x265-params log-level=none";
/** Each frame is flat, and two steps brighter than the last. */
const counting = (frames: number, size = "64x48") =>
  `-f lavfi -i color=s=${size}:r=25,format=yuv420p,geq=lum=16+2*N:cb=128:cr=128 -frames:v ${frames}`;
const numberOf = ({ planes }) => Math.round((planes[0].data[0] - 16) / 2);
const upTo = (count: number, from = 0) => Array.from({ length: count - from }, (_, index) => from + index);

function access(options: Partial<FfmpegOptions> = {}) {
  const warnings: string[] = [];
  return { port: new FfmpegDecoders({ pace: "batch", ...options }), warnings, warn: (text) => warnings.push(text) };
}
const decodeVideo = (codec, chunks, port = access()) => runJob(startVideoJob(false, port), codec, [...chunks, "end"]);
const decodeBare = (codec, bytes: Uint8Array) => decodeVideo(codec, chunksOf(inChunks(bytes, 5000)));
const decodeSound = async (codec, bytes: Uint8Array, loudness: "off" | "line" | "rf" = "off") =>
  (await runJob(startAudioJob(false, access()), { codec, loudness }, [...chunksOf([bytes], 1, 10), "end"])).outputs;

/** The decoders that this process has running. */
const children = () =>
  execFileSync("ps", ["-o", "pid=,args=", "--ppid", String(process.pid)], { encoding: "utf8" })
    .split("\n")
    .filter((line) => line.includes("pipe:0"))
    .map((line) => parseInt(line));

describe("captures", () => {
  it.each([
    ["isdb-uy-oneseg.m2t", "W320 H180 F30000:1001 Ip", 653],
    ["isdb-oneseg-mtv.m2t", "W320 H180 F30000:1001 Ip", 98],
    ["h264-cc-608-708.m2t", "W256 H192 F24000:1001 Ip", 690],
    ["h264-cc-608-two-channels.m2t", "W360 H240 F30000:1001 Ip", 181],
  ])("gives FFmpeg's own pictures of %s", (name, format, count) => {
    const ours = parseY4m(rooftop(["decode", corpusPath(name), "--video", "-"]).output);
    const theirs = ffmpeg(["-i", corpusPath(name)], "-map 0:v -vsync 0 -f rawvideo -");
    expect([ours.header, ours.frames.length]).toEqual([expect.stringContaining(format), count]);
    expect(Buffer.concat(ours.frames).equals(theirs)).toBe(true);
  });

  it.each([
    // Its 28th frame comes before the parameter sets, and refers to pictures that the capture lacks.
    ["hevc-2160p.m2t", { width: 3840, height: 2160, frameRate: 25, interlaced: false }, /Decoded 27 video/],
    ["dvb-fr-france2-hd.m2t", { width: 1920, height: 1080, frameRate: 25, interlaced: true }, /Decoded [1-4] video/],
    ["mpeg2-422-1080i.m2t", { width: 1920, height: 1080, interlaced: true }, /Decoded 5 video/],
  ])("decodes and describes %s", (name, picture, summary) => {
    expect(rooftop(["decode", corpusPath(name)]).stdout).toMatch(summary);
    const { services } = JSON.parse(rooftop(["inspect", corpusPath(name), "--json"]).stdout);
    const streams = services.flatMap((service) => service.streams);
    expect(streams.find((stream) => stream.picture).picture).toMatchObject(picture);
  });

  it.each([
    ["isdb-oneseg-mtv.m2t", "0x21a", 48000],
    ["h264-cc-608-708.m2t", "0x1ee", 48000],
    ["atsc-eac3.m2t", "0x103", 44100],
  ])("gives FFmpeg's own sound of %s", (name, pid, sampleRate) => {
    const ours = parseWav(rooftop(["decode", corpusPath(name), "--audio", "-"]).output);
    const theirs = asSamples(ffmpeg("-drc_scale 0", ["-i", corpusPath(name)], `-map 0:i:${pid} -f s16le -`));
    expect([ours.sampleRate, ours.channels]).toEqual([sampleRate, 2]);
    expect(largestDifference(ours.samples, theirs)).toBeLessThanOrEqual(1);
  });

  it("gives parametric stereo from the first whole frame of a capture that starts inside one", () => {
    const path = corpusPath("isdb-uy-oneseg.m2t");
    const ours = parseWav(rooftop(["decode", path, "--audio", "-"]).output);
    // FFmpeg would take the first whole frame for part of the broken one.
    const latm = ffmpeg(["-i", path], "-map 0:a -c copy -f data -");
    writeFileSync(scratch("whole.latm"), latm.subarray(latm.indexOf("56e1", 0, "hex")));
    const theirs = asSamples(ffmpeg("-f loas", ["-i", scratch("whole.latm")], "-f s16le -"));
    expect([ours.sampleRate, ours.channels, ours.samples.length]).toEqual([48000, 2, 508 * 2048 * 2]);
    expect(largestDifference(ours.samples, theirs)).toBeLessThanOrEqual(1);
  });

  it("plays the core of HE-AAC without FFmpeg", () => {
    vi.stubEnv("ROOFTOP_FFMPEG", scratch("absent"));
    onTestFinished(() => void vi.unstubAllEnvs());
    const { status, output } = rooftop(["decode", corpusPath("isdb-uy-oneseg.m2t"), "--audio", "-"]);
    expect([status, parseWav(output).sampleRate]).toEqual([0, 24000]);
  });
});

describe("pictures", () => {
  it.each([
    ["h264", "-c:v libx264 -x264-params b-adapt=0:bframes=5:b-pyramid=normal:open-gop=1:keyint=24:scenecut=0"],
    ["hevc", `${X265}:b-adapt=0:keyint=24`],
  ])("knows a bare %s stream by its content, and loses no frame at either end", (codec, options) => {
    const stream = ffmpeg("-f lavfi -i testsrc2=350x198:r=50 -frames:v 70", options, `-f ${codec} -`);
    writeFileSync(scratch("bare"), stream);
    const theirs = ffmpeg(["-i", scratch("bare")], "-vsync 0 -f rawvideo -");
    for (const threads of ["1", "2"]) {
      const ours = parseY4m(rooftop(["decode", "-", "--threads", threads, "--video", "-"], stream).output);
      expect([ours.header, ours.frames.length]).toEqual([expect.stringContaining("W350 H198 F50:1 Ip A1:1"), 70]);
      expect(Buffer.concat(ours.frames).equals(theirs)).toBe(true);
    }
  });

  it.each([
    ["h264", "-c:v libx264 -qp 1 -pix_fmt yuv422p10le"],
    ["h264", "-c:v libx264 -qp 1 -pix_fmt yuvj420p"],
    ["hevc", `${X265}:qp=1 -vf scale=out_range=pc -color_range pc -pix_fmt yuv420p10le`],
  ])("makes %s %s into limited 8-bit 4:2:0", async (codec, options) => {
    const source = "-f lavfi -i smptebars=128x96 -frames:v 1";
    const { outputs } = await decodeBare(codec, ffmpeg(source, options, `-f ${codec} -`));
    const samples = Buffer.concat(outputs[0].planes.map(({ data }) => data));
    expect(psnrDb(samples, ffmpeg(source, "-pix_fmt yuv420p -f rawvideo -"))).toBeGreaterThan(40);
  });

  it.each([
    ["h264", "-c:v libx264"],
    ["hevc", X265],
  ])("follows %s through changes of size, shape and colour", async (codec, encoder) => {
    const colour = "-color_primaries bt470bg -color_trc bt709 -colorspace smpte170m";
    const stream = Buffer.concat([
      ffmpeg(counting(12), encoder, `-f ${codec} -`),
      ffmpeg(counting(12, "96x66"), encoder, `-vf setsar=16/11 ${colour} -f ${codec} -`),
      ffmpeg(counting(12, "96x66"), encoder, `-vf setsar=7/5 -f ${codec} -`),
    ]);
    const { outputs } = await decodeBare(codec, stream);
    expect(outputs.map(numberOf)).toEqual([...upTo(12), ...upTo(12), ...upTo(12)]);
    expect([outputs[11], outputs[12], outputs[23], outputs[24]]).toMatchObject([
      { width: 64, height: 48, sampleAspect: { numerator: 1, denominator: 1 }, duration: 0.04 },
      { width: 96, height: 66, codingType: "I", colour: { primaries: 5, transfer: 1, matrix: 6 } },
      { sampleAspect: { numerator: 16, denominator: 11 }, progressiveSequence: true },
      { sampleAspect: { numerator: 7, denominator: 5 } },
    ]);
  });

  it.each([
    ["tff", true],
    ["bff", false],
  ])("tells the field order of %s H.264", async (order, topFieldFirst) => {
    const stream = ffmpeg(counting(4), `-vf setfield=${order} -c:v libx264 -flags +ildct -f h264 -`);
    const expected = { progressiveSequence: false, progressiveFrame: false, topFieldFirst };
    const { outputs } = await decodeBare("h264", stream);
    expect(outputs.map((picture) => ({ ...picture, planes: [] }))).toMatchObject(Array(4).fill(expected));
  });

  it("weaves the fields of HEVC into frames", async () => {
    const stream = ffmpeg(counting(12), `${X265}:interlace=bff:qp=1 -f hevc -`);
    const { outputs } = await decodeBare("hevc", stream);
    expect(outputs).toMatchObject(Array(6).fill({ height: 96, duration: 0.08, topFieldFirst: false }));
    const rows = outputs.map(({ planes: [y] }) => [y.data[0], y.data[y.stride], y.data[95 * y.stride]]);
    expect(rows).toEqual(upTo(6).map((frame) => [18 + 4 * frame, 16 + 4 * frame, 16 + 4 * frame]));
  });

  it("gives one frame for two H.264 fields, at the time of the first", async () => {
    const fields = upTo(12).map((order) =>
      h264Picture(
        { interlaced: true, vui: { tick: [1, 50] } },
        { luma: 16 + order, order, frameNumber: order >> 1, idr: order === 0, field: order % 2 ? "top" : "bottom" },
      ),
    );
    const { outputs } = await decodeVideo("h264", chunksOf(fields, 0.02));
    expect(
      outputs.map(({ time, topFieldFirst, planes: [y] }) => [time, topFieldFirst, y.data[y.stride], y.data[0]]),
    ).toEqual(upTo(6).map((frame) => [2 * frame * 0.02, false, 16 + 2 * frame, 17 + 2 * frame]));
  });

  it("keeps each time with its picture through reordering that the stream does not state, and a jump back", async () => {
    const places = [0, ...upTo(10).flatMap((group) => [3 * group + 3, 3 * group + 1, 3 * group + 2])];
    const timeOf = (place: number) => (place < 16 ? 100 : 7) + place / 25;
    const chunks = places.map((place, index) => {
      const picture = { luma: 16 + 2 * place, order: 2 * place, idr: index === 0, disposable: place % 3 > 0 };
      const bytes = h264Picture({}, { ...picture, frameNumber: Math.ceil(place / 3) + Number(picture.disposable) });
      return { bytes, time: timeOf(place), afterGap: false };
    });
    const { outputs } = await decodeVideo("h264", chunks);
    expect(outputs.map((picture) => [numberOf(picture), picture.time])).toEqual(upTo(31).map((n) => [n, timeOf(n)]));
  });

  it.each([false, true])("keeps the order of pictures through changes of codec (threaded: %s)", async (threaded) => {
    const numbers: number[] = [];
    const extractor = new VideoExtractor(threaded, (picture) => numbers.push(numberOf(picture)), access());
    onTestFinished(() => extractor.close());
    const streams = { mpeg2: "-q:v 1 -bf 2 -f mpeg2video", h264: "-qp 4 -f h264", hevc: `${X265}:qp=4 -f hevc` };
    const codecs = ["mpeg2", "h264", "mpeg2", "hevc", "h264"] as const;
    for (const codec of codecs) {
      extractor.start(codec);
      extractor.push(ffmpeg(counting(15), streams[codec], "-"), false);
    }
    await extractor.finish();
    expect(numbers).toEqual(codecs.flatMap(() => upTo(15)));
  });

  it("starts in the middle of a group, and comes through a gap", async () => {
    const stream = ffmpeg(counting(100), "-c:v libx264 -x264-params keyint=20:scenecut=0:b-adapt=0:aud=1 -f h264 -");
    const units = stream.toString("latin1").split("\0\0\0\x01\x09").slice(1);
    const chunks = chunksOf(units.map((unit) => Buffer.from(`\0\0\0\x01\x09${unit}`, "latin1")));
    const { outputs, counters } = await decodeVideo("h264", [
      ...chunks.slice(7, 45),
      { ...chunks[52], afterGap: true },
      ...chunks.slice(53),
    ]);
    const numbers = outputs.map(numberOf);
    expect([numbers.slice(0, 20), numbers.slice(-40)]).toEqual([upTo(40, 20), upTo(100, 60)]);
    expect(counters.frames + counters.undecodableFrames).toBe(86);
    expect(counters.damagedFrames).toBe(1);
  });

  it("has given every picture that it can by the time that it answers", async () => {
    const frames = chunksOf(h264Frames({ vui: { tick: [1, 50] } }, 40), 0.04);
    const { progress } = await decodeVideo("h264", frames, access({ pace: "replay" }));
    // A frame is known to be whole once the next has begun.
    expect(progress).toEqual([...upTo(40), 40]);
  });
});

describe("sound", () => {
  const tones = (layout: string, count: number) =>
    `-f lavfi -i aevalsrc=${upTo(count)
      .map((channel) => `0.2*sin(${1000 + 700 * channel}*t)`)
      .join("|")}:c=${layout}:s=48000:d=0.5`;
  const flat = (blocks, channel: number) => blocks.flatMap(({ planes }) => [...planes[channel]]);

  it("knows bare E-AC-3 by its content, and keeps its channels in order", () => {
    const stream = ffmpeg(tones("5.1", 6), "-f eac3 -");
    writeFileSync(scratch("bare"), stream);
    expect(JSON.parse(rooftop(["inspect", "-", "--json"], stream).stdout).codec).toBe("eac3");
    const ours = parseWav(rooftop(["decode", "-", "--audio", "-"], stream).output);
    const theirs = asSamples(ffmpeg("-drc_scale 0", ["-i", scratch("bare")], "-f s16le -"));
    expect(largestDifference(ours.samples, theirs)).toBeLessThanOrEqual(1);
  });

  it("follows changes of layout, rate and codec without losing a frame or its time", async () => {
    const levels = "-dmix_mode loro -loro_cmixlev 0.5 -loro_surmixlev 0.841 -ltrt_cmixlev 1 -ltrt_surmixlev 0.5";
    const parts = [
      [tones("stereo", 2), "-f eac3"],
      [tones("5.1", 6), `${levels} -f eac3`],
      [tones("stereo", 2), "-f ac3"],
      [tones("mono", 1), "-ar 32000 -f eac3"],
    ];
    const blocks = await decodeSound("eac3", Buffer.concat(parts.map((part) => ffmpeg(...part, "-frames:a 10 -"))));
    expect(blocks.map(({ speakers, sampleRate }) => `${speakers.join(" ")} ${sampleRate}`)).toEqual(
      ["FL FR 48000", "FL FR FC LFE SL SR 48000", "FL FR 48000", "FC 32000"].flatMap((text) => Array(10).fill(text)),
    );
    expect(blocks[10].mixLevels).toEqual({ centre: 0.5, surround: expect.closeTo(0.841, 3) });
    expect(blocks[10].mixHints).toEqual({ prefersMatrixed: false, matrixed: { centre: 1, surround: 0.5 } });
    expect(blocks[39].time).toBeCloseTo(10 + 30 * 0.032 + 9 * 0.048);
  });

  it.each(["line", "rf"] as const)("sets the dialogue level of E-AC-3 in %s mode as it does for AC-3", async (mode) => {
    const encoded = (codec: string) => ffmpeg(tones("stereo", 2), `-dialnorm -24 -b:a 640k -f ${codec} -`);
    const [enhanced, plain] = [
      await decodeSound("eac3", encoded("eac3"), mode),
      await decodeSound("ac3", encoded("ac3"), mode),
    ];
    expect(snrDb(flat(enhanced, 0), flat(plain, 0))).toBeGreaterThan(50);
    expect(Math.max(...enhanced[5].planes[0])).toBeCloseTo(0.2 * 2 ** ({ line: -7, rf: 4 }[mode] / 6), 2);
  });

  it("puts silence in the place of a damaged frame", async () => {
    const stream = ffmpeg(tones("stereo", 2), "-b:a 96k -frames:a 10 -f eac3 -");
    stream[4.5 * (stream.length / 10)] ^= 1;
    const blocks = await decodeSound("eac3", stream);
    expect(blocks.map(({ damaged, planes }) => [damaged, planes[0].length, planes[0].some(Boolean)])).toEqual(
      upTo(10).map((index) => [index === 4, 1536, index !== 4]),
    );
  });
});

describe("a decoder that fails", () => {
  const stream = () =>
    chunksOf(
      inChunks(
        ffmpeg(counting(110), "-c:v libx264 -x264-params keyint=23:scenecut=0:open-gop=1:b-adapt=0 -f h264 -"),
        100,
      ),
    );

  it.each([
    ["SIGKILL", "FFmpeg was ended by SIGKILL"],
    ["SIGSTOP", "FFmpeg has hung"],
  ])("is replaced after %s, and no picture is lost or repeated", async (signal, cause) => {
    const port = access({ patience: { quietMs: 500, hungMs: 4000 } });
    const { outputs } = await runJob(startVideoJob(false, port), "h264", [...stream(), "end"], (count) => {
      if (count === 66) for (const pid of children()) process.kill(pid, signal);
    });
    expect(outputs.map(numberOf)).toEqual(upTo(110));
    expect(port.warnings).toEqual([`a decoder failed and is started again: ${cause}`]);
    await expect.poll(children).toEqual([]);
  });

  it("falls back from a hardware decoder that is not there", async () => {
    const { outputs } = await decodeVideo("h264", stream(), access({ hardware: { h264: "h264_absent" } }));
    expect(outputs.map(numberOf)).toEqual(upTo(110));
  });
});

describe("the whole box", () => {
  const play = (bytes: Uint8Array, port = access({ pace: "replay" })) =>
    startTestBox({ sources: [memorySource(bytes)], decoders: decoderJobs(false, port), osd: false });

  it("plays a one-segment service that has no PAT, with sound, though its decoders are killed", async () => {
    const tv = await play(readFileSync(corpusPath("isdb-uy-oneseg.m2t")));
    await tv.run(6);
    expect(children()).toHaveLength(2);
    for (const pid of children()) process.kill(pid, "SIGKILL");
    await tv.run(5);
    expect(tv.box.status).toMatchObject({ video: { lines: 180 }, audio: { channels: 2 } });
    expect(Math.abs(tv.pictures(4, 10).length - 180)).toBeLessThanOrEqual(1);
    expect(tv.soundGaps(4, 10)).toBeLessThan(1e-6);
    expect(Math.max(...tv.sounds(7, 10).map(({ peak }) => peak))).toBeGreaterThan(300);
    await tv.box.stop();
    await expect.poll(children).toEqual([]);
  });

  it("names the missing codec, and plays the sound, without FFmpeg", async () => {
    const tv = await play(readFileSync(corpusPath("isdb-uy-oneseg.m2t")), access({ program: scratch("absent") }));
    await tv.run(6);
    expect(tv.box.status.video.problem).toBe("H.264 video needs FFmpeg, which is not installed");
    expect([tv.box.status.audio.problem, tv.sounds(4, 6).length > 40]).toEqual([undefined, true]);
  });

  it.each([
    ["H.264", "-c:v libx264 -qp 4 -bf 3 -g 25"],
    ["HEVC", `${X265}:qp=4`],
  ])("shows the very frame of %s that belongs to the moment", async (_, encoder) => {
    ffmpeg(counting(100, "128x72"), encoder, "-f mpegts", [scratch("count.m2t")]);
    const greys = [];
    for (const at of ["0.42", "2.02", "3.9"]) {
      rooftop(["snapshot", scratch("count.m2t"), "--at", at, "--no-osd", "--size", "128x72", "-o", scratch("at.png")]);
      greys.push((await readPng(scratch("at.png"))).pixel(64, 36)[1]);
    }
    expect(greys.map((grey) => Math.round((grey * 219) / 255 / 2))).toEqual([10, 50, 97]);
  });
});
