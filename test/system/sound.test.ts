import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { AUDIO_FRAMINGS, createAudioDecoder } from "../../firmware/runtime/audio/codecs.ts";
import { fitsBurst, packBurst } from "../../firmware/runtime/audio/iec61937.ts";
import { startAudioJob } from "../../firmware/runtime/playback/audio-job.ts";
import { decoderJobs } from "../../firmware/runtime/playback/decoder-jobs.ts";
import { FfmpegDecoders } from "../../hal/ffmpeg/decoders.ts";
import { parseWav, rooftop } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { splitFrames } from "../support/decode-frames.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { amplitude, decibels, deinterleave, longestSilence, measureMatrix } from "../support/hearing.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startSoundRig } from "../support/sound-rig.ts";
import { startTestBox } from "../support/test-box.ts";
import { memorySource } from "../support/transport.ts";

const scratch = scratchFolder();
const framesOf = (codec: string, stream: Uint8Array) =>
  splitFrames(AUDIO_FRAMINGS.find((each) => each.codec === codec).framing, stream);

describe("IEC 61937 bursts", () => {
  it.each([
    ["ac3", "ac3", "audio/ac3-5.1-channel-id.ac3"],
    ["aac-adts", "aac", "audio/aac-adts-music.aac"],
    ["mpeg-audio", "mp3", "mpeg-audio/l2-fl16.bit"],
    ["mpeg-audio", "mp3", "mpeg-audio/l1-fl4.bit"],
  ])("of %s are those of FFmpeg's muxer, and its demuxer gives the frames back (%s, %s)", (codec, format, name) => {
    const stream = Buffer.concat(framesOf(codec, readFileSync(corpusPath(name))).slice(0, 40));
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
    const frames = framesOf(codec, stream).map((frame) => Buffer.concat([frame, new Uint8Array(frame.length % 2)]));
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

describe("the player with FFmpeg at the decoder port", () => {
  const access = () => ({ port: new FfmpegDecoders({ pace: "replay" }), warn: (text: string) => expect.fail(text) });

  it.each([
    ["ac3", "-dialnorm -23 -f ac3", 1536],
    ["eac3", "-dialnorm -23 -f eac3", 1536],
    ["aac-adts", "-b:a 192k -f adts", 1024],
    ["mpeg-audio", "-b:a 192k -f mp2", 1152],
  ])("plays a tone at −23 dBFS in %s at −31, by day and by night", async (codec, options, samples) => {
    const tone = `aevalsrc=${10 ** (-23 / 20)}*sin(2*PI*1000*t):c=stereo:s=48000:d=3.1`;
    const frames = framesOf(codec, ffmpeg("-f lavfi", ["-i", tone], `${options} -`));
    const stream = { pid: 0x101, codec };
    const rig = startSoundRig([stream], { audioJob: () => startAudioJob(false, access()) });
    rig.send(stream, (index) => frames[index], 1, 4, { samples });
    await rig.runUntil(2);
    rig.choose({ loudness: "rf" });
    await rig.runUntil(4);
    const levels = [1.5, 3].map((from) => decibels(amplitude(rig.heard(from, from + 0.3)[0], 1000)));
    expect(levels).toEqual([expect.closeTo(-31, 0.5), expect.closeTo(-31, 0.5)]);
    expect(longestSilence(rig.heard(1.2, 3.5))).toBeLessThan(0.002);
  });

  it.each([
    ["dvb-uk-bbcnews.m2t", 4352, 4],
    ["atsc-720p-ac3.m2t", 1, 4],
    ["dvb-fr-r6-si.m2t", 1537, 8],
    ["isdb-uy-oneseg.m2t", 32984, 12],
  ])("plays the sound of %s without a break", async (name, serviceId, seconds) => {
    const tv = await startTestBox({
      sources: [memorySource(readFileSync(corpusPath(name)))],
      channel: { multiplex: 0, serviceId },
      decoders: decoderJobs(false, access()),
    });
    await tv.run(seconds + 3);
    const [{ at }] = tv.sounds();
    expect(tv.sounds().at(-1).end - at).toBeGreaterThan(seconds);
    expect(tv.soundGaps(at, at + seconds)).toBeLessThan(1e-6);
    expect(Math.max(...tv.sounds().map(({ peak }) => peak))).toBeGreaterThan(1000);
  });

  it("offers the three tracks of a French service", async () => {
    const tv = await startTestBox({
      sources: [memorySource(readFileSync(corpusPath("dvb-fr-r6-si.m2t")))],
      channel: { multiplex: 0, serviceId: 1537 },
      decoders: decoderJobs(false, access()),
    });
    await tv.run(2);
    const tracks = tv.box.player.soundOffer.tracks.map(({ role, language }) => `${role} ${language}`);
    expect(tracks).toEqual(["main fra", "main qaa", "description fra"]);
  });
});
