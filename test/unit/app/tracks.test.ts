import { describe, expect, it } from "vitest";
import { languageNames } from "../../../firmware/runtime/app/locales.ts";
import { TRACKS } from "../../support/screens.ts";
import { switchOn } from "../../support/test-app.ts";

function withTracks(settings = {}) {
  const tv = switchOn({ documents: { settings: JSON.stringify({ version: 2, ...settings }) } });
  for (const event of TRACKS) tv.send(event);
  const heard = () => `${tv.last("sound").choice.track} ${tv.last("sound").choice.dualMono}`;
  const after = (key: string, count: number, read: () => unknown) =>
    Array.from({ length: count }, () => {
      tv.press(key);
      return read();
    });
  return { ...tv, heard, after, read: () => tv.last("captions").track };
}

describe("sound", () => {
  it("steps through the halves and tracks, and forgets the pick on another channel", () => {
    const tv = withTracks();
    expect(tv.after("audio", 6, tv.heard)).toEqual(["1 sub", "1 both", "2 main", "3 main", "1 main", "1 sub"]);
    expect(tv.words()).toContain("Sound: 1  ·  English  ·  Sub");
    tv.press("up");
    expect(tv.heard()).toBe("1 main");
  });

  it.each([
    [{}, "1 main"],
    [{ setUp: true }, "1 sub"],
    [{ setUp: true, soundLanguage: "FRA" }, "2 main"],
    [{ soundLanguage: "fre", soundRole: "description" }, "3 main"],
  ])("follows the preferences %j", (settings, expected) => {
    expect(withTracks(settings).heard()).toBe(expected);
  });

  it("takes a setting as a person may type it", () => {
    expect(withTracks({ soundOutput: " Ｍono " }).last("sound").choice.output).toBe("mono");
  });

  it("is set with arrows and OK, and remembered", () => {
    const tv = withTracks();
    tv.press("ok");
    tv.choose("Sound and subtitles", "Loudspeakers", "5.1", "Loudness", "Night", "Sound language", "French");
    const choice = { track: 2, dualMono: "main", output: "5.1", loudness: "rf" };
    expect(tv.last("sound").choice).toEqual(choice);
    expect(withTracks(JSON.parse(tv.switchOff().settings)).last("sound").choice).toEqual(choice);
  });
});

describe("subtitles", () => {
  it("start off, and go round from the preferred track", () => {
    const tv = withTracks({ subtitleLanguage: "fra" });
    expect(tv.read()).toBeUndefined();
    expect(tv.after("subtitle", 5, tv.read)).toEqual(["teletext889", "teletext888", "cc1", undefined, "teletext889"]);
  });

  it("come on when the first are found, if the key was pressed before", () => {
    const tv = switchOn();
    tv.press("subtitle");
    expect(tv.words()).toContain("Subtitles: On, when there are any");
    tv.send(TRACKS[1]);
    expect(tv.last("captions").track).toBe("cc1");
  });

  it("prefer those for the hard of hearing if asked", () => {
    expect(withTracks({ subtitles: true, hardOfHearing: true }).read()).toBe("teletext888");
  });

  it("are held back by the parental lock", () => {
    const tv = withTracks({ subtitles: true, pin: "1234", ageLimit: 18 });
    expect(tv.read()).toBe("cc1");
    tv.wait(111 * 60);
    expect(tv.read()).toBeUndefined();
  });
});

it("names languages by either code, and passes over what is not one", () => {
  expect(languageNames(["ger", "fra", "qaa", "und", "", "e n", "123"], "es")).toEqual([
    ["ger", "Alemán"],
    ["fra", "Francés"],
  ]);
});
