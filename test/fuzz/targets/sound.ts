import { deepStrictEqual, ok } from "node:assert";
import { createAudioDecoder } from "../../../firmware/runtime/audio/codecs.ts";
import type { AudioBlock } from "../../../firmware/runtime/audio/decoder.ts";
import { DOWNMIXES } from "../../../firmware/runtime/audio/downmix.ts";
import { FileMix } from "../../../firmware/runtime/audio/file-mix.ts";
import type { Target } from "../harness.ts";
import { damageFrame, SOUND_STREAMS } from "../inputs/media.ts";
import { assertFinite, digestOf } from "../oracles.ts";

function decode(decoder: ReturnType<typeof createAudioDecoder>, pieces: readonly Uint8Array[]) {
  const blocks: AudioBlock[] = [];
  for (const piece of pieces) decoder.push(piece, 0);
  decoder.end();
  for (let output; (output = decoder.next());) {
    const block = "block" in output ? output.block : output;
    blocks.push({ ...block, planes: block.planes.map((plane) => plane.slice()) });
  }
  return blocks;
}

const soundOf = (blocks: readonly AudioBlock[]) => blocks.map(({ planes }) => digestOf(planes));
/** Dither and substituted noise run on from all that came before, so the samples cannot be compared. */
const shapeOf = ({ sampleRate, speakers, damaged }: AudioBlock) => ({ sampleRate, speakers, damaged });

const target = (codec: keyof typeof SOUND_STREAMS): Target => ({
  cases: 40,
  prepare() {
    const streams = SOUND_STREAMS[codec]();
    const expected = streams.map((frames) => decode(createAudioDecoder(codec, "off"), frames).at(-1));
    deepStrictEqual(
      expected.findIndex(({ damaged }) => damaged),
      -1,
      `A clean stream of ${codec} is taken for damaged.`,
    );
    return (chance) => {
      const index = chance.integer(0, streams.length - 1);
      const frames = chance.disturb(streams[index], (frame) => damageFrame(chance, codec, frame));
      const pieces = chance.inPieces(Buffer.concat(frames));
      const loudness = chance.pick(["off", "line", "rf"] as const);
      const decoders = [createAudioDecoder(codec, loudness), createAudioDecoder(codec, loudness)];
      const [blocks, again] = decoders.map((decoder) => decode(decoder, pieces));
      assertFinite(blocks);
      deepStrictEqual(soundOf(blocks), soundOf(again), "The sound depends on what lies outside the kernel's buffers.");

      const mix = new FileMix({ downmix: chance.pick(DOWNMIXES), dualMono: "both", loudness }, () => undefined);
      for (const block of blocks) {
        ok(block.sampleRate >= 7350 && block.sampleRate <= 96_000, `The rate is ${block.sampleRate} Hz.`);
        mix.push(block);
      }
      mix.flush();

      const after = decode(decoders[0], streams[index]).at(-1);
      deepStrictEqual(shapeOf(after), shapeOf(expected[index]), "A clean stream after the damage differs.");
      if (codec === "mpeg-audio") deepStrictEqual(soundOf([after]), soundOf([expected[index]]), "Its samples differ.");
    };
  },
});

export const SOUND_TARGETS: Record<string, Target> = Object.fromEntries(
  Object.keys(SOUND_STREAMS).map((codec: keyof typeof SOUND_STREAMS) => [codec, target(codec)]),
);
