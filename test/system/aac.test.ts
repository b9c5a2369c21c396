import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ADTS_FRAMING, AdtsCodec, LatmCodec } from "../../firmware/runtime/audio/aac.ts";
import { corpusPath } from "../support/corpus.ts";
import { decodeFrames, ffmpegPcm, splitFrames } from "../support/decode-frames.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { snrDb } from "../support/measure.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const MUSIC = corpusPath("audio/aac-adts-music.aac");
const WRAPPINGS = [
  { muxer: "adts", demuxer: "aac", Codec: AdtsCodec },
  { muxer: "latm", demuxer: "loas", Codec: LatmCodec },
];

describe("AAC from the corpus", () => {
  it("matches FFmpeg on music", () => {
    const { pcm, counters } = decodeFrames(new AdtsCodec(), readFileSync(MUSIC));
    expect(counters).toEqual({ frames: 1387, damagedFrames: 0, skippedBytes: 0 });
    expect(snrDb(pcm, ffmpegPcm("-f aac", MUSIC))).toBeGreaterThan(120);
  });

  it.each([
    { file: "h264-cc-608-708.m2t", Codec: AdtsCodec, frames: 675 },
    { file: "isdb-uy-oneseg.m2t", Codec: LatmCodec, frames: 507 },
    { file: "isdb-oneseg-mtv.m2t", Codec: LatmCodec, frames: 109 },
  ])("decodes the core of the HE-AAC in $file", ({ file, Codec, frames }) => {
    const codec = new Codec();
    const { blocks, counters } = decodeFrames(codec, ffmpeg(["-i", corpusPath(file)], "-map 0:a:0 -c copy -f data -"));
    expect(codec.hasSbr).toBe(true);
    expect(counters.damagedFrames).toBe(0);
    expect(counters.frames).toBeGreaterThanOrEqual(frames);
    expect(new Set(blocks.map(({ sampleRate }) => sampleRate))).toEqual(new Set([24000]));
  });
});

describe.each(WRAPPINGS)("AAC that FFmpeg encodes as $muxer", ({ muxer, demuxer, Codec }) => {
  function encodeAndCompare(source: string | string[], options: string) {
    const path = scratch(muxer);
    ffmpeg(source, `-c:a aac ${options} -f ${muxer}`, [path]);
    const { pcm, blocks } = decodeFrames(new Codec(), readFileSync(path));
    expect(snrDb(pcm, ffmpegPcm(`-f ${demuxer}`, path))).toBeGreaterThan(100);
    return blocks;
  }

  // Noise with sharp attacks, which fills every band of both long and short windows.
  const BURSTS = "(random(0)-0.5)*(0.05+exp(-200*mod(t*s/48000,0.17)))";
  it.each([96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350])(
    "matches at %i Hz",
    (rate) => {
      const source = ["-f", "lavfi", "-i", `aevalsrc='${BURSTS}':s=${rate}:d=${24000 / rate}`];
      const blocks = encodeAndCompare(source, `-aac_coder fast -b:a ${3 * rate} -cutoff ${rate / 2}`);
      expect(blocks[0].sampleRate).toBe(rate);
    },
  );

  it.each([
    "-b:a 48k",
    "-b:a 64k -aac_ms 1 -aac_pns 0",
    "-b:a 32k -aac_is 1 -aac_ms 0 -aac_tns 0",
    "-b:a 500k -aac_coder fast",
  ])("matches on music with %s", (options) => {
    encodeAndCompare(["-ss", "10", "-t", "1.5", "-i", MUSIC], options);
  });

  const LAYOUTS = [
    ["mono", "FC"],
    ["stereo", "FL FR"],
    ["2.1", "FL FR LFE"],
    ["3.0", "FL FR FC"],
    ["3.0(back)", "FL FR BC"],
    ["3.1", "FL FR FC LFE"],
    ["4.0", "FL FR FC BC"],
    ["quad", "FL FR BL BR"],
    ["quad(side)", "FL FR SL SR"],
    ["4.1", "FL FR FC LFE BC"],
    ["5.0", "FL FR FC BL BR"],
    ["5.0(side)", "FL FR FC SL SR"],
    ["5.1", "FL FR FC LFE BL BR"],
    ["5.1(side)", "FL FR FC LFE BL BR"],
  ];
  const toneHz = (channel: number) => 30 + 15 * channel;

  function strongestTone(samples: number[], count: number) {
    const strengths = Array.from({ length: count }, (_, channel) => {
      const step = (2 * Math.PI * toneHz(channel)) / 48000;
      const along = (wave: (angle: number) => number) =>
        samples.reduce((sum, value, n) => sum + value * wave(step * n), 0);
      return Math.hypot(along(Math.cos), along(Math.sin));
    });
    return strengths.indexOf(Math.max(...strengths));
  }

  it.each(LAYOUTS)("puts the tone of each %s channel in its place", (layout, names) => {
    const speakers = names.split(" ");
    const tones = speakers.map((_, channel) => `0.3*sin(2*PI*${toneHz(channel)}*t)`).join("|");
    const blocks = encodeAndCompare(
      ["-f", "lavfi", "-i", `aevalsrc='${tones}':c=${layout}:s=48000:d=0.3`],
      "-aac_coder fast",
    );
    expect(blocks.at(-1)?.speakers).toEqual(speakers);
    const heard = speakers.map((_, plane) =>
      strongestTone(
        blocks.flatMap(({ planes }) => [...planes[plane]]),
        speakers.length,
      ),
    );
    expect(heard).toEqual(speakers.map((_, channel) => channel));
  });

  it.each([
    ["-ac 8", "AAC with more than 5.1 channels"],
    ["-profile:a aac_main", "AAC Main"],
  ])("names what it cannot decode: %s", (options, reason) => {
    const stream = ffmpeg(`-f lavfi -i sine=d=0.3 -c:a aac ${options} -f ${muxer} -`);
    expect(decodeFrames(new Codec(), stream)).toMatchObject({ unsupported: reason, blocks: [] });
  });
});

it("plays FFmpeg's 5.1(side) when it joins after the only programme configuration", () => {
  const stream = ffmpeg("-f lavfi -i sine=d=0.3 -af aformat=channel_layouts=5.1(side) -c:a aac -f adts -");
  const { blocks, counters } = decodeFrames(new AdtsCodec(), Buffer.concat(splitFrames(ADTS_FRAMING, stream).slice(2)));
  expect(counters.damagedFrames).toBe(0);
  expect(blocks[0].speakers).toEqual(["FL", "FR", "FC", "LFE", "BL", "BR"]);
});
