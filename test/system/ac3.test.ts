import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { AC3_FRAMING, Ac3Codec } from "../../firmware/runtime/audio/ac3.ts";
import type { Loudness } from "../../firmware/runtime/audio/decoder.ts";
import { withoutDither } from "../support/ac3-frames.ts";
import { ac3Frames, type Ac3Recipe } from "../support/ac3-writer.ts";
import { corpusPath } from "../support/corpus.ts";
import { decodeFrames, ffmpegPcm, splitFrames } from "../support/decode-frames.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const FFMPEG_LOUDNESS = {
  off: "-drc_scale 0",
  line: "-drc_scale 1 -target_level -31",
  rf: "-drc_scale 1 -heavy_compr 1 -target_level -20",
};
/** FFmpeg keeps its coefficients in 24 bits, which is what limits the agreement. */
const AGREEMENT_DB = 85;

function decodeBoth(frames: Uint8Array[], loudness: Loudness, ffmpegFrames = frames) {
  writeFileSync(scratch("stream.ac3"), Buffer.concat(ffmpegFrames));
  const ours = decodeFrames(new Ac3Codec(loudness), Buffer.concat(frames));
  expect(ours.counters).toEqual({ frames: frames.length, damagedFrames: 0, skippedBytes: 0 });
  return { ours: ours.pcm, theirs: ffmpegPcm(`-f ac3 ${FFMPEG_LOUDNESS[loudness]}`, scratch("stream.ac3")) };
}

function agreementDb(frames: Uint8Array[], loudness: Loudness = "off") {
  const { ours, theirs } = decodeBoth(frames, loudness);
  return snrDb(ours, theirs);
}

/**
 * For the frame that agrees least. The first is left out, because FFmpeg disturbs its overlap once, at the first
 * block in which only some channels are switched.
 */
function writtenAgreementDb(recipe: Ac3Recipe, count: number, loudness: Loudness = "off") {
  const ffmpegFrames = ac3Frames({ ...recipe, relativeCouplingDeltas: true }, count);
  const { ours, theirs } = decodeBoth(ac3Frames(recipe, count), loudness, ffmpegFrames);
  expect(ours).toHaveLength(theirs.length);
  const frameOf = (pcm: Float32Array, index: number) =>
    pcm.subarray((index * pcm.length) / count, ((index + 1) * pcm.length) / count);
  return Math.min(...ffmpegFrames.map((_, index) => snrDb(frameOf(ours, index), frameOf(theirs, index))).slice(1));
}

function corpusFrames(name: string) {
  const path = corpusPath(name);
  const stream = name.endsWith(".ac3") ? readFileSync(path) : ffmpeg(["-i", path], "-map 0:a -c copy -f ac3 -");
  return splitFrames(AC3_FRAMING, stream.subarray(stream.indexOf("0b77", 0, "hex")));
}

/** A different chord in each channel, over noise that they share. */
function encode(layout: string, channels: number, options: string) {
  const voice = (channel: number) =>
    `0.2*sin(t*${500 + 170 * channel})+0.1*sin(t*${30000 + 5000 * channel})+0.1*random(0)`;
  const voices = Array.from({ length: channels }, (_, channel) => voice(channel)).join("|");
  return ffmpeg(`-f lavfi -i aevalsrc=${voices}:c=${layout}:s=48000:d=0.4`, options, "-");
}

describe.each([
  ["audio/ac3-5.1-channel-id.ac3", 438],
  ["atsc-720p-ac3.m2t", 157],
  ["atsc-480i-cc.m2t", 253],
])("the AC-3 of %s", (name, count) => {
  it.each(["off", "line", "rf"] as const)("agrees with FFmpeg, dither aside, with loudness %s", (loudness) => {
    const frames = corpusFrames(name);
    expect(frames).toHaveLength(count);
    expect(agreementDb(frames.map(withoutDither), loudness)).toBeGreaterThan(AGREEMENT_DB);
  });
});

describe("AC-3", () => {
  it("has 3 dB less dither than FFmpeg, whose scale is 0.707 where ours is 0.5", () => {
    const frames = corpusFrames("atsc-720p-ac3.m2t");
    const dithered = decodeBoth(frames, "off");
    const plain = decodeBoth(frames.map(withoutDither), "off");
    expect(snrDb(dithered.ours, plain.ours) - snrDb(dithered.theirs, plain.theirs)).toBeCloseTo(3, 0);
  });

  it.each([
    ["mono", 1, "-b:a 32k -ar 44100"],
    ["FC+LFE", 2, "-b:a 96k -ar 32000"],
    ["stereo", 2, "-b:a 96k -channel_coupling 1 -cpl_start_band 0"],
    ["stereo", 2, "-b:a 128k -channel_coupling 1 -cpl_start_band 2 -ar 44100"],
    ["stereo", 2, "-b:a 640k -channel_coupling 0 -ar 32000"],
    ["2.1", 3, "-b:a 192k"],
    ["3.0", 3, "-b:a 224k -ar 44100"],
    ["3.1", 4, "-b:a 256k"],
    ["3.0(back)", 3, "-b:a 160k -ar 32000"],
    ["FL+FR+LFE+BC", 4, "-b:a 320k"],
    ["4.0", 4, "-b:a 384k -mixing_level 100 -room_type large"],
    ["4.1", 5, "-b:a 448k -ar 44100"],
    ["quad(side)", 4, "-b:a 512k"],
    ["FL+FR+LFE+SL+SR", 5, "-b:a 576k"],
    ["5.0(side)", 5, "-b:a 256k -ar 32000"],
    ["5.1(side)", 6, "-b:a 384k -dmix_mode loro -loro_cmixlev 0.841 -dsurex_mode on"],
  ])("agrees with FFmpeg on its own %s (%i channels, %s)", (layout, channels, options) => {
    const frames = splitFrames(AC3_FRAMING, encode(layout, channels, `${options} -f ac3`));
    expect(agreementDb(frames.map(withoutDither))).toBeGreaterThan(AGREEMENT_DB);
  });

  it("reads the Lo/Ro levels that FFmpeg writes in the alternate syntax", () => {
    const stream = encode("5.1(side)", 6, "-loro_cmixlev 0.841 -loro_surmixlev 0.5 -ltrt_cmixlev 1.414 -f ac3");
    expect(decodeFrames(new Ac3Codec("off"), stream).blocks[0].mixLevels).toEqual({
      centre: expect.closeTo(0.841, 3),
      surround: 0.5,
    });
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7])("agrees with FFmpeg on random use of every tool in acmod %i", (acmod) => {
    expect(writtenAgreementDb({ acmod, lfeon: acmod % 2 === 1, fscod: acmod % 3 }, 30)).toBeGreaterThan(AGREEMENT_DB);
  });

  // FFmpeg gives each programme of 1+1 the other's dialnorm and compr, so here both have the same.
  it.each([
    ["line", 7, { dialnorm: 24, dynrng: "random", compr: 0x35 }],
    ["line", 0, { dialnorm: 12, dynrng: "random" }],
    ["rf", 2, { dialnorm: 27, dynrng: "random", compr: 0xd7 }],
    ["rf", 0, { dialnorm: 20, compr: 0x1b }],
    ["rf", 3, { dialnorm: 31, dynrng: "random" }],
  ] as const)("agrees with FFmpeg in %s mode on acmod %i with %j", (loudness, acmod, programme) => {
    const programmes = acmod === 0 ? [programme, programme] : [programme];
    expect(writtenAgreementDb({ acmod, lfeon: acmod > 0, programmes }, 10, loudness)).toBeGreaterThan(AGREEMENT_DB);
  });

  it("frames E-AC-3 and reports it", () => {
    const stream = ffmpeg(["-i", corpusPath("atsc-eac3.m2t")], "-map 0:i:0x103 -c copy -frames:a 100 -f eac3 -");
    expect(decodeFrames(new Ac3Codec("off"), stream)).toMatchObject({
      counters: { frames: 0, skippedBytes: 0 },
      unsupported: "E-AC-3 sound is not supported",
    });
  });
});
