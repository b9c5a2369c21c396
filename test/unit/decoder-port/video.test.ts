import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { needsFfmpeg } from "../../../app/api/decoders.ts";
import { startVideoJob } from "../../../firmware/runtime/playback/video-job.ts";
import { identify } from "../../../firmware/runtime/reception/identify.ts";
import { Peek } from "../../../firmware/runtime/reception/peek.ts";
import { createVideoDecoder } from "../../../firmware/runtime/video/codecs.ts";
import { chunksOf, runJob } from "../../support/decode-job.ts";
import { h264Frames, h264Picture, type H264Sequence } from "../../support/h264-writer.ts";
import { inChunks, memorySource } from "../../support/transport.ts";
import { FakePort } from "./fake-port.ts";

const PAL: H264Sequence = { vui: { tick: [1, 50] } };
const lumaOf = ({ planes }) => planes[0].data[0];
const counting = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);
/** Groups of ten frames, whose luma counts up from 16. */
const groups = (count: number) => counting(0, count).flatMap((group) => h264Frames(PAL, 10, 16 + ((10 * group) % 200)));
const play = (chunks, port = new FakePort()) => runJob(startVideoJob(false, port.access), "h264", [...chunks, "end"]);

describe("H.264 on its way to the port", () => {
  it("is known by its content, even from the middle of a group", async () => {
    const source = memorySource(Buffer.concat(groups(2)).subarray(3000));
    expect(await identify(new Peek(source))).toEqual({ kind: "video", codec: "h264" });
  });

  it.each([1, 2, 3, 188, 10_000])("is cut into the same frames from pieces of %i bytes", async (size) => {
    const { outputs } = await play(chunksOf(inChunks(Buffer.concat(h264Frames(PAL, 4)), size)));
    expect(outputs.map(lumaOf)).toEqual([16, 17, 18, 19]);
  });

  it("starts at an entry point", async () => {
    const { outputs, counters } = await play(chunksOf(groups(2).slice(4)));
    expect(outputs.map(lumaOf)).toEqual(counting(26, 10));
    expect(counters).toMatchObject({ frames: 10, undecodableFrames: 6 });
  });

  it("keeps its shape, colour and user data", async () => {
    const afd = [0x44, 0x54, 0x47, 0x31, 0x41, 0xfa];
    const sequence: H264Sequence = { columns: 3, vui: { tick: [1001, 60000], aspectCode: 4, colour: 5 } };
    const bytes = h264Picture(sequence, { luma: 50, order: 0, frameNumber: 0, idr: true, userData: afd });
    const [picture] = (await play(chunksOf([bytes], 1, 12.5))).outputs;
    expect(picture).toMatchObject({
      ...{ time: 12.5, width: 48, height: 32, duration: 1001 / 30000 },
      frameRate: { numerator: 30000, denominator: 1001 },
      sampleAspect: { numerator: 16, denominator: 11 },
      colour: { primaries: 5, transfer: 5, matrix: 5 },
    });
    expect(picture.userData.map((body) => [...body])).toEqual([afd]);
  });

  it("repeats fields as pic_struct says (table D-1), and lets pictures without a time follow on", async () => {
    const film = [5, 4, 6, 3].map((picStruct, index) =>
      h264Picture(PAL, { luma: 50, order: 2 * index, frameNumber: index, idr: index === 0, picStruct }),
    );
    const { outputs } = await play(chunksOf([Buffer.concat(film)], 1, 1));
    expect(
      outputs.map(({ time, topFieldFirst, repeatFirstField }) => [time.toFixed(2), topFieldFirst, repeatFirstField]),
    ).toEqual([
      ["1.00", true, true],
      ["1.06", false, false],
      ["1.10", false, true],
      ["1.16", true, false],
    ]);
  });

  it.each([
    ["gives none", {}],
    ["gives a wrong one", PAL],
  ])("takes the frame rate from the time stamps of a stream that %s", async (_, sequence) => {
    const { outputs } = await play(chunksOf(h264Frames(sequence, 12), 1001 / 15000));
    expect(outputs.at(-1).frameRate).toEqual({ numerator: 15000, denominator: 1001 });
  });

  it("skips to the last entry point that is already late", async () => {
    const job = startVideoJob(false, new FakePort().access);
    const chunks = chunksOf(groups(4), 0.04);
    const { outputs, counters } = await job.call({ setup: "h264", chunks, limit: 1, lateBefore: 1, spare: [] });
    expect([lumaOf(outputs[0]), counters.droppedFrames]).toEqual([36, 20]);
  });

  it.each(["h264", "hevc", "mpeg2"] as const)(
    "gives only possible sizes for any bytes that claim to be %s",
    (codec) => {
      const intact = Buffer.concat(h264Frames(PAL, 1)).subarray(0, 80);
      const unit = fc.tuple(
        fc.constantFrom(0x67, 0x68, 0x65, 6, 0x42, 0x44, 0x26, 0x4e, 0xb3, 0xb5, 0),
        fc.uint8Array({ maxLength: 60, size: "max" }),
      );
      fc.assert(
        fc.property(fc.array(unit), (units) => {
          const decoder = createVideoDecoder(codec);
          for (const [type, bytes] of units) decoder.push(Buffer.from([0, 0, 1, type, ...bytes, ...intact]));
          decoder.end();
          const sizes = [];
          for (let item = decoder.next(); item; item = decoder.next()) sizes.push(item.request ?? item);
          expect(sizes.filter(({ width, height }) => !(width * height > 0 && width <= 8192))).toEqual([]);
        }),
      );
    },
  );
});

describe("the port's decoders", () => {
  it("are read out at a change of size, at a switch of streams and at the end", async () => {
    const port = Object.assign(new FakePort(), { delay: 3 });
    const { outputs } = await play(
      [
        ...chunksOf([...h264Frames(PAL, 5), ...h264Frames({ ...PAL, columns: 4 }, 5, 21)]),
        { setup: "h264" },
        ...chunksOf(h264Frames({ ...PAL, columns: 4 }, 5, 26)),
      ],
      port,
    );
    expect(outputs.map(lumaOf)).toEqual(counting(16, 15));
    expect(port.decodings.map(({ request, closed }) => [request.width, closed])).toEqual([
      [32, true],
      [64, true],
      [64, true],
    ]);
  });

  it("are started only so often for a stream that keeps changing its size", async () => {
    const port = new FakePort();
    const frames = counting(0, 100).flatMap((index) => h264Frames({ ...PAL, columns: 2 + (index % 2) }, 1));
    await play(chunksOf(frames), port);
    // Sixteen at once, and one for each of its seconds but the last.
    expect(port.decodings.length).toBe(19);
  });

  it("are given only a few frames more than are taken, and are stopped when the job rests", async () => {
    const port = new FakePort();
    const job = startVideoJob(false, port.access);
    await job.call({ setup: "h264", chunks: chunksOf(groups(10)), limit: 1, lateBefore: undefined, spare: [] });
    expect(port.decodings[0].units.length).toBeLessThan(10);
    job.rest();
    expect(port.decodings[0].closed).toBe(true);
  });

  it("are started again when they die, and no picture is lost or repeated", async () => {
    const port = Object.assign(new FakePort(), { delay: 2, lifetime: (decoder) => (decoder === 0 ? 77 : Infinity) });
    const { outputs } = await play(chunksOf(groups(10)), port);
    expect(outputs.map(lumaOf)).toEqual(counting(16, 100));
    expect(port.warnings).toEqual(["a decoder failed and is started again: it died"]);
  });

  it("are tried ever more seldom while they keep dying, and the viewer is told why", async () => {
    const port = Object.assign(new FakePort(), { lifetime: () => 0 });
    const { unsupported } = await play(chunksOf(groups(100)), port);
    // In 40 s: three at once, and then after 0.5, 1, 2, 4, 8, 8 and 8 s.
    expect([port.decodings.length, unsupported]).toEqual([10, "H.264 video cannot be decoded: it died"]);
  });

  it("play again once one of them lives", async () => {
    const port = Object.assign(new FakePort(), { lifetime: (decoder) => (decoder < 3 ? 0 : Infinity) });
    const { outputs, unsupported } = await play(chunksOf(groups(5)), port);
    expect([outputs.map(lumaOf), unsupported]).toEqual([counting(36, 30), undefined]);
  });

  it("are asked for by name if they are not installed", async () => {
    const port = Object.assign(new FakePort(), { installed: false });
    const { outputs, unsupported } = await play(chunksOf(groups(1)), port);
    expect([outputs, port.decodings, unsupported]).toEqual([
      [],
      [],
      "H.264 video needs FFmpeg, which is not installed",
    ]);
    expect([unsupported, "DTS sound is not supported"].map(needsFfmpeg)).toEqual([true, false]);
  });
});
