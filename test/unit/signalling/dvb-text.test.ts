import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeDvbParts, decodeDvbText, isDvbCharset } from "../../../firmware/signalling/dvb/text.ts";

const bytes = (hex: string) => Buffer.from(hex.replaceAll(" ", ""), "hex");

it.each([
  ["ISO 6937, whose accents come first", "5363c1656e6573 20 c2657465 20 a4", "Scènes éte €"],
  ["ISO 8859-5", "01 c2c0be", "ТРО"],
  ["ISO 8859-2 by number", "100002 a3f364bc", "Łódź"],
  ["ISO 8859-9, with emphasis dropped and a line break kept", "05 8641878af0", "A\nğ"],
  ["UTF-16", "11 65e5672c", "日本"],
  ["UTF-8", "15 c3a9", "é"],
  ["an accent alone, and one with nothing after it", "c220 41 c2", "´A"],
  ["ISO 8859-11", "07 e4b7c2 85", "ไทย"],
  ["ISO 8859-16", "100010 aafe 8a", "Șț\n"],
  ["KS X 1001, with two-byte control codes", "12 e086 c7d1 e08a b1b9", "한\n국"],
  ["GB 2312, with two-byte control codes", "13 d6d0 e08a cec4", "中\n文"],
  ["the Big5 subset of ISO 10646", "14 516c e08a 8996", "公\n視"],
  ["Big5 itself under that selector", "14 a4a4 a4e5", "中文"],
  ["compressed text as nothing", "1f01 c5a3419b", ""],
  ["text with a reserved selector by the default table", "08 c265", "é"],
])("decodes %s", (_, hex, text) => {
  expect(decodeDvbText(bytes(hex))).toBe(text);
});

it("lets no control character but the line break through", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (text) => !/(?!\n)\p{Cc}/u.test(decodeDvbText(text))),
    { numRuns: 1000 },
  );
});

it.each(["iso-8859-5", "ISO8859_5", "8859-5"])("forces unmarked text alone to %s", (charset) => {
  expect(isDvbCharset(charset)).toBe(true);
  expect(decodeDvbText(bytes("c2c0be 8a"), charset)).toBe("ТРО\n");
  expect(decodeDvbText(bytes("15 c3a9"), charset)).toBe("é");
});

it("keeps the letters that a forced Windows code page has among the control codes", () => {
  expect(decodeDvbText(bytes("8a 9e"), "windows-1250")).toBe("Šž");
});

it("ignores a character set that it does not know", () => {
  expect(isDvbCharset("iso-8859-12")).toBe(false);
  expect(decodeDvbText(bytes("c265"), "iso-8859-12")).toBe("é");
});

it.each([
  ["inside a UTF-8 character", ["15 41 e697", "", "15 a5"], "A日"],
  ["inside a UTF-16 character", ["11 65", "11 e5"], "日"],
  ["between an accent and its letter", ["41 c2", "65"], "Aé"],
  ["where the table changes", ["01 c2", "100002 a3", "c265"], "ТŁé"],
])("joins text that is split %s", (_, parts, text) => {
  expect(decodeDvbParts(parts.map(bytes))).toBe(text);
});
