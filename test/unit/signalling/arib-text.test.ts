import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { INITIAL_SETS, TextReader } from "../../../firmware/signalling/arib/text-reader.ts";
import { decodeAribText } from "../../../firmware/signalling/arib/text.ts";

const bytes = (hex: string) => Buffer.from(hex.replaceAll(" ", ""), "hex");

describe("the 8-unit code", () => {
  it.each([
    ["kanji on the left and hiragana on the right at the start", "467c 4b5c ce", "日本の"],
    ["alphanumerics as ASCII at any size", "0e 41 89 42 8a 5c 0f 2341", "AB¥Ａ"],
    ["a space as wide as its set, or half that", "20 89 20 8a 0e 20 a0", "\u3000  \u3000"],
    ["the wave dash and its like as JIS has them", "2141 2142 2171 2172 224c", "\u301c\u2016¢£¬"],
    ["single shifts, for one character each", "1d22 1922 467c", "アあ日"],
    ["locking shifts", "1b6e 22 1b6f 22 1b7e c1 1b7c a2 1b7d a2", "あアAアあ"],
    ["the punctuation of the kana sets", "f3 f7 f9 fa fb fc fd fe 1d76 1d77", "んゝー。「」、・ヶヽ"],
    ["a two-byte set on the right", "1b242a42 c6fc", "日"],
    ["JIS X 0201 katakana", "1b2849 31 5f", "ｱﾟ"],
    ["the additional symbols", "1b243b 7a50 7a56 7a6a 7b21 7c21 7c58 7c7b 7d21 7d7b 7e21 7e7d", "🅊🈑🈞⛣➡(vn)℻㈪☎Ⅰ㉛"],
    ["the additional kanji, not normalised", "7521 752f 753a 7647 764b", "㐂𠮷\ufa10髙麵"],
    [
      "a geta mark for DRCS, mosaics and empty cells",
      "1b282041 21 1b24282040 2121 1b2832 21 1b2442 2921 7721",
      "〓〓〓〓〓",
    ],
    ["a default macro", "1b2b2070 1d6e 22 c1 0e 22", "アAあ"],
    ["a macro that is defined, then called", "1b2b2070 9540 21 467c 954f 1d21 1d21", "日日"],
    ["a macro that calls itself", "1b2b2070 9541 21 a2 1d21 954f", "あ"],
    ["line breaks", "a2 0d a2 0d0a a2", "あ\nあ\nあ"],
    ["a repeated character", "9843 a2 a4", "あああい"],
    [
      "past controls and their parameters",
      "1641 1c4142 8b41 9048 902041 9140 9d2041 9d29313b3240 9b313b322056 a2",
      "あ",
    ],
    ["up to a character that is cut short", "a2 46", "あ"],
    ["on from half a character", "46 0e 41", "A"],
  ])("decodes %s", (_, hex, text) => {
    expect(decodeAribText(bytes(hex), "japan")).toBe(text);
  });

  it("gives a caption decoder the controls and DRCS codes, and keeps its state between reads", () => {
    const reader = new TextReader(INITIAL_SETS.captions);
    expect([...reader.read(bytes("1d62 0e 1c4142"))]).toEqual([
      { kind: "control", code: 0x1c, parameters: bytes("4142") },
    ]);
    expect([...reader.read(bytes("23"))]).toEqual([{ kind: "drcs", set: 1, code: 0x23 }]);
  });
});

it.each([
  ["ISO 8859-15", "53e36f 20 a4 bd 5c7e", "São €œ\\~"],
  ["text wrapped in shifts", "0e 4e69f16f 0f", "Niño"],
  ["text after a DVB selector", "10000f 4e69f16f", "Niño"],
  ["UTF-8 after its selector", "15 c389", "É"],
  ["unmarked UTF-8", "c389 20 53c3a36f", "É São"],
  ["capitals with accents in a row", "41c7c34f", "AÇÃO"],
  ["text with size controls", "89 41 20 e9 8a", "A é"],
  ["the special characters", "1d31 1d40 1d50 1d5b 1b284a 7e", "♪¤…⅞~"],
  ["line breaks", "41 0d0a 42 8a 43", "A\nB\nC"],
])("decodes in Latin America %s", (_, hex, text) => {
  expect(decodeAribText(bytes(hex), "latin")).toBe(text);
});

it.each(["japan", "latin"] as const)("lets no control character but the line break through (%s)", (variant) => {
  const pieces = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(...["1b2b2070", "954121", "954f", "1d21", "1b24", "1b28", "1b284b", "98"].map(bytes)),
  );
  fc.assert(
    fc.property(
      fc.array(pieces, { maxLength: 40, size: "max" }),
      (parts) => !/(?!\n)[\p{Cc}\p{Cs}]/u.test(decodeAribText(Buffer.concat(parts), variant)),
    ),
    { numRuns: 2000 },
  );
});
