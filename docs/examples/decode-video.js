// Decodes the first MPEG-2 video of a transport stream, and saves the luma of its last frame as a picture.
//   rooftop record station: --duration 2 -o hd.m2t
//   node decode-video.js hd.m2t frame.pgm
import { createReadStream, writeFileSync } from "node:fs";
import { Demultiplexer, VideoDecoder } from "rooftop";

const [inputPath = "hd.m2t", outputPath = "frame.pgm"] = process.argv.slice(2);
const demultiplexer = new Demultiplexer();
const decoder = new VideoDecoder("mpeg2");

async function* payloads() {
  for await (const bytes of createReadStream(inputPath)) yield* demultiplexer.push(bytes);
  yield* demultiplexer.end();
}

async function* frames() {
  let pid;
  for await (const payload of payloads()) {
    if (payload.stream.codec === "mpeg2") pid ??= payload.stream.pid;
    if (payload.stream.pid === pid) yield* decoder.push(payload);
  }
  yield* decoder.end();
}

let count = 0;
let last;
for await (last of frames()) count++;
if (!last) throw new Error(decoder.unsupported ?? "there is no MPEG-2 video");

writeFileSync(outputPath, Buffer.concat([Buffer.from(`P5 ${last.width} ${last.height} 255\n`), last.y]));
console.log(`${count} frames of ${last.width}x${last.height}, ${last.scan}`);
