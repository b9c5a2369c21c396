import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Mpeg2Decoder } from "../../../firmware/runtime/video/mpeg2-decoder.ts";
import { decodeAll, drain, type Frame } from "../../support/mpeg2-decode.ts";
import { Mpeg2Writer } from "../../support/mpeg2-writer.ts";

const PERIOD = 0.04;
const types = (frames: Frame[]) => frames.map((frame) => frame.codingType).join("");
const ticks = (frames: Frame[]) => frames.map(({ time }) => (time === undefined ? time : Math.round(time / PERIOD)));
const start = (options = {}) => new Mpeg2Writer().sequence(options).group();

/** Queues pictures such as "I2@102 B0", where "@" gives a time in frame periods. Each I-picture starts a group. */
function queued(script: string) {
  const [writer, decoder] = [new Mpeg2Writer(), new Mpeg2Decoder()];
  for (const [name, tick] of script.split(" ").map((word) => word.split("@"))) {
    if (name.startsWith("I")) writer.sequence().group();
    decoder.push(writer.pictures(name).take(), tick ? Number(tick) * PERIOD : undefined);
  }
  decoder.end();
  return decoder;
}

describe("the order of pictures", () => {
  it("is display order", () => {
    expect(types(decodeAll(start().pictures("I0 P3 B1 B2 P5 B4").take()))).toBe("IBBPBP");
  });

  it("lets an anchor out as soon as the header of the next one has come", () => {
    const [writer, decoder] = [start().pictures("I0"), new Mpeg2Decoder()];
    decoder.push(writer.take());
    expect(drain(decoder)).toEqual([]);
    decoder.push(writer.pictures("P1").take().subarray(0, 13));
    expect(types(drain(decoder))).toBe("I");
  });

  it("does not predict a new stream from the one that ended before it", () => {
    const [writer, decoder] = [start(), new Mpeg2Decoder()];
    decoder.push(writer.pictures("I0 P1").take());
    decoder.end();
    decoder.push(writer.pictures("P2 P3").sequence().group().pictures("I0").take());
    decoder.end();
    expect(decoder.queuedBytes).toBeGreaterThan(0);
    expect(types(drain(decoder))).toBe("IPI");
    expect(decoder.queuedBytes).toBe(0);
  });

  it("shows a still picture at its end code, with nothing after it", () => {
    const decoder = new Mpeg2Decoder();
    for (let still = 0; still < 2; still++) {
      decoder.push(start().pictures("I0").end().take());
      expect(types(drain(decoder))).toBe("I");
    }
  });

  it("holds nothing back under low delay", () => {
    const decoder = new Mpeg2Decoder();
    decoder.push(start({ lowDelay: true }).pictures("I0 P1").take());
    decoder.push(Uint8Array.of(0, 0, 1, 0));
    expect(types(drain(decoder))).toBe("IP");
  });

  it("reorders from the first B-picture on in a stream that wrongly claims low delay", () => {
    const frames = decodeAll(start({ lowDelay: true }).pictures("I0 P2 B1 P4 B3 P6 B5").take());
    expect(types(frames).slice(3)).toBe("BPBP");
  });

  it("starts in mid-stream at the first I-picture after a sequence header, without its leading B-pictures", () => {
    const [writer, decoder] = [start(), new Mpeg2Decoder()];
    writer.take();
    const stream = writer.pictures("P3 P6 B4 B5").sequence().group().pictures("I2 B0 B1 P4 B3").take();
    expect(types(decodeAll(stream.subarray(20), decoder))).toBe("IBP");
    expect(decoder.counters).toEqual({ frames: 3, damagedFrames: 0, undecodableFrames: 5, droppedFrames: 0 });
  });

  it("decodes the leading B-pictures of a closed group", () => {
    const writer = new Mpeg2Writer().sequence().group({ closed: true }).pictures("I2");
    expect(types(decodeAll(writer.pictures("B0 B1", { backwardOnly: true }).take()))).toBe("BBI");
  });

  it("passes over the leading B-pictures after a broken link", () => {
    const writer = start().pictures("I0 P1").group({ brokenLink: true }).pictures("I2 B0 B1 P4 B3");
    expect(types(decodeAll(writer.take()))).toBe("IPIBP");
  });

  it("enters a stream without I-pictures at a sequence header", () => {
    const frames = decodeAll(new Mpeg2Writer().sequence().pictures("P0 P1").take());
    expect(frames.map((frame) => frame.damaged)).toEqual([true, false]);
  });

  it("follows changes of size as if each sequence stood alone, in the same memory", () => {
    const parts = [
      [64, 64],
      [176, 32],
      [16, 96],
    ].map(([width, height]) => start({ width, height }).pictures("I1 B0 P3 B2").take());
    expect(decodeAll(Buffer.concat(parts))).toEqual(parts.flatMap((part) => decodeAll(part)));

    const decoder = new Mpeg2Decoder();
    decoder.push(Buffer.concat([...parts, ...parts]));
    const memories = new Set<ArrayBufferLike>();
    for (let picture; (picture = decoder.next());) memories.add(picture.planes[0].data.buffer);
    expect(memories.size).toBe(1);
  });

  it("does not depend on how the stream is cut", () => {
    const writer = start({ width: 32, height: 32 }).userData([1, 2]).pictures("I0 P2 B1");
    writer.picture("P", 3, { structure: "top" }).picture("P", 3, { structure: "bottom" }).end();
    const stream = writer.sequence({ mpeg1: true, width: 32, height: 16 }).group().pictures("I0 P1").take();
    const whole = decodeAll(stream);
    expect(types(whole)).toBe("IBPPIP");
    const check = (sizes: number[]) => {
      const decoder = new Mpeg2Decoder();
      const frames: Frame[] = [];
      for (let at = 0, turn = 0; at < stream.length; turn++) {
        decoder.push(stream.subarray(at, (at += sizes[turn % sizes.length])));
        frames.push(...drain(decoder));
      }
      expect([...frames, ...decodeAll(new Uint8Array(), decoder)]).toEqual(whole);
    };
    fc.assert(fc.property(fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }), check), {
      numRuns: 20,
      examples: [[[1]]],
    });
  });
});

describe("times", () => {
  it.each([
    ["go through reordering", "I0@10 P3@16 B1@12 B2@14", [10, 12, 14, 16]],
    ["follow on in display order", "I0@10 P3 B1 B2 P4", [10, 11, 12, 13, 14]],
    ["are undefined until one is given", "I0 P1 P2@7 P3", [undefined, undefined, 7, 8]],
    ["jump both ways at splices", "I0@100 P1 I0@5 P1 I0@900 P1", [100, 101, 5, 6, 900, 901]],
    ["pass from B-pictures that cannot be decoded to their anchor", "I2 B0@20 B1 P3", [22, 23]],
    ["are counted back from an anchor to the B-pictures before it", "I0 P3@13 B1 B2", [undefined, 11, 12, 13]],
  ])("%s", (_, script, expected) => {
    expect(ticks(drain(queued(script)))).toEqual(expected);
  });

  it.each([
    [0, [undefined, 50, 51]],
    [1, [undefined, undefined, 50]],
    [3, [undefined, undefined, 50]],
  ])("belong to the first picture that starts in their chunk, cut %i bytes into a start code", (cut, expected) => {
    const [writer, decoder] = [start().pictures("I0"), new Mpeg2Decoder()];
    const first = writer.take();
    const stream = Buffer.concat([first, writer.pictures("P1 P2").take()]);
    decoder.push(stream.subarray(0, first.length + cut));
    decoder.push(stream.subarray(first.length + cut), 50 * PERIOD);
    decoder.end();
    expect(ticks(drain(decoder))).toEqual(expected);
  });

  it("are taken from the second field if the first has none", () => {
    const [writer, decoder] = [start(), new Mpeg2Decoder()];
    decoder.push(writer.picture("I", 0, { structure: "top" }).take());
    decoder.push(writer.picture("I", 0, { structure: "bottom" }).take(), 1.02);
    decoder.end();
    expect(decoder.next()?.time).toBeCloseTo(1);
  });
});

describe("late pictures", () => {
  const THREE_GROUPS = "I0@0 P3@3 B1@1 B2@2 I2@6 B0@4 B1@5 P5@9 B3@7 B4@8 I2@12 B0@10 B1@11 P5@15 B3@13 B4@14";

  it.each([
    ["B-pictures are dropped, and anchors decoded", 4.5, [0, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]],
    ["everything is dropped up to an I-picture that is due", 7.5, [6, 8, 9, 10, 11, 12, 13, 14, 15]],
    ["the last I-picture that is due is the one skipped to", 99, [12, 15]],
  ])("%s", (_, lateTick, expected) => {
    const all = drain(queued(THREE_GROUPS));
    for (const script of [THREE_GROUPS, THREE_GROUPS.replaceAll(/@[1-9]\d*/g, "")]) {
      const decoder = queued(script);
      const frames = drain(decoder, lateTick * PERIOD);
      expect(ticks(frames)).toEqual(expected);
      expect(frames.map((frame) => frame.samples)).toEqual(expected.map((tick) => all[tick].samples));
      expect(decoder.counters).toMatchObject({ droppedFrames: 16 - expected.length, undecodableFrames: 0 });
    }
  });

  it("are not mistaken for those after a jump backwards", () => {
    const decoder = queued("I0@100 P1@101 I0@5 P1@6 I0@7");
    expect(ticks(drain(decoder, 100.5 * PERIOD)).slice(0, 3)).toEqual([100, 101, 5]);
  });
});
