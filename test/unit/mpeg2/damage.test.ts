import { describe, expect, it } from "vitest";
import { Mpeg2Decoder } from "../../../firmware/runtime/video/mpeg2-decoder.ts";
import { decodeAll, drain, type Frame } from "../../support/mpeg2-decode.ts";
import { Mpeg2Writer } from "../../support/mpeg2-writer.ts";
import { seededRandom } from "../../support/random.ts";
import { startCodePlaces } from "../../support/reference/mpeg2-samples.ts";

const start = (options = {}) => new Mpeg2Writer().sequence(options).group();
const lines = (frame: Frame, first: number, count: number) =>
  frame.samples.subarray(first * frame.width, (first + count) * frame.width);
const placesOf = (stream: Uint8Array, code: number) => startCodePlaces(stream).filter((at) => stream[at + 3] === code);
const samples = (frames: Frame[]) => frames.map((frame) => frame.samples.toString("base64"));

describe("concealment", () => {
  it("takes missing slices from the reference", () => {
    const decoder = new Mpeg2Decoder();
    const whole = start().pictures("I0").take();
    const holed = [whole.subarray(0, placesOf(whole, 2)[0]), whole.subarray(placesOf(whole, 4)[0])];
    const [reference, damaged] = decodeAll(Buffer.concat([whole, ...holed]), decoder);
    expect(damaged.samples).toEqual(reference.samples);
    expect([reference.damaged, damaged.damaged, decoder.counters.damagedFrames]).toEqual([false, true, 1]);
  });

  it("fades between the lines above and below when there is no reference", () => {
    const [frame] = decodeAll(
      start()
        .picture("I", 0, { missingRows: [1] })
        .take(),
    );
    const [above, below] = [lines(frame, 15, 1), lines(frame, 32, 1)];
    lines(frame, 16, 16).forEach((sample, index) => {
      const [line, column] = [Math.floor(index / frame.width), index % frame.width];
      expect(Math.abs(sample - above[column] - ((below[column] - above[column]) * (line + 1)) / 17)).toBeLessThan(0.51);
    });
  });

  it("keeps what came of a truncated last picture", () => {
    const stream = start().pictures("I0 P1").take();
    const [, whole] = decodeAll(stream);
    const [, cut] = decodeAll(stream.subarray(0, placesOf(stream, 4).at(-1)).subarray(0, -3));
    expect(lines(cut, 0, 32)).toEqual(lines(whole, 0, 32));
    expect(cut.damaged).toBe(true);
  });

  it("doubles the lines of an unpaired field", () => {
    const writer = start().picture("I", 0, { structure: "bottom" });
    const frames = decodeAll(
      writer.picture("P", 1, { structure: "top" }).picture("P", 1, { structure: "bottom" }).take(),
    );
    expect(frames.map((frame) => frame.damaged)).toEqual([true, false]);
    for (let line = 0; line < 64; line += 2) expect(lines(frames[0], line, 1)).toEqual(lines(frames[0], line + 1, 1));
  });

  it("does not mix two pictures when a gap swallows the header between them", () => {
    const stream = start().pictures("I0 I1 I2").take();
    const lastPicture = placesOf(stream, 0)[2];
    const decoder = new Mpeg2Decoder();
    decoder.push(
      stream.subarray(
        0,
        placesOf(stream, 4).findLast((at) => at < lastPicture),
      ),
    );
    decoder.push(stream.subarray(placesOf(stream, 1).find((at) => at > lastPicture)), undefined, true);
    decoder.end();
    const frames = drain(decoder);
    const third = decodeAll(stream)[2];
    expect(frames.map((frame) => frame.damaged)).toEqual([false, true]);
    expect(lines(frames[1], 63, 1).subarray(-16)).not.toEqual(lines(third, 63, 1).subarray(-16));
  });

  it("keeps display order when a gap swallows an anchor", () => {
    const [writer, decoder] = [start(), new Mpeg2Decoder()];
    decoder.push(writer.pictures("I0 P3 B1 B2").take());
    writer.pictures("P6").take();
    decoder.push(writer.pictures("B4 B5 P7").take(), undefined, true);
    decoder.end();
    const names = drain(decoder).map(({ codingType, damaged }) => codingType + (damaged ? "?" : ""));
    expect(names.join(" ")).toBe("I B B P B? B? P");
  });

  it("goes on with the same picture after a gap inside it", () => {
    const stream = start().pictures("I0").take();
    const decoder = new Mpeg2Decoder();
    decoder.push(stream.subarray(0, placesOf(stream, 2)[0] + 8));
    decoder.push(stream.subarray(placesOf(stream, 3)[0] - 5), undefined, true);
    decoder.end();
    const [frame] = drain(decoder);
    expect(frame.damaged).toBe(true);
    expect(lines(frame, 32, 32)).toEqual(lines(decodeAll(stream)[0], 32, 32));
  });
});

describe("hostile input", () => {
  it("is over by the next group, whichever bit of the headers is wrong", () => {
    const writer = new Mpeg2Writer();
    const [first, second, third] = [0, 1, 2].map(() =>
      writer.sequence({ width: 16, height: 32 }).group().pictures("I0 P1").take(),
    );
    const expected = samples(decodeAll(third));
    const decoder = new Mpeg2Decoder();
    for (let bit = 0; bit < 8 * placesOf(second, 1)[0]; bit++) {
      const damaged = second.with(bit >> 3, second[bit >> 3] ^ (1 << (bit & 7)));
      expect(samples(decodeAll(Buffer.concat([first, damaged, third]), decoder).slice(-2))).toEqual(expected);
    }
  });

  it("costs no picture when a repeated sequence header loses its extension", () => {
    const stream = start().pictures("I0 P1").sequence().group().pictures("I0 P1").take();
    const damaged = stream.with(placesOf(stream, 0xb3)[1] + 14, 0xff);
    expect(decodeAll(damaged)).toEqual(decodeAll(stream));
  });

  it.each([
    [16, 32],
    [64, 64],
  ])("reads only the reference when vectors point outside a picture of %ix%i", (width, height) => {
    const wild = {
      wildVectors: true,
      fCodes: [
        [9, 9],
        [9, 9],
      ],
    };
    const writer = start({ width, height })
      .pictures("I0")
      .pictures("P1 P3", { ...wild, dualPrime: true })
      .pictures("B2", wild);
    writer.picture("P", 4, { ...wild, structure: "top" }).picture("P", 4, { ...wild, structure: "bottom" });
    const stream = writer.take();
    const frames = decodeAll(stream);
    expect(frames.map((frame) => frame.damaged)).toEqual([false, false, false, false, false]);
    // Larger pictures leave other samples all round the frames.
    const used = new Mpeg2Decoder();
    decodeAll(start({ width: 128, height: 128 }).pictures("I0 P2 B1").take(), used);
    expect(samples(decodeAll(stream, used))).toEqual(samples(frames));
  });

  it("leaves the decoder as good as new, whatever is corrupted, lost or inserted", () => {
    const writer = start({ customMatrices: true }).pictures("I0 P2 B1", { concealmentVectors: true });
    for (const structure of ["top", "bottom"] as const) writer.picture("P", 3, { structure, dualPrime: true });
    const stream = writer
      .end()
      .sequence({ mpeg1: true, width: 48, height: 16 })
      .group()
      .pictures("I0 P2 B1")
      .end()
      .take();
    const expected = samples(decodeAll(stream));
    const headers = startCodePlaces(stream);
    const [random, decoder] = [seededRandom(4), new Mpeg2Decoder()];
    for (let round = 0; round < 400; round++) {
      const damaged = stream.slice();
      for (let count = random.integer(1, 30); count > 0; count--) {
        const nearHeader = headers[random.integer(0, headers.length - 1)] + random.integer(0, 9);
        const at = Math.min(count % 3 ? random.integer(0, stream.length) : nearHeader, stream.length - 4);
        damaged.set(count % 7 ? random.bytes(1) : [0, 0, 1, random.integer(0, 255)], at);
      }
      decoder.push(damaged.subarray(0, random.integer(0, stream.length)), random.fraction());
      decoder.push(damaged.subarray(random.integer(0, stream.length)), random.fraction(), round % 2 === 0);
      decoder.end();
      while (decoder.next(random.fraction()));
      expect(samples(decodeAll(stream, decoder))).toEqual(expected);
    }
    expect(decoder.counters.damagedFrames).toBeGreaterThan(400);
  });

  it.each([
    ["no header", []],
    ["user data", [0, 0, 1, 0xb2]],
    ["a slice", [0, 0, 1, 1]],
  ])("holds on to little of %s that never ends", (_, opening) => {
    const stream = start().pictures("I0").take();
    const decoder = new Mpeg2Decoder();
    const filler = new Uint8Array(1 << 20).fill(0x55);
    decoder.push(Buffer.concat([opening.length > 0 ? stream : new Uint8Array(), Uint8Array.from(opening)]));
    const before = process.memoryUsage().arrayBuffers;
    for (let megabytes = 0; megabytes < 200; megabytes++) {
      decoder.push(filler, megabytes);
      drain(decoder);
    }
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(20 << 20);
    expect(samples(decodeAll(stream, decoder).slice(-1))).toEqual(samples(decodeAll(stream)));
  });
});
