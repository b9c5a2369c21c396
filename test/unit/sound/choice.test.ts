import { describe, expect, it } from "vitest";
import { nextStep, soundChoice } from "../../../app/sound/choice.ts";

const track = (id: number, language?: string, more = {}) => ({
  id,
  codec: "AAC",
  role: "main",
  language,
  dualMono: false,
  ...more,
});
const PLAIN = { languages: [], role: "main", dualMono: "main", output: "surround", loudness: "rf" };
const FRENCH = [
  track(1, "fre"),
  track(2, "qad", { role: "description" }),
  track(3, "deu"),
  track(4, "eng", { role: "commentary" }),
];
const BILINGUAL = [track(1, "jpn", { dualMono: true, subLanguage: "eng" }), track(2, "kor")];
const UNNAMED = [track(1, undefined, { dualMono: true }), track(2)];

describe("the viewer's preferences", () => {
  it.each([
    ["the first track when there are none", FRENCH, {}, 1, "main"],
    ["the best language on offer, by either of its codes", FRENCH, { languages: ["ita", "ger", "fra"] }, 3, "main"],
    ["no commentary for the sake of its language", FRENCH, { languages: ["eng"] }, 1, "main"],
    ["a description that has no language of its own", FRENCH, { languages: ["fra"], role: "description" }, 2, "main"],
    ["the language before the role", FRENCH, { languages: ["deu"], role: "commentary" }, 3, "main"],
    ["the main sound when the role is not on offer", FRENCH, { role: "clear-dialogue" }, 1, "main"],
    ["the half of dual mono that has the language", BILINGUAL, { languages: ["eng"] }, 1, "sub"],
    ["the language before the half", BILINGUAL, { languages: ["jpn"], dualMono: "sub" }, 1, "main"],
    ["the preferred half when the languages are unknown", UNNAMED, { languages: ["eng"], dualMono: "sub" }, 1, "sub"],
    ["both halves", UNNAMED, { dualMono: "both" }, 1, "both"],
    ["no track when there is none", [], { dualMono: "sub" }, undefined, "sub"],
  ])("choose %s", (_, tracks, wishes, id, dualMono) => {
    expect(soundChoice(tracks, { ...PLAIN, ...wishes })).toEqual({
      track: id,
      dualMono,
      output: "surround",
      loudness: "rf",
    });
  });
});

describe("the audio key", () => {
  it("steps on from what is heard, through every track and half, and round again", () => {
    const preferences = { ...PLAIN, languages: ["eng"] };
    let picked;
    const heard = Array.from({ length: 5 }, () => {
      picked = nextStep(BILINGUAL, preferences, picked);
      const { track, dualMono } = soundChoice(BILINGUAL, preferences, picked);
      return [track, dualMono, picked.language];
    });
    expect(heard).toEqual([
      [1, "both", undefined],
      [2, "main", "kor"],
      [1, "main", "jpn"],
      [1, "sub", "eng"],
      [1, "both", undefined],
    ]);
  });

  it("keeps its half through a stereo break, and gives way to the preferences when its track has gone", () => {
    const picked = nextStep(BILINGUAL, PLAIN);
    expect(soundChoice([track(1, "jpn"), track(2)], PLAIN, picked).track).toBe(1);
    expect(soundChoice(BILINGUAL, PLAIN, picked).dualMono).toBe("sub");
    expect(soundChoice([track(5, "jpn"), track(6, "eng")], { ...PLAIN, languages: ["eng"] }, picked).track).toBe(6);
  });

  it("picks nothing when there is no sound", () => {
    expect(nextStep([], PLAIN)).toBeUndefined();
  });
});
