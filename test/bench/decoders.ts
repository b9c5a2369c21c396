import { existsSync } from "node:fs";
import { ffmpeg } from "../support/ffmpeg.ts";
import { cost, race, rooftopCommand, type Benchmark } from "./measure.ts";

const CLIP_SECONDS = 4;
/** Moving shapes with grain, woven from 60 pictures a second. */
export const HD_VIDEO = `-f lavfi -i testsrc2=1920x1080:r=60000/1001,noise=alls=7:allf=t,interlace=lowpass=0
  -c:v mpeg2video -flags +ilme+ildct -top 1 -g 15 -bf 2 -b:v 17M -minrate 17M -maxrate 17M -bufsize 8M`;
export const noise = (channels: number) =>
  `-filter_complex ${Array.from({ length: channels }, (_, index) => `anoisesrc=r=48000:c=pink:a=0.3:s=${index + 1}[${index}n];`).join("")}${Array.from({ length: channels }, (_, index) => `[${index}n]`).join("")}join=${channels}:${channels === 6 ? "5.1" : "stereo"}`;

const SOUNDS = [
  { work: "AC-3 5.1 at 448 kbit/s", encoding: `${noise(6)} -c:a ac3 -b:a 448k`, wanted: "≥ 0.6" },
  { work: "AAC 5.1 at 384 kbit/s", encoding: `${noise(6)} -c:a aac -b:a 384k`, wanted: "≥ 0.6" },
  { work: "Layer II stereo at 256 kbit/s", encoding: `${noise(2)} -c:a mp2 -b:a 256k`, wanted: "" },
];

/** A short transport stream, and the same again with `seconds` more. */
export function makeInputs(path: string, encoding: string, seconds: number, muxing = "") {
  const [short, long] = [`${path}.short.m2t`, `${path}.long.m2t`];
  if (!existsSync(long)) {
    ffmpeg(encoding, `-t ${CLIP_SECONDS} ${muxing} -f mpegts`, [short]);
    ffmpeg(`-stream_loop ${seconds / CLIP_SECONDS} -i`, [short], `-map 0 -c copy ${muxing} -f mpegts`, [long]);
  }
  return { short, long };
}

export const peer = (before: string, after: string) => (input: string) => [
  ...`ffmpeg -nostdin -v error ${before} -i`.split(" "),
  input,
  ...after.split(" "),
];
export const times = (seconds: number, ours: number, theirs: number) =>
  `${(seconds / ours).toFixed(0)} and ${(seconds / theirs).toFixed(0)} times real time`;
const HD_SECONDS = 40;

export const video: Benchmark = function* (scratch) {
  const [ours, theirs, plain] = race(makeInputs(scratch("hd"), HD_VIDEO, HD_SECONDS), [
    (input) => rooftopCommand("decode", input, "--threads", "1", "--video", "/dev/null"),
    peer("-threads 1", "-f null -"),
    peer("-cpuflags 0 -threads 1", "-f null -"),
  ]);
  const work = "MPEG-2 1080i at 17 Mbit/s";
  yield {
    work,
    against: "FFmpeg's speed",
    ratio: theirs / ours,
    wanted: "≥ 0.8",
    detail: times(HD_SECONDS, ours, theirs),
  };
  yield {
    work,
    against: "FFmpeg's, without SIMD",
    ratio: plain / ours,
    wanted: "> 1",
    detail: times(HD_SECONDS, ours, plain),
  };
};

export const audio: Benchmark = function* (scratch) {
  const seconds = 1200;
  for (const [index, { work, encoding, wanted }] of SOUNDS.entries()) {
    const [ours, theirs] = race(makeInputs(scratch(`sound-${index}`), encoding, seconds), [
      (input) => rooftopCommand("decode", input, "--threads", "1", "--audio", "/dev/null"),
      peer("-threads 1", "-y -f s16le /dev/null"),
    ]);
    yield { work, against: "FFmpeg's speed", ratio: theirs / ours, wanted, detail: times(seconds, ours, theirs) };
  }
};

export const memory: Benchmark = function* (scratch) {
  const inputs = [HD_SECONDS, 6 * HD_SECONDS].map(
    (seconds) => makeInputs(scratch(seconds === HD_SECONDS ? "hd" : "hd-longer"), HD_VIDEO, seconds).long,
  );
  const commands = {
    "decode of 1080i": (input: string) => rooftopCommand("decode", input, "--video", "/dev/null"),
    "the whole box on 1080i": (input: string) => rooftopCommand("snapshot", input, "-o", "/dev/null"),
  };
  for (const [name, command] of Object.entries(commands)) {
    const [shorter, longer] = inputs.map((input) => cost(command(input)).megabytes);
    const detail = `${longer.toFixed(0)} and ${shorter.toFixed(0)} MB`;
    yield {
      work: `Peak memory, ${name}`,
      against: "a sixth of the length",
      ratio: longer / shorter,
      wanted: "≈ 1, under 256 MB",
      detail,
    };
  }
};
