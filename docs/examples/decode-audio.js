// Decodes the first sound of a transport stream, and prints the peak of each loudspeaker.
// The test station's service 1 has AC-3, 2 has MPEG audio, and 3 has AAC.
//   rooftop record station: --service 3 --duration 2 -o classic.m2t
//   node decode-audio.js classic.m2t
import { createReadStream } from "node:fs";
import { AudioDecoder, Demultiplexer } from "rooftop";

const demultiplexer = new Demultiplexer();

async function* payloads() {
  for await (const bytes of createReadStream(process.argv[2] ?? "classic.m2t")) yield* demultiplexer.push(bytes);
  yield* demultiplexer.end();
}

async function* frames() {
  let track;
  for await (const payload of payloads()) {
    const { pid, codec } = payload.stream;
    if (AudioDecoder.supports(codec)) track ??= { pid, decoder: new AudioDecoder(codec) };
    if (pid === track?.pid) yield* track.decoder.push(payload);
  }
  if (!track) throw new Error("there is no MPEG audio, AAC or AC-3");
  yield* track.decoder.end();
}

/** @type {Map<import("rooftop").Speaker, number>} */
const peaks = new Map();
for await (const { speakers, channels } of frames()) {
  speakers.forEach((speaker, index) => {
    const peak = channels[index]?.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0) ?? 0;
    peaks.set(speaker, Math.max(peak, peaks.get(speaker) ?? 0));
  });
}
for (const [speaker, peak] of peaks) console.log(`${speaker}: ${(20 * Math.log10(peak)).toFixed(1)} dBFS`);
