import { HD_VIDEO, makeInputs, peer, times } from "./decoders.ts";
import { race, rooftopCommand, type Benchmark } from "./measure.ts";

const SECONDS = 1200;
const SERVICES = [0, 1, 2, 3];
/** Four services of 480 lines with AC-3, in the 19.39 Mbit/s of an ATSC channel. */
const FOUR_SERVICES = [
  "-f lavfi -i testsrc2=720x480:r=30000/1001,noise=alls=7:allf=t -f lavfi -i anoisesrc=r=48000:s=1",
  ...SERVICES.map(() => "-map 0 -map 1"),
  "-c:v mpeg2video -b:v 4M -minrate 4M -maxrate 4M -bufsize 1.8M -c:a ac3",
].join(" ");
const PROGRAMS = SERVICES.map((index) => `-program program_num=${index + 1}:st=${2 * index}:st=${2 * index + 1}`);

export const recording: Benchmark = function* (scratch) {
  for (const [work, inputs] of [
    ["Recording that 1080i service", makeInputs(scratch("long"), HD_VIDEO, SECONDS)],
    [
      "Recording one service of four",
      makeInputs(scratch("four"), FOUR_SERVICES, SECONDS, `${PROGRAMS.join(" ")} -muxrate 19392658`),
    ],
  ] as const) {
    const [ours, theirs] = race(inputs, [
      (input) => rooftopCommand("record", input, "--service", "1", "-o", "/dev/null"),
      peer("-y -threads 1", "-map 0:p:1 -c copy -f mpegts /dev/null"),
    ]);
    yield {
      work,
      against: "ffmpeg -c copy's speed",
      ratio: theirs / ours,
      wanted: "≥ 3",
      detail: times(SECONDS, ours, theirs),
    };
  }
};
