import { describe, expect, it } from "vitest";
import { Mpeg2Decoder } from "../../../firmware/runtime/video/mpeg2-decoder.ts";
import { decodeAll, drain } from "../../support/mpeg2-decode.ts";
import { Mpeg2Writer, type SequenceOptions } from "../../support/mpeg2-writer.ts";

/** An I-picture without slices is enough to carry a sequence's description. */
function describedBy(options: Partial<SequenceOptions>) {
  return decodeAll(
    new Mpeg2Writer()
      .sequence(options)
      .picture("I", 0, { missingRows: [...Array(72).keys()] })
      .take(),
  )[0];
}

describe("the description of a sequence", () => {
  it.each<[string, Partial<SequenceOptions>, number, number]>([
    ["square samples", { width: 720, height: 576, aspectCode: 1 }, 1, 1],
    ["4:3 at 720x576", { width: 720, height: 576, aspectCode: 2 }, 16, 15],
    ["16:9 at 1440x1080", { width: 1440, height: 1080, aspectCode: 3 }, 4, 3],
    ["a 4:3 window on 16:9 (ETR 154)", { width: 720, height: 576, aspectCode: 2, display: [540, 576] }, 64, 45],
    ["a 4:3 window on 2.21:1 (ETR 154)", { width: 720, height: 576, aspectCode: 2, display: [434, 576] }, 384, 217],
    ["16:9 that states a 4:3 window", { width: 720, height: 576, aspectCode: 3, display: [540, 576] }, 64, 45],
    ["an empty window", { width: 720, height: 576, aspectCode: 3, display: [0, 0] }, 64, 45],
    ["MPEG-1 at 525 lines", { mpeg1: true, aspectCode: 12 }, 200, 219],
  ])("gives the sample aspect of %s", (_, options, numerator, denominator) => {
    expect(describedBy(options).sampleAspect).toEqual({ numerator, denominator });
  });

  it("gives the true size, the extended frame rate, the display size and the colour", () => {
    expect(
      describedBy({
        width: 1920,
        height: 1080,
        aspectCode: 3,
        frameRateCode: 4,
        frameRateExtension: [1, 3],
        display: [1440, 1080],
        colour: [1, 6, 5],
      }),
    ).toMatchObject({
      width: 1920,
      height: 1080,
      aspectCode: 3,
      frameRate: { numerator: 15000, denominator: 1001 },
      displaySize: { width: 1440, height: 1080 },
      colour: { primaries: 1, transfer: 6, matrix: 5 },
      progressiveSequence: false,
      panOffsets: [],
    });
  });

  it.each<[Partial<SequenceOptions>, string]>([
    [{ chromaFormat: 2 }, "MPEG-2 4:2:2 video is not supported (only 4:2:0)"],
    [{ chromaFormat: 3 }, "MPEG-2 4:4:4 video is not supported (only 4:2:0)"],
    [{ scalable: true }, "Scalable MPEG-2 video is not supported"],
    [{ width: 1936, height: 1080 }, "MPEG-2 video of 1936x1080 is not supported (only up to 1920x1152)"],
    [{ width: 4096, height: 2160 }, "MPEG-2 video of 4096x2160 is not supported (only up to 1920x1152)"],
    [{ mpeg1: true, width: 64, height: 1153 }, "MPEG-1 video of 64x1153 is not supported (only up to 1920x1152)"],
  ])("refuses %o before any picture, until a sequence that it can decode", (options, phrase) => {
    const [writer, decoder] = [new Mpeg2Writer(), new Mpeg2Decoder()];
    decoder.push(writer.sequence(options).group().take());
    expect(drain(decoder)).toEqual([]);
    expect(decoder.unsupported).toBe(phrase);
    expect(decodeAll(writer.sequence().pictures("I0 P1").take(), decoder)).toHaveLength(2);
    expect(decoder.unsupported).toBeUndefined();
  });
});

describe("the description of a picture", () => {
  it("counts repeated fields in the duration", () => {
    const writer = new Mpeg2Writer().sequence();
    writer.picture("I", 0, { topFieldFirst: true, repeatFirstField: true, progressiveFrame: true }).picture("P", 1);
    expect(decodeAll(writer.take())).toMatchObject([
      { duration: 0.06, topFieldFirst: true, repeatFirstField: true, progressiveFrame: true },
      { duration: 0.04, topFieldFirst: false, repeatFirstField: false, progressiveFrame: false },
    ]);
  });

  it("counts repeated frames in a progressive sequence", () => {
    const writer = new Mpeg2Writer().sequence({ progressive: true }).picture("I", 0);
    writer.picture("P", 1, { repeatFirstField: true }).picture("P", 2, { repeatFirstField: true, topFieldFirst: true });
    expect(decodeAll(writer.take()).map(({ duration }) => duration)).toEqual([0.04, 0.08, 0.12]);
  });

  it("joins two field pictures into one frame, in the order in which they were coded", () => {
    const writer = new Mpeg2Writer().sequence({ display: [48, 64] });
    writer.picture("I", 0, { structure: "top", userData: [[1]], panOffsets: [[5, 0]] });
    writer.picture("P", 0, { structure: "bottom", userData: [[2]], panOffsets: [[6, 0]] });
    writer.picture("P", 1, { structure: "bottom" }).picture("P", 1, { structure: "top" });
    expect(decodeAll(writer.take())).toMatchObject([
      {
        codingType: "I",
        topFieldFirst: true,
        duration: 0.04,
        userData: [Uint8Array.of(1), Uint8Array.of(2)],
        panOffsets: [{ x: 5 }, { x: 6 }],
      },
      { codingType: "P", topFieldFirst: false, damaged: false },
    ]);
  });

  it("keeps user data with its picture through reordering", () => {
    const writer = new Mpeg2Writer().sequence().userData([9, 9]).group();
    writer
      .picture("I", 0, { userData: [[1], [2, 3]] })
      .picture("P", 2, { userData: [[4]] })
      .picture("B", 1);
    const userData = decodeAll(writer.take()).map((frame) => frame.userData.map((bytes) => [...bytes]));
    expect(userData).toEqual([[[9, 9], [1], [2, 3]], [], [[4]]]);
  });

  it("repeats the last pan offset until a new one comes or the sequence ends", () => {
    const sequence: Partial<SequenceOptions> = { display: [48, 64] };
    const writer = new Mpeg2Writer().sequence(sequence).picture("I", 0);
    writer
      .picture("P", 1, {
        panOffsets: [
          [-16, 1],
          [-32, -2],
        ],
      })
      .picture("P", 2, { repeatFirstField: true });
    writer.sequence(sequence).picture("I", 3).end().sequence(sequence).picture("I", 0);
    const offsets = decodeAll(writer.take()).map((frame) => frame.panOffsets.map(({ x, y }) => `${x},${y}`).join(" "));
    expect(offsets).toEqual(["", "-16,1 -32,-2", "-32,-2 -32,-2 -32,-2", "-32,-2 -32,-2", ""]);
  });
});
