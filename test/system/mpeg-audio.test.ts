import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { MpegAudioCodec } from "../../firmware/runtime/audio/mpeg-audio.ts";
import { corpusPath } from "../support/corpus.ts";
import { decodeFrames, ffmpegPcm } from "../support/decode-frames.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { LAYER1_MODES, layer1Frames } from "../support/layer1-writer.ts";
import { largestDifference, snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const NOISE = "-f lavfi -i anoisesrc=d=0.5:c=pink:a=0.5:seed=1[a];anoisesrc=d=0.5:a=0.1:seed=2[b];[a][b]amerge";

function expectSameAsFfmpeg(stream: Uint8Array, decoder: string) {
  writeFileSync(scratch("stream"), stream);
  const { pcm, counters } = decodeFrames(new MpegAudioCodec(), stream);
  expect(counters).toMatchObject({ damagedFrames: 0, skippedBytes: 0 });
  expect(snrDb(pcm, ffmpegPcm(`-f mp3 -c:a ${decoder}`, scratch("stream")))).toBeGreaterThan(90);
}

describe("MPEG audio", () => {
  it.each([
    ["l1-fl1", 49],
    ["l1-fl4", 49],
    ["l2-fl10", 49],
    ["l2-fl11", 49],
    ["l2-fl13", 49],
    ["l2-fl16", 63],
  ])("matches the conformance stream %s within 2 LSB from its first frame", (name, frames) => {
    const { pcm, counters } = decodeFrames(new MpegAudioCodec(), readFileSync(corpusPath(`mpeg-audio/${name}.bit`)));
    const expected = new Int16Array(Uint8Array.from(readFileSync(corpusPath(`mpeg-audio/${name}.pcm`))).buffer);
    expect(counters).toEqual({ frames, damagedFrames: 0, skippedBytes: 0 });
    expect(
      largestDifference(
        pcm.map((sample) => sample * 32768),
        expected.subarray(0, pcm.length),
      ),
    ).toBeLessThanOrEqual(2);
  });

  it.each([
    "mp2 -ar 48000 -b:a 384k",
    "mp2 -ar 44100 -b:a 256k",
    "mp2 -ar 44100 -b:a 160k",
    "mp2 -ar 48000 -b:a 96k",
    "mp2 -ar 32000 -b:a 48k -ac 1",
    "mp2 -ar 32000 -b:a 192k -ac 1",
    "mp2 -ar 22050 -b:a 160k",
    "mp2 -ar 16000 -b:a 8k -ac 1",
    "libtwolame -ar 48000 -b:a 128k -mode joint_stereo -error_protection 1",
    "libtwolame -ar 44100 -b:a 192k -mode joint_stereo",
    "libtwolame -ar 48000 -b:a 64k -mode joint_stereo -error_protection 1",
    "libtwolame -ar 32000 -b:a 112k -mode dual_channel -error_protection 1",
    "libtwolame -ar 24000 -b:a 64k -mode joint_stereo -error_protection 1",
  ])("agrees with FFmpeg on %s", (encoder) => {
    expectSameAsFfmpeg(ffmpeg(NOISE, `-c:a ${encoder} -f mp2 -`), "mp2float");
  });

  it("agrees with FFmpeg on a DVB broadcast", () => {
    const stream = ffmpeg(["-i", corpusPath("dvb-uk-bbcnews.m2t")], "-map 0:a:0 -c copy -frames:a 200 -f mp2 -");
    expectSameAsFfmpeg(stream, "mp2float");
  });

  it.each([
    [16000, "mono"],
    [22050, "joint"],
    [24000, "dual"],
    [44100, "joint"],
    [48000, "stereo"],
  ] as const)("agrees with FFmpeg on Layer I at %i Hz, %s", (sampleRate, mode) => {
    expectSameAsFfmpeg(Buffer.concat(layer1Frames(sampleRate, LAYER1_MODES[mode], 40)), "mp1float");
  });

  it("frames Layer III and reports it", () => {
    const stream = ffmpeg(NOISE, "-c:a libmp3lame -id3v2_version 0 -f mp3 -");
    expect(decodeFrames(new MpegAudioCodec(), stream)).toMatchObject({
      counters: { frames: 0, skippedBytes: 0 },
      unsupported: "MPEG Layer III sound is not supported",
    });
  });
});
