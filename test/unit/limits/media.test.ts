import { describe, expect, it } from "vitest";
import { createAudioDecoder } from "../../../firmware/runtime/audio/codecs.ts";
import { FileMix } from "../../../firmware/runtime/audio/file-mix.ts";
import { Remultiplexer } from "../../../firmware/runtime/tlv/remux/remultiplexer.ts";
import { createVideoDecoder } from "../../../firmware/runtime/video/codecs.ts";
import { AribCaptionDecoder } from "../../../firmware/signalling/captions/arib/decoder.ts";
import { DvbSubtitleDecoder } from "../../../firmware/signalling/captions/dvb/decoder.ts";
import { latmFrame } from "../../support/aac-wrappers.ts";
import { aribManagement, aribStatement, ascii, dvb } from "../../support/caption-writing.ts";
import { FLOODS } from "../../support/floods.ts";
import { h264Frames } from "../../support/h264-writer.ts";
import { hevcParameterSets, hevcPicture } from "../../support/hevc-writer.ts";
import { asset, mpTable, paMessage } from "../../support/mmt-tables.ts";
import { FlowWriter, MmtpWriter } from "../../support/tlv-writer.ts";
import { aacElements } from "../../support/tone-frames.ts";
import { demultiplex } from "../../support/transport.ts";

function drain(decoder, ...streams: Uint8Array[]) {
  for (const stream of streams) decoder.push(stream, 0);
  decoder.end();
  const outputs = [];
  for (let output; (output = decoder.next());) outputs.push(output);
  return outputs;
}

describe("video for the decoder port", () => {
  it.each([
    ["h264", "huge H.264", "H.264 video of 16384x16384 is not supported (only up to 8192x4352)"],
    ["hevc", "huge HEVC", "HEVC video of 16383x16383 is not supported (only up to 8192x4352)"],
  ] as const)("is refused by its size in %s", (codec, flood, reason) => {
    const decoder = createVideoDecoder(codec);
    expect([drain(decoder, FLOODS[flood](0.01)), decoder.unsupported]).toEqual([[], reason]);
  });

  it("may be 8K, and goes on when the size is right again", () => {
    const pictures = (width: number) => [hevcParameterSets({ width, height: 4320 }), hevcPicture(0)];
    const frames = drain(createVideoDecoder("hevc"), ...pictures(8200), ...pictures(7680));
    expect(frames.map(({ request }) => request.width)).toEqual([7680]);
  });

  it("has no more than 4096 units in a picture", () => {
    const [frame] = drain(createVideoDecoder("h264"), FLOODS["tiny units"](0.1));
    expect(frame.bytes.length).toBeLessThan(4 * 4096 + 2000);
  });

  it("waits in no more than 64 MiB, with 64 KiB of parameter sets in each frame", () => {
    const decoder = createVideoDecoder("h264");
    decoder.push(FLOODS["parameter sets"](1.5));
    expect(decoder.queuedBytes).toBeLessThan(65 << 20);
    expect(drain(decoder).at(-1).bytes.length).toBeLessThan(66 << 10);
    expect(drain(decoder, ...h264Frames({}, 2))).toHaveLength(2);
  });
});

describe("an MMT asset that many services name", () => {
  it("is copied for eight of them", () => {
    const [flow, tables] = [new FlowWriter("ipv6"), new MmtpWriter(0)];
    const messages = Array.from({ length: 20 }, (_, at) => paMessage(mpTable(1 + at, [], [asset("mp4a", 0x100, [])])));
    const packets = [...tables.write(messages), ...new MmtpWriter(0x100).write([Uint8Array.of(0x20, 1)], { mpu: 1 })];
    const remultiplexer = new Remultiplexer();
    const output = [
      remultiplexer.push(Buffer.concat(packets.map((packet) => flow.write(packet)))),
      remultiplexer.end(),
    ];
    const pes = Array.from({ length: 20 }, (_, at) => 0x201 + 0x20 * at);
    expect(demultiplex(output, { pes }).headers).toHaveLength(8);
  });
});

describe("LATM", () => {
  const block = aacElements({ elements: "S0" });

  it("gives a frame of 20 blocks in parts that can be mixed", () => {
    const blocks = drain(
      createAudioDecoder("aac-latm", "line"),
      latmFrame({ configuration: 1 }, ...Array(20).fill(block)),
    );
    expect(blocks.map(({ time }) => time)).toEqual([0, 8192 / 48000, 16384 / 48000]);
    let samples = 0;
    const mix = new FileMix(
      { downmix: "mono", dualMono: "main", loudness: "line" },
      (mixed) => (samples += mixed.samples.length),
    );
    for (const part of blocks) mix.push(part);
    mix.flush();
    expect(samples).toBe(20 * 1024);
  });

  it.each([1, 2 ** 24 - 1])("refuses a rate of %i Hz", (explicitRate) => {
    const decoder = createAudioDecoder("aac-latm", "off");
    const blocks = drain(decoder, ...Array(5).fill(latmFrame({ configuration: 1, explicitRate }, block)));
    expect([blocks, decoder.unsupported]).toEqual([[], expect.stringContaining("AAC at an unknown sample rate")]);
  });
});

describe("captions that ask for endless work", () => {
  /** How many pages come of 50 packets at one time, and of one more after a pause. */
  function pagesOf(
    create: (count: () => void) => { push(payload: Uint8Array, time: number): void },
    payload: Uint8Array,
  ) {
    let pages = 0;
    const decoder = create(() => pages++);
    for (let count = 0; count < 50; count++) decoder.push(payload, 0);
    const atOnce = pages;
    decoder.push(payload, 5);
    return [atOnce, pages - atOnce];
  }

  it("are dropped in DVB, until time has passed", () => {
    const payload = dvb.packet(dvb.page(2, [[0, 0, 0]]), dvb.region(2048, 2048, 8, 1));
    expect(pagesOf((count) => new DvbSubtitleDecoder(1, 1, count), payload)).toEqual([8, 1]);
  });

  it("are dropped in ARIB, until time has passed", () => {
    const payload = aribStatement([...ascii("\x9b1;1 W\x9b0 X\x9b0 Y"), ...Array(40).fill([0x98, 0x7f, 0xa2]).flat()]);
    const [atOnce, later] = pagesOf((page) => {
      const decoder = new AribCaptionDecoder(false, { languages: () => undefined, page });
      decoder.push(aribManagement(["jpn"]), 0);
      return decoder;
    }, payload);
    expect([atOnce < 6, later]).toEqual([true, 1]);
  });
});
