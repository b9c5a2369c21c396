import { describe, expect, it } from "vitest";
import { AdtsCodec, LatmCodec } from "../../../firmware/runtime/audio/aac.ts";
import { randomAac } from "../../support/aac-random.ts";
import { adtsFrame, latmFrame } from "../../support/aac-wrappers.ts";
import { BOOK, dataStream, type Element, fill, programConfig, single } from "../../support/aac-writer.ts";
import { peak } from "../../support/decode-frames.ts";
import { seededRandom } from "../../support/random.ts";
import { energy, plainChannel, soundOf, toneElements } from "./signals.ts";

const MONO = toneElements("S0");
const GOOD = adtsFrame({ configuration: 1 }, MONO);
const CUT_SHORT = GOOD.subarray(0, GOOD.length - 2);

function flipped(frame: Uint8Array, bit: number) {
  const copy = frame.slice();
  copy[bit >> 3] ^= 0x80 >> (bit & 7);
  return copy;
}

describe("the ADTS CRC", () => {
  const random = randomAac(9);
  const programme = [programConfig({ front: ["S0", "C0"] }), dataStream(9, true), ...MONO, random.pair(0, 0), fill(3)];
  const protectedFrame = (...blocks: Element[][]) => adtsFrame({ configuration: 0, crc: true }, ...blocks);
  const COPYRIGHT_BIT = 26;

  it.each([1, 3])("catches a change that the syntax allows, with %i blocks in a frame", (count) => {
    const frame = protectedFrame(...new Array<Element[]>(count).fill(programme));
    const inDataStream = 8 * frame.indexOf(0x5a, 20);
    const codec = new AdtsCodec();
    const frames = [frame, flipped(frame, COPYRIGHT_BIT), frame, flipped(frame, inDataStream), frame];
    expect(frames.map((bytes) => soundOf(codec, bytes).damaged)).toEqual([false, true, false, true, false]);
  });

  it("does not silence an encoder that never gets it right", () => {
    const frame = protectedFrame(programme);
    const wrong = flipped(frame, COPYRIGHT_BIT);
    expect(soundOf(new AdtsCodec(), wrong).damaged).toBe(false);

    const codec = new AdtsCodec();
    soundOf(codec, frame);
    const verdicts = random.times(20, () => soundOf(codec, wrong).damaged);
    expect([verdicts[0], verdicts[19]]).toEqual([true, false]);
  });
});

describe("a damaged AAC frame", () => {
  it.each([
    ["is cut short", CUT_SHORT],
    ["ends early", Uint8Array.of(...GOOD, 0x12, 0x34)],
    ["uses the reserved codebook", adtsFrame({ configuration: 1 }, [single(0, plainChannel([0, 0, 0, 0], 12, 0))])],
    [
      "has an escape beyond 8191",
      adtsFrame({ configuration: 1 }, [single(0, plainChannel([8192, 0, 0, 0], BOOK.escape, 90))]),
    ],
    ["is far too loud", adtsFrame({ configuration: 1 }, [single(0, plainChannel([8000, 0, 0, 0], BOOK.escape, 180))])],
    ["has too many channels", adtsFrame({ configuration: 1 }, toneElements("C0 C1 C2 C3"))],
    ["has a broken header too", adtsFrame({ configuration: 6, rateIndex: 8 }, MONO, MONO).subarray(0, 9)],
  ])("becomes silence in the shape of the stream if it %s", (_, frame) => {
    const codec = new AdtsCodec();
    const [, , second, after] = [GOOD, frame, frame, GOOD].map((bytes) => soundOf(codec, bytes));
    expect(second).toMatchObject({ damaged: true, sampleRate: 48000, speakers: ["FC"] });
    expect([second.planes[0].length, energy(second.planes[0])]).toEqual([1024, 0]);
    expect(after.damaged).toBe(false);
  });

  it("takes its shape from its own header at the start of a stream", () => {
    const block = soundOf(new AdtsCodec(), adtsFrame({ configuration: 5, rateIndex: 4 }, MONO, MONO).subarray(0, 9));
    expect(block).toMatchObject({ damaged: true, sampleRate: 44100, speakers: ["FL", "FR", "FC", "BL", "BR"] });
    expect(block.planes[0]).toHaveLength(2048);
  });

  it("does not change the layout by losing elements, unless they stay away", () => {
    const codec = new AdtsCodec();
    const [whole, part] = ["S0 C0 C1 L0", "S0 C0"].map((names) => adtsFrame({ configuration: 6 }, toneElements(names)));
    const blocks = [whole, part, whole, part, part].map((frame) => soundOf(codec, frame));
    expect(blocks.map(({ speakers }) => speakers.length)).toEqual([6, 6, 6, 6, 3]);
    expect(blocks.map(({ damaged }) => damaged)).toEqual([false, true, false, true, false]);
  });

  it("fades out and in without a click", () => {
    const codec = new AdtsCodec();
    const samples = Float32Array.from(
      [GOOD, GOOD, CUT_SHORT, CUT_SHORT, GOOD, GOOD].flatMap((frame) => [...soundOf(codec, frame).planes[0]]),
    );
    const steps = samples.subarray(1).map((sample, index) => sample - samples[index]);
    // The tone is at line 2, and so turns by 2.5π/1024 in a sample.
    expect(peak(steps)).toBeLessThan(peak(samples) / 50);
  });

  it("is not suspected for zeros after its end", () => {
    const codec = new AdtsCodec();
    expect([GOOD, Uint8Array.of(...GOOD, 0, 0)].map((frame) => soundOf(codec, frame).damaged)).toEqual([false, false]);
  });
});

describe.each([
  { name: "ADTS", Codec: AdtsCodec, wrap: (block: Element[]) => adtsFrame({ configuration: 0 }, block) },
  { name: "LATM", Codec: LatmCodec, wrap: (block: Element[]) => latmFrame({ configuration: 3, version: 1 }, block) },
])("random damage to $name", ({ Codec, wrap }) => {
  it("never throws, gives bounded sound, and leaves the decoder as good as new", () => {
    const random = randomAac(11);
    const { integer, bytes } = seededRandom(12);
    const points = ["before TNS", "after TNS", "independent"] as const;
    const frames = random.times(48, (frame) =>
      wrap([
        random.coupling(frame % 16, frame, points[frame % 3]),
        single(0, random.channel(frame)),
        random.pair(0, frame),
      ]),
    );
    const codec = new Codec();
    let loudest = 0;
    for (let round = 0; round < 6000; round++) {
      let frame = frames[round % frames.length];
      for (let flips = integer(1, 3); flips > 0; flips--)
        frame = flipped(frame, integer(0, round % 2 ? 300 : 8 * frame.length - 1));
      if (round % 10 === 0) frame = Uint8Array.of(...frame.subarray(0, integer(0, 40)), ...bytes(integer(0, 2000)));
      const result = codec.decode(frame);
      if (result.kind === "sound") loudest = Math.max(loudest, ...result.block.planes.map(peak));
    }
    expect(loudest).toBeLessThan(100);

    const clean = wrap(toneElements("S0 C0"));
    const [used, fresh] = [codec, new Codec()].map(
      (decoder) => [clean, clean].map((frame) => soundOf(decoder, frame))[1],
    );
    expect(used).toEqual(fresh);
  });
});
