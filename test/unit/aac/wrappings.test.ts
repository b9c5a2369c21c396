import { describe, expect, it } from "vitest";
import { ADTS_FRAMING, AdtsCodec, LATM_FRAMING, LatmCodec } from "../../../firmware/runtime/audio/aac.ts";
import { adtsFrame, latmFrame, type LatmOptions } from "../../support/aac-wrappers.ts";
import { fill } from "../../support/aac-writer.ts";
import { soundOf, toneElements } from "./signals.ts";

const STEREO = toneElements("C0");
const withByte = (bytes: number[], index: number, value: number) =>
  Uint8Array.from(bytes).fill(value, index, index + 1);

describe("AAC framing", () => {
  it("takes the length from an ADTS header of either id, and refuses other headers", () => {
    const header = [0xff, 0xf1, 0x4c, 0x80, 0x2a, 0xdf, 0xfc];
    expect(ADTS_FRAMING.frameLength(Uint8Array.of(0, ...header), 1)).toBe(342);
    expect(ADTS_FRAMING.frameLength(withByte(header, 1, 0xf8), 0)).toBe(342);
    const [layerTwo, reservedRate, tooShort] = [
      withByte(header, 1, 0xfd),
      withByte(header, 2, 0x74),
      withByte(header, 4, 0),
    ];
    for (const bad of [layerTwo, reservedRate, tooShort]) expect(ADTS_FRAMING.frameLength(bad, 0)).toBe(0);
  });

  it("takes the length from a LOAS header", () => {
    expect(LATM_FRAMING.frameLength(Uint8Array.of(0x56, 0xe1, 0x02), 0)).toBe(261);
    expect(LATM_FRAMING.frameLength(Uint8Array.of(0x56, 0xc1, 0x02), 0)).toBe(0);
  });
});

describe("LATM", () => {
  const inAdts = soundOf(new AdtsCodec(), adtsFrame({ configuration: 2 }, STEREO, STEREO));

  it.each<Partial<LatmOptions>>([
    {},
    { version: 1 },
    { otherDataBytes: 40 },
    { version: 1, otherDataBytes: 40 },
    { fixedBytes: 30 },
    { explicitRate: 48000 },
    { configuration: { front: ["C0"] } },
    { configuration: { front: ["C0"] }, version: 1 },
  ])("gives the sound of ADTS with %j", (options) => {
    expect(soundOf(new LatmCodec(), latmFrame({ configuration: 2, ...options }, STEREO, STEREO))).toEqual(inAdts);
  });

  it("waits for a configuration, and then reuses it", () => {
    const codec = new LatmCodec();
    const bare = latmFrame({ configuration: 2, sameMux: true }, STEREO);
    expect(codec.decode(bare)).toEqual({ kind: "nothing" });
    soundOf(codec, latmFrame({ configuration: 2, rateIndex: 5 }, STEREO));
    expect(soundOf(codec, bare)).toMatchObject({ sampleRate: 32000, damaged: false });
  });

  it("keeps its configuration when a damaged one arrives, but not when that comes twice", () => {
    const codec = new LatmCodec();
    const [good, bare, other] = [{}, { sameMux: true }, { shortFrames: true }].map((options) =>
      latmFrame({ configuration: 2, ...options }, STEREO),
    );
    expect([good, other, bare, other, bare].map((frame) => soundOf(codec, frame).damaged)).toEqual([
      false,
      true,
      false,
      true,
      true,
    ]);
    expect(codec.decode(bare).kind).toBe("unsupported");
  });
});

describe("HE-AAC", () => {
  it.each(["hierarchical", "backward compatible"] as const)("decodes the core when SBR signalling is %s", (sbr) => {
    const codec = new LatmCodec();
    const block = soundOf(codec, latmFrame({ configuration: 2, version: 1, rateIndex: 6, sbr }, STEREO));
    expect(block).toMatchObject({ sampleRate: 24000, damaged: false });
    expect(codec.hasSbr).toBe(true);
  });

  it.each([
    [1, false],
    [13, true],
    [14, true],
  ])("takes a fill element of type %i for SBR: %s", (type, expected) => {
    const codec = new AdtsCodec();
    expect(soundOf(codec, adtsFrame({ configuration: 2, rateIndex: 6 }, [...STEREO, fill(20, type)])).damaged).toBe(
      false,
    );
    expect(codec.hasSbr).toBe(expected);
  });
});

describe("unsupported AAC", () => {
  it.each([
    [{ objectType: 4 }, "AAC LTP"],
    [{ objectType: 22 }, "MPEG-4 audio of object type 22"],
    [{ shortFrames: true }, "AAC with 960-sample frames"],
    [{ configuration: 7 }, "AAC with more than 5.1 channels"],
  ])("names %j", (options, reason) => {
    expect(new LatmCodec().decode(latmFrame({ configuration: 2, ...options }, STEREO))).toEqual({
      kind: "unsupported",
      reason,
    });
  });

  it("counts the channels of configuration 0", () => {
    const frame = adtsFrame({ configuration: 0 }, toneElements("S0 C0 C1 C2 L0"));
    expect(new AdtsCodec().decode(frame)).toEqual({ kind: "unsupported", reason: "AAC with more than 5.1 channels" });
  });

  it("takes a stray frame of another profile for damage, and a run of them at its word", () => {
    const codec = new AdtsCodec();
    const [good, main] = [2, 1].map((objectType) => adtsFrame({ configuration: 2, objectType }, STEREO));
    expect([good, main, good, main, main].map((frame) => soundOf(codec, frame).damaged)).toEqual([
      false,
      true,
      false,
      true,
      true,
    ]);
    expect(codec.decode(main)).toEqual({ kind: "unsupported", reason: "AAC Main" });
    expect(soundOf(codec, good).damaged).toBe(false);
  });
});
