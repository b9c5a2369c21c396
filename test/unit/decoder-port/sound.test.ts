import { describe, expect, it } from "vitest";
import type { DecodableAudio } from "../../../firmware/runtime/audio/codecs.ts";
import type { Loudness } from "../../../firmware/runtime/audio/decoder.ts";
import { startAudioJob } from "../../../firmware/runtime/playback/audio-job.ts";
import { adtsFrame, latmFrame } from "../../support/aac-wrappers.ts";
import { fill } from "../../support/aac-writer.ts";
import { BitWriter } from "../../support/bit-writer.ts";
import { chunksOf, runJob } from "../../support/decode-job.ts";
import { toneElements } from "../aac/signals.ts";
import { FakePort } from "./fake-port.ts";

const MONO = toneElements("S0");
const SBR_FILL = fill(20, 13);
const PLAIN = adtsFrame({ configuration: 1, rateIndex: 6 }, MONO);
const IMPLICIT = adtsFrame({ configuration: 1, rateIndex: 6 }, [...MONO, SBR_FILL]);
const times = <T>(count: number, item: T): T[] => Array(count).fill(item);

/** A frame of 64 bytes with a true header and CRC, and no sound. */
function eac3Frame({ acmod = 2, dialnorms = [31], strmtyp = 0, substreamid = 0 }) {
  const writer = new BitWriter().bits(16, 0x0b77).bits(2, strmtyp).bits(3, substreamid).bits(11, 31).code("00 11");
  writer.bits(3, acmod).flag(false).bits(5, 16);
  for (const dialnorm of dialnorms) writer.bits(5, dialnorm).flag(false);
  const frame = Buffer.concat([writer.finish()], 64);
  let crc = 0;
  for (let bit = 16; bit < 8 * 62; bit++) {
    const feedback = (crc >> 15) ^ ((frame[bit >> 3] >> (7 - (bit % 8))) & 1);
    crc = ((crc << 1) & 0xffff) ^ (feedback ? 0x8005 : 0);
  }
  frame.writeUInt16BE(crc, 62);
  return frame;
}

function play(codec: DecodableAudio, frames: Uint8Array[], port = new FakePort(), loudness: Loudness = "off") {
  const chunks = chunksOf([Buffer.concat(frames)], 1, 5);
  return runJob(startAudioJob(false, port.access), { codec, loudness }, [...chunks, "end"]);
}
const formats = (blocks) => blocks.map(({ sampleRate, speakers }) => `${sampleRate} ${speakers.join(" ")}`);

describe("AAC", () => {
  it("stays with the kernel if it is plain", async () => {
    const port = new FakePort();
    const { outputs } = await play("aac-adts", times(5, PLAIN), port);
    expect([formats(outputs), port.decodings]).toEqual([times(5, "24000 FC"), []]);
  });

  it.each([
    ["aac-adts", "implicit", IMPLICIT],
    ["aac-latm", "implicit", latmFrame({ configuration: 1, rateIndex: 6 }, [...MONO, SBR_FILL])],
    ["aac-latm", "explicit", latmFrame({ configuration: 1, rateIndex: 6, sbr: "hierarchical" }, MONO)],
  ] as const)("goes to the port from the first frame of %s with %s SBR", async (codec, _, frame) => {
    const port = new FakePort();
    const { outputs } = await play(codec, times(5, frame), port);
    expect(formats(outputs)).toEqual(times(5, "48000 FL FR"));
    expect(outputs[3].time).toBeCloseTo(5 + (3 * 2048) / 48000, 6);
    expect(port.decodings).toMatchObject([{ request: { codec }, units: times(5, frame) }]);
  });

  it("goes to and fro as the programme changes, but not for one odd frame", async () => {
    const stereo = adtsFrame({ configuration: 2 }, toneElements("C0"));
    const port = Object.assign(new FakePort(), { delay: 1 });
    const { outputs } = await play(
      "aac-adts",
      [stereo, stereo, IMPLICIT, IMPLICIT, PLAIN, IMPLICIT, stereo, stereo],
      port,
    );
    const kinds = outputs.flatMap(({ damaged, planes }) => (damaged ? [] : [planes[0].length]));
    expect(kinds).toEqual([1024, 1024, 2048, 2048, 2048, 2048, 1024, 1024]);
  });

  it.each([{ installed: false }, { lifetime: () => 0 }])("plays its core with a port that is %o", async (fault) => {
    const { outputs } = await play("aac-adts", times(5, IMPLICIT), Object.assign(new FakePort(), fault));
    expect(formats(outputs)).toEqual(times(5, "24000 FC"));
  });
});

describe("E-AC-3", () => {
  it.each([
    ["off", "none", [0.5, 0.5]],
    ["line", "dynrng", [0.25, 0.125]],
    ["rf", "compr", [0.891, 0.445]],
  ] as const)("in %s mode follows %s, and each programme's dialnorm (A/52 7.6)", async (mode, compression, levels) => {
    const port = new FakePort();
    const { outputs } = await play("eac3", times(2, eac3Frame({ acmod: 0, dialnorms: [25, 19] })), port, mode);
    expect([port.decodings[0].request, outputs[0].dualMono]).toEqual([{ codec: "eac3", compression }, true]);
    expect(outputs[0].planes.map(([sample]) => sample)).toEqual(levels.map((level) => expect.closeTo(level, 3)));
  });

  it("is found in a stream that is said to be AC-3, and only its main substream is played", async () => {
    const frames = [eac3Frame({}), eac3Frame({ strmtyp: 1 }), eac3Frame({ substreamid: 1 })];
    const { outputs } = await play("ac3", [...frames, ...frames]);
    expect(outputs.map(({ time }) => time)).toEqual([5, 5.032]);
  });

  it("gives no sound without a port, and says why", async () => {
    const port = Object.assign(new FakePort(), { installed: false });
    const { outputs, unsupported } = await play("eac3", times(3, eac3Frame({})), port);
    expect([outputs, unsupported]).toEqual([[], "E-AC-3 sound needs FFmpeg, which is not installed"]);
  });
});
