import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { AUDIO_FRAMINGS, createAudioDecoder } from "../../firmware/runtime/audio/codecs.ts";
import { fitsBurst, packBurst } from "../../firmware/runtime/audio/iec61937.ts";
import { parseWav, rooftop } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { splitFrames } from "../support/decode-frames.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { deinterleave, measureMatrix } from "../support/hearing.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();

describe("IEC 61937 bursts", () => {
  it.each([
    ["ac3", "ac3", "audio/ac3-5.1-channel-id.ac3"],
    ["aac-adts", "aac", "audio/aac-adts-music.aac"],
    ["mpeg-audio", "mp3", "mpeg-audio/l2-fl16.bit"],
    ["mpeg-audio", "mp3", "mpeg-audio/l1-fl4.bit"],
  ])("of %s are those of FFmpeg's muxer, and its demuxer gives the frames back (%s, %s)", (codec, format, name) => {
    const { framing } = AUDIO_FRAMINGS.find((each) => each.codec === codec);
    const stream = Buffer.concat(splitFrames(framing, readFileSync(corpusPath(name))).slice(0, 40));
    const decoder = createAudioDecoder(codec, "off");
    decoder.push(stream);
    decoder.end();
    const bursts = [];
    for (let block = decoder.next(); block; block = decoder.next()) {
      expect(fitsBurst(block, codec)).toBe(true);
      bursts.push(Buffer.from(packBurst(block, codec).buffer));
    }
    writeFileSync(scratch("frames"), stream);
    writeFileSync(scratch("bursts"), Buffer.concat(bursts));

    expect(bursts).toHaveLength(40);
    expect(ffmpeg(`-f ${format}`, ["-i", scratch("frames")], "-c copy -f spdif -").equals(Buffer.concat(bursts))).toBe(
      true,
    );
    const frames = splitFrames(framing, stream).map((frame) =>
      Buffer.concat([frame, new Uint8Array(frame.length % 2)]),
    );
    expect(
      ffmpeg("-f spdif", ["-i", scratch("bursts")], "-map 0 -c copy -f data -").equals(Buffer.concat(frames)),
    ).toBe(true);
  });
});

describe("the downmix of FFmpeg's AC-3", () => {
  const HERTZ = [400, 700, 1100, 60, 1700, 2300];
  const LEVEL = 0.25;
  const source = `aevalsrc=${HERTZ.map((hertz) => `${LEVEL}*sin(2*PI*${hertz}*t)`).join("|")}:c=5.1(side):s=48000:d=1`;
  const levels = "-loro_cmixlev 0.841 -loro_surmixlev 0.595 -ltrt_cmixlev 1.189 -ltrt_surmixlev 0.5";

  // prettier-ignore
  it.each([
    ["stereo", [[1, 0, 0.841, 0, 0.595, 0], [0, 1, 0.841, 0, 0, 0.595]]],
    ["surround", [[1, 0, 1.189, 0, -0.5, -0.5], [0, 1, 1.189, 0, 0.5, 0.5]]],
    ["mono", [[1, 1, 1.682, 0, 0.595, 0.595]]],
  ])("to %s has the levels that the encoder was given", (downmix, rows) => {
    const stream = ffmpeg("-f lavfi", ["-i", source], `${levels} -b:a 448k -f ac3 -`);
    const { samples, channels } = parseWav(rooftop(["decode", "-", "--downmix", downmix, "--audio", "-"], stream).output);
    const sum = rows[0].reduce((total, gain) => total + Math.abs(gain), 0);
    const measured = measureMatrix(deinterleave(samples, channels), HERTZ.map((hertz) => ({ hertz, coded: LEVEL / sum })));
    expect(measured).toEqual(rows.map((row) => row.map((gain) => expect.closeTo(gain, 1.7))));
  });
});
