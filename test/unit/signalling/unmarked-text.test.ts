import { describe, expect, it } from "vitest";
import { decodeDvbParts, decodeDvbText } from "../../../firmware/signalling/dvb/text.ts";

const bytes = (hex: string) => Buffer.from(hex.replaceAll(" ", ""), "hex");

describe("text that names no table", () => {
  it.each([
    ["UTF-8", Buffer.from("Télé 日本"), [], "Télé 日本"],
    ["UTF-8 that is cut inside its last character", Buffer.from("Télé 日").subarray(0, -1), [], "Télé "],
    ["Latin-9, from anywhere", Buffer.from("Télé matin", "latin1"), [], "Télé matin"],
    ["Latin-9, from a western country", Buffer.from("España", "latin1"), [undefined, "ES"], "España"],
    ["Latin-2, by the language before the country", bytes("a3f364bc"), ["pol", "DE"], "Łódź"],
    ["Greek, by the country", bytes("c5e9e4def3e5e9f2"), ["und", "GR"], "Ειδήσεις"],
  ])("is recognised as %s", (_, text, origins, expected) => {
    expect(decodeDvbText(text, undefined, origins)).toBe(expected);
  });

  it("is judged whole when it comes in parts", () => {
    expect(decodeDvbParts([bytes("436166 c3"), bytes("a9")])).toBe("Café");
  });

  it("is not guessed at when the viewer has chosen ISO 6937", () => {
    expect(decodeDvbText(Buffer.from("España", "latin1"), "iso-6937", ["spa"])).toBe("Espaæa");
  });
});

it.each([
  ["bare control codes", "15 86 c3a9 87 8a c28a 41", "é\n\nA"],
  ["its last character cut", "15 c3a9 e697", "é"],
  ["a bad byte, which shows", "15 41 ff 42", "A\ufffdB"],
])("reads UTF-8 with %s", (_, hex, text) => {
  expect(decodeDvbText(bytes(hex))).toBe(text);
});
