import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DESCRIPTION_TREES, TITLE_TREES } from "../../../firmware/signalling/atsc/huffman-tables.ts";
import { parseMultipleString } from "../../../firmware/signalling/atsc/multiple-string.ts";
import { decodeScsu } from "../../../firmware/signalling/atsc/scsu.ts";
import { BitReader } from "../../../firmware/signalling/bit-reader.ts";
import { hex, latin1, segment, strings, utf16 } from "../../support/psip.ts";

const parse = (bytes: number[]) => parseMultipleString(new BitReader(Uint8Array.from(bytes)));
const textOf = (...segments: number[][]) => parse(strings({ eng: segments }))[0].text;

describe("multiple strings", () => {
  it("gives each language its own text", () => {
    expect(parse(strings({ eng: "News", SPA: "Información" }))).toEqual([
      { language: "eng", text: "News" },
      { language: "spa", text: "Información" },
    ]);
  });

  it.each([
    ["UTF-8 that is sent as Latin-1", 0x00, "4e69 c3b1 6f e28094", "Niño—"],
    ["Windows quotation marks that are sent as Latin-1", 0x00, "93 4e69 f1 6f 92 73 94", "“Niño’s”"],
    ["Greek", 0x03, "95 a1 a4", "ΕΡΤ"],
    ["Cyrillic", 0x04, "1c 38 40", "Мир"],
    ["katakana", 0x30, "cb e5 fc b9", "ニュース"],
    ["SCSU", 0x3e, "12 9c be c1 ba b2 b0", "Москва"],
    ["UTF-16", 0x3f, "65b0 805e d83c de11", "新聞🈑"],
    ["KS X 1001", 0x48, "c7d1 b1db", "한글"],
  ])("reads %s", (_, mode, bytes, text) => {
    expect(textOf(segment(hex(bytes), mode))).toBe(text);
  });

  it("joins segments of different modes, and passes over those it cannot read", () => {
    const unknown = [segment([0x41], 0xe0), segment([0x41], 0, 0xb0)];
    expect(textOf(segment(latin1("Rock ")), segment([0x14], 0x20), ...unknown, segment(utf16(" live"), 0x3f))).toBe(
      "Rock — live",
    );
  });

  it("mends UTF-8 that is cut between Latin-1 segments", () => {
    expect(textOf(segment(hex("4e69 c3")), segment(hex("b1 6f")))).toBe("Niño");
  });

  it("mends UTF-16 that is cut inside a character", () => {
    const bytes = utf16("a🈑b");
    for (let cut = 0; cut <= bytes.length; cut++) {
      expect(textOf(segment(bytes.slice(0, cut), 0x3f), segment(bytes.slice(cut), 0x3f))).toBe("a🈑b");
    }
  });

  it("keeps line breaks, and drops padding and other control codes", () => {
    expect(textOf(segment(latin1("One\r\ntwo\t\x1b[2J\x9b \0\0")))).toBe("One\ntwo [2J");
  });

  it("keeps the strings before one that is cut short", () => {
    expect(parse(strings({ eng: "News", spa: "Noticias" }).slice(0, -1))).toEqual([{ language: "eng", text: "News" }]);
  });

  it("makes printable text of any segments", () => {
    const mode = fc.oneof(fc.constantFrom(0, 0x3e, 0x3f, 0x48), fc.nat(255));
    const segments = fc.array(
      fc.tuple(fc.uint8Array({ maxLength: 60, size: "max" }), mode, fc.constantFrom(0, 0, 1, 2, 3)),
    );
    fc.assert(
      fc.property(segments, (parts) => {
        const text = textOf(...parts.map(([bytes, ...coding]) => segment([...bytes], ...coding)));
        expect(text).not.toMatch(/(?!\n)[\p{Cc}\p{Cs}]/u);
      }),
      { numRuns: 1000 },
    );
  });
});

describe("Huffman coding (A/65 annex C)", () => {
  // The texts are what libucsi 1.1.1 makes of these bytes.
  it.each([
    [1, "4328dc84d4", "The next"],
    [1, "03ea5dd7569640", "Sesame Street"],
    [1, "f77266db774b9d4b2e27541c825102416e6de2de50", "Plaza Sésamo: 3 @ Niño"],
    [
      2,
      "5c0ad91d179ed5c315b0d39fb33fd2c3baacad4deb77fa9c722b3c30",
      'A detective returns to Montréal in 1987, and "quits".',
    ],
  ])("decodes compression %i of %s, in either mode that editions of A/65 give it", (compression, bytes, text) => {
    for (const mode of [0x00, 0xff]) expect(textOf(segment(hex(bytes), mode, compression))).toBe(text);
  });

  it("stops at the terminator, or at the end if there is none", () => {
    expect(textOf(segment(hex("4328dc84d4 03ea"), 0, 1))).toBe("The next");
    expect(textOf(segment(hex("4328"), 0, 1))).toBe("The");
  });

  it.each([
    ["title", TITLE_TREES],
    ["description", DESCRIPTION_TREES],
  ])("has 128 whole %s trees, each with an escape", (_, table) => {
    const roots = Array.from({ length: 128 }, (_, prior) => Buffer.from(table).readUInt16BE(2 * prior));
    for (const [prior, root] of roots.entries()) {
      const tree = [...table.subarray(root, roots[prior + 1])];
      const branches = tree.filter((entry) => entry < 0x80).sort((a, b) => a - b);
      expect(branches).toEqual(Array.from({ length: tree.length / 2 - 1 }, (_, node) => node + 1));
      expect(tree).toContain(0x80 + 27);
    }
  });
});

describe("SCSU", () => {
  it("decodes the example of all features (UTS 6 clause 9.4)", () => {
    const bytes = hex("41df1281035f10df1b03df1c88800bbfffff 0d0a 4110df1281035f10df13df148015ff");
    const line = "AßЁşßǟ\uf000\u{10ffff}";
    expect(decodeScsu(Uint8Array.from(bytes))).toBe(`${line}\r\n${line}`);
  });

  it("enters and leaves the Unicode mode", () => {
    expect(decodeScsu(Uint8Array.from(hex("0e65b0 0f805e f0e000 e29c 0f e8fba5")))).toBe("新聞\ue000МΕ");
  });
});
