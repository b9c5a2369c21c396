import { describe, expect, it } from "vitest";
import { cueTextOf } from "../../../firmware/runtime/captions/cue-text.ts";
import { isAribCaptionStream, PayloadFinder } from "../../../firmware/signalling/captions/arib/bare-stream.ts";
import { paletteColour } from "../../../firmware/signalling/captions/arib/colours.ts";
import { AribCaptionDecoder } from "../../../firmware/signalling/captions/arib/decoder.ts";
import type { TimedPage } from "../../../firmware/signalling/captions/page.ts";
import { aribManagement, aribStatement, aribUnit, linesOf } from "../../support/caption-writing.ts";
import { seededRandom } from "../../support/random.ts";
import { concat, inChunks } from "../../support/transport.ts";

const JAPANESE = aribManagement(["jpn"]);

function decode(...payloads: Uint8Array[]) {
  const pages: (TimedPage & { language: number })[] = [];
  const decoder = new AribCaptionDecoder(undefined, {
    languages: () => undefined,
    page: (language, timed) => pages.push({ ...timed, language }),
  });
  for (const payload of payloads) decoder.push(payload, 100);
  return pages;
}
const lastPage = (...payloads: Uint8Array[]) => decode(...payloads).at(-1).page;

describe("ARIB captions", () => {
  it.each([
    ["Japanese", JAPANESE, "\x0c\x34\x41\xa2\r\x0eAB", ["漢あ", "AB"]],
    ["one-segment Japanese, with kanji on the right", aribManagement(["jpn"], 0xf0), "\x0c\xb4\xc1\xa4\xa2", ["漢あ"]],
    ["Portuguese", aribManagement(["por"]), "\x0cN\xe3o, a\xe7\xe3o", ["Não, ação"]],
    ["UTF-8", aribManagement(["tgl"], 0x84), "\x0c\xc2\x83Ni\xc3\xb1o\rpo", ["Niño", "po"]],
    ["Latin before any management data", new Uint8Array(), "\x0cBoa noite, irm\xe3o", ["Boa noite, irmão"]],
    ["Japanese before any management data", new Uint8Array(), "\x0c\x34\x41\xa2", ["漢あ"]],
    ["a repeat", JAPANESE, "\x98\x43\xa2", ["あああ"]],
    ["a character written over another", JAPANESE, "\xa2\xa4\x08\xa6", ["あう"]],
    ["a line too long for its area", JAPANESE, "\x9b80;120 V\xa2\xa4\xa6", ["あい", "う"]],
    ["one-segment lines, scrolling after three", aribManagement(["por"], 0xf0), "a\rb\rc\rd", ["b", "c", "d"]],
  ])("reads %s", (_, management, text, lines) => {
    expect(linesOf(lastPage(management, aribStatement(text)))).toEqual(lines);
  });

  it("keeps two languages apart, and adds to a screen that is not cleared", () => {
    const pages = decode(
      aribManagement(["por", "eng"]),
      aribStatement("Oi"),
      aribStatement("Hi", { language: 2 }),
      aribStatement("!"),
    );
    expect(pages.map(({ language, page }) => [language, ...linesOf(page)].join())).toEqual(["1,Oi", "2,Hi", "1,Oi!"]);
  });

  it("drops a statement whose CRC is wrong", () => {
    expect(decode(JAPANESE, aribStatement("\xa2").with(-3, 0xa4))).toEqual([]);
  });

  it("places characters by the area, size and spacing that control sequences give", () => {
    const format = "\x9b9 S\x9b400;200 V\x9b100;50 _\x9b30;30 W\x9b2 X\x9b10 Y";
    const page = lastPage(JAPANESE, aribStatement(`${format}\x1c\x41\x42\xa2\x9b200;250 a\x89\xa4`));
    expect(page).toMatchObject({ width: 720, height: 480 });
    expect(page.lines).toMatchObject([
      [{ x: 164, y: 90, width: 32, height: 40 }],
      [{ x: 200, y: 210, width: 16, glyphWidth: 15 }],
    ]);
  });

  it("writes vertically from the top right", () => {
    const page = lastPage(JAPANESE, aribStatement("\x9b8 S\xa2\xa4\r\xa6"));
    expect(page.lines).toMatchObject([
      [
        { x: 900, y: 0 },
        { x: 900, y: 48 },
      ],
      [{ x: 840, y: 0 }],
    ]);
  });

  it("has the common colours, by palette and index", () => {
    const entries = [
      [0, 3],
      [0, 8],
      [0, 9],
      [1, 0],
      [3, 15],
      [4, 0],
      [4, 1],
      [7, 15],
    ];
    expect(entries.map(([palette, index]) => paletteColour(palette, index))).toEqual([
      0xffff00ff, 0, 0xaa0000ff, 0x000055ff, 0xffff55ff, 0xffffaaff, 0x80, 0xffff5580,
    ]);
    const page = lastPage(JAPANESE, aribStatement("\x86\x90\x20\x44\x90\x51\x9b1;0001 c\xa2"));
    expect(page.lines[0][0].style).toEqual({
      colour: 0x00ffffff,
      background: 0x80,
      edge: { kind: "outline", colour: 0xff0000ff },
    });
  });

  it("shows ruby, and leaves it out of the text", () => {
    const page = lastPage(JAPANESE, aribStatement("\x88\x1c\x41\x40\xab\xf3\x8a\x1c\x41\x40\x34\x41"));
    expect(linesOf(page)).toEqual(["かん", "漢"]);
    expect(cueTextOf(page).plain).toBe("漢");
  });

  it("draws a downloaded glyph in four shades of the text's colour", () => {
    const before = aribUnit(0x30, [1, 0x41, 0x21, 1, 1, 2, 2, 2, 0b00011011]);
    const [[{ bitmap }]] = lastPage(JAPANESE, aribStatement("\x81\x1b( A\x21", { before })).lines;
    expect([...bitmap.pixels].map((level) => bitmap.palette[level])).toEqual([
      0xff000000, 0xff000055, 0xff0000aa, 0xff0000ff,
    ]);
  });

  it("waits before it goes on", () => {
    const pages = decode(JAPANESE, aribStatement("\xa2\x9d\x20\x59\x0c"));
    expect(pages.map(({ time, page }) => [time, ...linesOf(page)])).toEqual([[100, "あ"], [102.5]]);
  });

  it("finds the payloads of a bare stream that is damaged and cut anywhere", () => {
    const statement = aribStatement("\xa2");
    const stream = concat(statement.subarray(5), JAPANESE, statement, [0x80, 0xff, 0xf0, 0, 0, 0, 0x7f], statement);
    const finder = new PayloadFinder();
    expect([...inChunks(stream, 3), undefined].flatMap((bytes) => finder.push(bytes))).toEqual([
      JAPANESE,
      statement,
      statement,
    ]);
    expect([stream, seededRandom(1).bytes(9000), new Uint8Array()].map(isAribCaptionStream)).toEqual([
      true,
      false,
      false,
    ]);
  });
});
