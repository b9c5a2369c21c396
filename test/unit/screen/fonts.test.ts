import { expect, it, vi } from "vitest";
import { decodeAribText } from "../../../firmware/signalling/arib/text.ts";
import { decodeDvbText } from "../../../firmware/signalling/dvb/text.ts";

// Skia reads this as it loads. A font of the system must not stand in for one that Rooftop lacks.
vi.stubEnv("DISABLE_SYSTEM_FONTS_LOAD", "1");
const { GlobalFonts } = await import("@napi-rs/canvas");
const { Painter } = await import("../../../firmware/runtime/screen/painter.ts");
const { OSD_HEIGHT } = await import("../../../app/api.ts");

const SIDE = 24;
const painter = new Painter({ width: SIDE, height: SIDE });
const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

function draw(text: string, weight: "regular" | "bold") {
  const area = { x: 0, y: 0, width: 10 * OSD_HEIGHT, height: OSD_HEIGHT };
  const pixels = painter.paint([{ kind: "text", ...area, text, size: OSD_HEIGHT * 0.7, weight, colour: "#ffffff" }]);
  return Buffer.from(pixels ?? []);
}

const aribRows = (first: number, last: number) =>
  range(first, last)
    .flatMap((row) => range(0x21, 0x7e).map((cell) => decodeAribText(Uint8Array.of(row + 0x20, cell), "japan")))
    .join("");
const upperHalf = (charset: string) =>
  range(0xa0, 0xff)
    .map((byte) => decodeDvbText(Uint8Array.of(byte, 0x20), charset))
    .join("");

const REPERTOIRES = {
  "JIS levels 1 and 2": aribRows(1, 84),
  "the additional kanji and symbols of ARIB": aribRows(85, 94),
  "half-width katakana": String.fromCharCode(...range(0xff61, 0xff9f)),
  "Latin, Greek and Cyrillic":
    String.fromCharCode(...range(0x21, 0x7e), ...range(0x100, 0x17f), ...range(0x400, 0x45f)) +
    [1, 2, 3, 4, 5, 7, 9, 10, 13, 14, 15, 16].map((part) => upperHalf(`iso-8859-${part}`)).join("") +
    upperHalf("iso-6937"),
};

/** Each font is there by its own name, and by the one that Rooftop gives it. */
const loadedFonts = () =>
  GlobalFonts.families.map(({ family }) => family).filter((name) => !name.startsWith("Rooftop"));

it("loads the Japanese font only when a text needs it", () => {
  draw("Scènes – “Ελλάδα” Время…", "regular");
  expect(loadedFonts()).toEqual(["Inter"]);
  draw("ニュース🈑", "regular");
  expect(loadedFonts().sort()).toEqual(["Inter", "Noto Sans JP"]);
});

it("has no font of the system to fall back on", () => {
  // Devanagari and Ethiopic, which Rooftop has no font for, draw as one and the same box.
  expect(draw("क", "regular")).toEqual(draw("\u{10fffd}", "regular"));
  expect(draw("ሀ", "regular")).toEqual(draw("\u{10fffd}", "regular"));
});

for (const weight of ["regular", "bold"] as const) {
  it.each(Object.entries(REPERTOIRES))(`has ${weight} glyphs for %s`, (_, repertoire) => {
    const failures = [draw("\u{10fffd}", weight), draw(" ", weight)];
    const characters = [...new Set(repertoire.replace(/[\s\u00ad\ufffd]/g, ""))];
    const missing = characters.filter((character) => {
      const pixels = draw(character, weight);
      return failures.some((failure) => failure.equals(pixels));
    });
    expect(characters.length).toBeGreaterThan(60);
    expect(missing.join("")).toBe("");
  });
}

it("draws Japanese heavier in bold", () => {
  const ink = (weight: "regular" | "bold") =>
    draw("語", weight).reduce((sum, byte, at) => sum + (at % 4 === 3 ? byte : 0), 0);
  expect(ink("bold")).toBeGreaterThan(ink("regular") * 1.15);
});
