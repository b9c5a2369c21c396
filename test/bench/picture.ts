// From a decoded picture to the screen: how good the deinterlacer is, and what the whole path costs.
import { readFileSync, writeFileSync } from "node:fs";
import { FileClock } from "../../hal/file/clock.ts";
import { FileSource } from "../../hal/file/source.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { psnrDb } from "../support/measure.ts";
import { deinterlace, interlace } from "../support/pictures.ts";
import { inChunks } from "../support/transport.ts";
import { benchBox } from "./box.ts";
import { HD_VIDEO, makeInputs } from "./decoders.ts";
import type { Benchmark } from "./measure.ts";

const [WIDTH, HEIGHT, FIELDS] = [1280, 720, 100];
const SIZE = `${WIDTH}x${HEIGHT}`;
const RAW = `-f rawvideo -pix_fmt yuv420p`;

/** Progressive originals at the field rate. */
const originals = () => ({
  "a broadcast": ["-ss 1 -i", [corpusPath("atsc-720p-ac3.m2t")]],
  "a diagonal pan over it": ["-ss 2 -i", [corpusPath("atsc-720p-ac3.m2t")], `-vf scroll=h=0.002:v=0.002`],
  "moving shapes": [`-f lavfi -i testsrc2=${SIZE}:r=60`],
  "a zoom into fine detail": [`-f lavfi -i mandelbrot=${SIZE}:r=60`],
  "film in 3:2": [`-f lavfi -i testsrc2=${SIZE}:r=24 -vf fps=60`],
});

export const deinterlacing: Benchmark = function* (scratch) {
  const framesIn = (file: string) => inChunks(new Uint8Array(readFileSync(file)), 1.5 * WIDTH * HEIGHT);
  // The first and last fields lack a neighbour.
  const luma = (frames: Uint8Array[]) =>
    Buffer.concat(frames.slice(2, -2).map((frame) => frame.subarray(0, WIDTH * HEIGHT)));
  for (const [name, input] of Object.entries(originals())) {
    const [original, woven, peer] = ["original", "woven", "peer"].map((part) => scratch(`${part}.yuv`));
    ffmpeg(...input, `-frames:v ${FIELDS} ${RAW}`, [original]);
    const moments = framesIn(original);
    const pictures = interlace(moments, WIDTH, HEIGHT);
    writeFileSync(woven, Buffer.concat(pictures.flatMap(({ planes }) => planes.map(({ data }) => data))));
    ffmpeg(`${RAW} -s ${SIZE} -i`, [woven], `-vf yadif=send_field:tff ${RAW}`, [peer]);
    const [ours, theirs] = [deinterlace(pictures), framesIn(peer)].map((frames) => psnrDb(luma(frames), luma(moments)));
    yield {
      work: `Deinterlacing ${name}`,
      against: "yadif, in dB more",
      ratio: ours - theirs,
      wanted: "≥ −1",
      detail: `${ours.toFixed(1)} and ${theirs.toFixed(1)} dB`,
    };
  }
};

/** The whole box on the file clock and one thread, with every field drawn. */
export const display: Benchmark = async function* (scratch) {
  const source = new FileSource(makeInputs(scratch("hd"), HD_VIDEO, 40).long);
  for (const kind of ["layered", "flat"]) {
    const clock = new FileClock();
    const { box, pictures } = await benchBox(source, { clock, kind });
    await box.start();
    await clock.runUntil(5);
    const [before, shown, seconds] = [process.cpuUsage(), pictures.length, 30];
    await clock.runUntil(5 + seconds);
    const { user, system } = process.cpuUsage(before);
    await box.stop();
    yield {
      work: `1080i to 1280x720, ${kind === "flat" ? "as RGBA" : "on a video plane"}`,
      against: "one core",
      ratio: (user + system) / 1e6 / seconds,
      wanted: "under 1",
      detail: `${((pictures.length - shown) / seconds).toFixed(2)} fields a second`,
    };
  }
};
