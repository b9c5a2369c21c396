import { describe, expect, it } from "vitest";
import { AudioDecoder, Demodulator, Demultiplexer, VideoDecoder } from "../../../firmware/library/index.ts";
import { loadClip } from "../../../firmware/station/clip.ts";
import { createStationMultiplexer } from "../../../firmware/station/station.ts";
import { sortPackets, vsbSignal } from "../../support/atsc-signal.ts";
import { parseWav, parseY4m, rooftop } from "../../support/cli.ts";
import { hierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal, numberedPacket } from "../../support/isdb-signal.ts";
import { pat, pmt, streamOf } from "../../support/si.ts";
import { concat, inChunks, pesPackets } from "../../support/transport.ts";

/** All the sound of a clip, or its first 12 pictures. */
function bare(clip: string, kind: "video" | "audio") {
  const packets = loadClip(clip)[kind].slice(0, kind === "video" ? 12 : undefined);
  return Buffer.concat(packets.map(({ payload }) => payload));
}

/** Pushes from one buffer, which is spoilt after each call, and looks at no result until the end. */
function pushCarelessly<Result>(stage: { push(bytes: Uint8Array): Result; end(): Result }, bytes: Uint8Array) {
  const buffer = Buffer.alloc(10_001);
  const results = inChunks(bytes, buffer.length).map((chunk) => {
    buffer.set(chunk);
    const result = stage.push(buffer.subarray(0, chunk.length));
    buffer.fill(0x47);
    return result;
  });
  return [...results, stage.end()];
}

const collect = <Item>(results: Iterable<Item>[]) => results.flatMap((result) => [...result]);

describe("Demodulator", () => {
  it("gives every packet of an ISDB-T signal that lies off centre", async () => {
    const { chunks } = isdbSignal({
      ofdm: { mode: 1, guard: "1/4" },
      hierarchy: hierarchyOf("1 QPSK 2/3 0"),
      subChannel: 22,
      frames: 6,
      leadFrames: 4,
      channel: { cnDb: 20, rateHz: 2.048e6, offsetHz: 500_300, encoding: "cu8" },
    });
    const demodulator = new Demodulator({ encoding: "cu8", sampleRateHz: 2.048e6, offsetHz: 500_000 });
    expect(demodulator.signal).toBeUndefined();
    const packets = Buffer.concat(await Promise.all(pushCarelessly(demodulator, Buffer.concat([...chunks]))));
    // ARIB STD-B31 table 3-5: a segment of QPSK 2/3 has 16 packets in a frame of mode 1.
    const sent = Array.from({ length: 6 * 16 }, (_, index) => numberedPacket(1, 0, 0, index));
    expect(packets.includes(Buffer.concat(sent))).toBe(true);
    expect(demodulator.signal).toMatchObject({
      standard: "isdb-t",
      merDb: expect.closeTo(20, -1),
      frequencyErrorHz: expect.closeTo(300, -1),
    });
  });

  it("detects ATSC in one large piece", async () => {
    const { format, bytes } = vsbSignal({ fields: 6 });
    const demodulator = new Demodulator({ encoding: format.encoding, sampleRateHz: format.rateHz });
    const { numbers, wrong } = sortPackets(concat(await demodulator.push(bytes), await demodulator.end()));
    expect([demodulator.signal?.standard, wrong, numbers.length > 4 * 312]).toEqual(["atsc", 0, true]);
  });

  it.each([
    [{ encoding: "ci16_le", sampleRateHz: 8e6 }, "encoding must be one of cu8, ci8, ci16, cf32"],
    [{ encoding: "cu8" }, "sampleRateHz"],
    [{ encoding: "cu8", sampleRateHz: 2e6, standard: "atsc" }, "sampleRateHz"],
    [{ encoding: "cu8", sampleRateHz: 2e6, standard: "dvb" }, "standard"],
    [{ encoding: "cu8", sampleRateHz: 2e6, offsetHz: 1e6 }, "offsetHz"],
  ])("refuses %j", (options, cause) => {
    expect(() => new Demodulator(options as never)).toThrow(cause);
  });
});

describe("Demultiplexer", () => {
  const station = createStationMultiplexer().take(3000);

  it("lists every service, and gives the chosen one's streams as they were sent", () => {
    const demultiplexer = new Demultiplexer({ serviceId: 2 });
    const payloads = collect(pushCarelessly(demultiplexer, station));
    expect(demultiplexer.services.map(({ number, name, streams }) => [number, name, streams[1].codec])).toEqual([
      ["1", "Rooftop HD", "ac3"],
      ["2", "Rooftop Wide", "mpeg-audio"],
      ["3", "Rooftop Classic", "aac-adts"],
    ]);
    expect(new Set(payloads.map(({ stream }) => stream.pid))).toEqual(new Set([513, 514]));
    const video = Buffer.concat(payloads.filter(({ stream }) => stream.kind === "video").map(({ bytes }) => bytes));
    expect(video.indexOf(bare("wide", "video"))).toBe(0);
  });

  it("times payloads in seconds, and marks a gap", () => {
    const packets = pesPackets(0x101, Array(4).fill(new Uint8Array(100))).toSpliced(2, 1);
    const stream = concat(streamOf([pat([[1, 0x100]]), pmt(0x100, 1, [[3, 0x101]])]), ...packets);
    expect(collect(pushCarelessly(new Demultiplexer(), stream))).toMatchObject([
      { time: 0, afterGap: false },
      { time: 1 / 30, afterGap: false },
      { time: 3 / 30, afterGap: true },
    ]);
  });

  it("refuses more streams than it can follow, unless a service is chosen", () => {
    const sounds = (first: number) => Array.from({ length: 20 }, (_, index): [number, number] => [3, first + index]);
    const programs = [1, 2].map((id): [number, number] => [id, id << 8]);
    const stream = streamOf([pat(programs), ...programs.map(([id, pid]) => pmt(pid, id, sounds(pid + 1)))]);
    expect(() => pushCarelessly(new Demultiplexer(), stream)).toThrow("40 streams are too many");
    expect(collect(pushCarelessly(new Demultiplexer({ serviceId: 2 }), stream))).toEqual([]);
  });
});

describe("the decoders", () => {
  it("give the frames that `decode` writes, and leave them alone afterwards", () => {
    const stream = bare("wide", "video");
    const frames = collect(pushCarelessly(new VideoDecoder("mpeg2"), stream));
    const written = parseY4m(rooftop(["decode", "-", "--video", "-"], stream).output).frames;
    expect(frames.map(({ y, cb, cr }, index) => Buffer.concat([y, cb, cr]).equals(written[index]))).toEqual(
      Array(12).fill(true),
    );
    expect(frames[0]).toMatchObject({ width: 720, height: 576, scan: "top-first", time: undefined, damaged: false });
  });

  it.each([
    ["hd", "ac3", "FL FR FC LFE SL SR"],
    ["wide", "mpeg-audio", "FL FR"],
    ["classic", "aac-adts", "FL FR"],
  ] as const)("give the sound of the %s clip that `decode` writes", (clip, codec, speakers) => {
    const stream = bare(clip, "audio");
    const frames = collect(pushCarelessly(new AudioDecoder(codec), stream));
    const { samples } = parseWav(rooftop(["decode", "-", "--audio", "-"], stream).output);
    const interleaved = frames.flatMap(({ channels }) =>
      [...channels[0].keys()].flatMap((at) => channels.map((channel) => channel[at] * 32768)),
    );
    expect([frames[0].speakers.join(" "), interleaved.length]).toEqual([speakers, samples.length]);
    expect(samples.some((sample) => sample > 4000)).toBe(true);
    expect(interleaved.every((sample, index) => Math.abs(sample - samples[index]) <= 1)).toBe(true);
  });

  it("count time on from the one that they are given", () => {
    const decoder = new VideoDecoder("mpeg2");
    const frames = [...decoder.push({ bytes: bare("wide", "video"), time: 10 }), ...decoder.end()];
    expect(frames.slice(0, 3).map(({ time }) => time)).toEqual([10, 10.04, 10.08].map((time) => expect.closeTo(time)));
  });

  it("know which codecs they have", () => {
    expect(["ac3", "eac3", "toString"].map(AudioDecoder.supports)).toEqual([true, false, false]);
    expect(["mpeg2", "h264"].map(VideoDecoder.supports)).toEqual([true, false]);
    expect(() => new VideoDecoder("h264" as never)).toThrow(RangeError);
    expect(() => new AudioDecoder("eac3" as never)).toThrow(RangeError);
  });
});

it.each([
  ["Demodulator", () => new Demodulator({ encoding: "cf32", sampleRateHz: 1e6 })],
  ["Demultiplexer", () => new Demultiplexer()],
  ["VideoDecoder", () => new VideoDecoder("mpeg2")],
  ["AudioDecoder", () => new AudioDecoder("aac-latm")],
])("%s takes bytes alone, and none after its end", async (_, create) => {
  const stage = create();
  const push = async (input: unknown) => stage.push(input as never);
  await expect(push(new Float32Array(8))).rejects.toThrow("takes bytes");
  await expect(push("text")).rejects.toThrow("takes bytes");
  expect([...(await stage.end()), ...(await stage.end())]).toEqual([]);
  await expect(push(new Uint8Array(8))).rejects.toThrow("after end()");
});
