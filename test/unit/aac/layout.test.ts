import { describe, expect, it } from "vitest";
import { AdtsCodec } from "../../../firmware/runtime/audio/aac.ts";
import { adtsFrame } from "../../support/aac-wrappers.ts";
import { type Program, programConfig } from "../../support/aac-writer.ts";
import { energy, soundOf, toneElements } from "./signals.ts";

function frameOf(configuration: number, names: string, program?: Program, rateIndex = 3) {
  return adtsFrame({ configuration, rateIndex }, [
    ...(program ? [programConfig(program)] : []),
    ...toneElements(names),
  ]);
}

/** The speakers of a block in the order of the stream, told by the levels of their tones. */
function streamOrder({ speakers, planes }: ReturnType<typeof soundOf>) {
  const levelOf = (speaker: (typeof speakers)[number]) => energy(planes[speakers.indexOf(speaker)]);
  return [...speakers].sort((one, other) => levelOf(one) - levelOf(other)).join(" ");
}

describe("AAC channel layouts", () => {
  it.each([
    [1, "S0", "FC"],
    [2, "C0", "FL FR"],
    [3, "S0 C0", "FC FL FR"],
    [4, "S0 C0 S1", "FC FL FR BC"],
    [5, "S0 C0 C1", "FC FL FR BL BR"],
    [6, "S0 C0 C1 L0", "FC FL FR BL BR LFE"],
    [0, "C0 S0", "FL FR BC"],
    [0, "C0 C1", "FL FR BL BR"],
    [0, "S0 C0 C1 L0", "FC FL FR BL BR LFE"],
  ])("maps configuration %i with %s to %s (ARIB STD-B32 part 2, section 5.2.3)", (configuration, names, speakers) => {
    const block = soundOf(new AdtsCodec(), frameOf(configuration, names));
    expect(streamOrder(block)).toBe(speakers);
    expect(block).toMatchObject({ dualMono: false, damaged: false, mixLevels: undefined });
  });

  it.each([
    [1, "C0", "FL FR"],
    [2, "S0", "FC"],
    [6, "S0 C0 C1 S1", "FC FL FR BL BR LFE"],
  ])("plays configuration %i with the wrong elements %s as %s", (configuration, names, speakers) => {
    expect(streamOrder(soundOf(new AdtsCodec(), frameOf(configuration, names)))).toBe(speakers);
  });

  it.each([
    { program: { front: ["C0"], back: ["S0"] }, names: "S0 C0", speakers: "BC FL FR" },
    { program: { front: ["C1"], side: ["C0"] }, names: "C0 C1", speakers: "SL SR FL FR" },
    { program: { front: ["S0", "C0"], back: ["C1"], lfe: [0] }, names: "L0 C1 S0 C0", speakers: "LFE BL BR FC FL FR" },
    { program: { front: ["C0"], back: ["C0"] }, names: "C0 C0", speakers: "FL FR BL BR" },
  ])("follows a PCE that makes $names into $speakers, and remembers it", ({ program, names, speakers }) => {
    const codec = new AdtsCodec();
    expect(streamOrder(soundOf(codec, frameOf(0, names, program)))).toBe(speakers);
    expect(streamOrder(soundOf(codec, frameOf(0, names)))).toBe(speakers);
  });

  it.each([
    { program: undefined, speakers: "FL FR" },
    { program: { front: ["S0", "S1"] }, speakers: "FL FR" },
    { program: { front: ["S1", "S0"] }, speakers: "FR FL" },
  ])("flags two single channels as dual mono, main first (PCE: $program)", ({ program, speakers }) => {
    const block = soundOf(new AdtsCodec(), frameOf(0, "S0 S1", program));
    expect(block.dualMono).toBe(true);
    expect(streamOrder(block)).toBe(speakers);
  });

  it.each([
    [0, 0.7071],
    [1, 0.5],
    [2, 0.3536],
    [3, 0],
  ])("reports matrix_mixdown_idx %i as a surround gain of %f until the mode changes", (mixdownIndex, surround) => {
    const codec = new AdtsCodec();
    const fiveOne = frameOf(6, "S0 C0 C1 L0");
    soundOf(codec, frameOf(6, "S0 C0 C1 L0", { front: ["S0", "C0"], back: ["C1"], lfe: [0], mixdownIndex }));
    expect(soundOf(codec, fiveOne).mixLevels).toEqual({
      centre: expect.closeTo(0.7071, 3),
      surround: expect.closeTo(surround, 3),
    });
    soundOf(codec, frameOf(2, "C0"));
    expect(soundOf(codec, fiveOne).mixLevels).toBeUndefined();
  });

  it("changes layout and rate between any two frames", () => {
    const codec = new AdtsCodec();
    const heard = [
      frameOf(2, "C0"),
      frameOf(0, "S0 S1", { front: ["S0", "S1"] }),
      frameOf(0, "C0 C1"),
      frameOf(6, "S0 C0 C1 L0", undefined, 4),
      frameOf(1, "S0", undefined, 6),
    ].map((frame) => soundOf(codec, frame));
    expect(
      heard.map(({ speakers, sampleRate, dualMono, damaged }) => [speakers.join(" "), sampleRate, dualMono, damaged]),
    ).toEqual([
      ["FL FR", 48000, false, false],
      ["FL FR", 48000, true, false],
      ["FL FR BL BR", 48000, false, false],
      ["FL FR FC LFE BL BR", 44100, false, false],
      ["FC", 24000, false, false],
    ]);
  });

  it("leaves no old sound in a speaker that comes back", () => {
    const codec = new AdtsCodec();
    const [before, , after] = [frameOf(1, "S0"), frameOf(2, "C0"), frameOf(1, "S0")].map((frame) =>
      soundOf(codec, frame),
    );
    expect(after.planes).toEqual(before.planes);
  });
});
