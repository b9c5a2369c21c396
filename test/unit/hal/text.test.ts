import { describe, expect, it } from "vitest";
import { strictJson } from "../../../hal/ports/json.ts";
import { decodeText, linesOf } from "../../../hal/ports/text.ts";
import { SAVED_FORMS } from "../../support/saved-text.ts";

describe.each([
  ["ASCII", "a = 1\nb = 2"],
  ["a long Japanese comment first", `# ${"リモコンの設定".repeat(60)}\nKEY_F5 = guide`],
  ["a name whose first character has a zero byte", "一番　テレビ:474000:B8:T:27500\n放送:522000:B8:T:27500"],
])("a text with %s", (_, text) => {
  it.each(SAVED_FORMS)("has the same lines in %s", (_, save) => {
    expect(linesOf(decodeText(save(text))).filter((line) => line.trim())).toEqual(text.split("\n"));
  });
});

it("does not take UTF-8 with a stray zero for UTF-16", () => {
  expect(decodeText(Buffer.from("source = 録画.m2t\n\0"))).toBe("source = 録画.m2t\n\0");
});

describe("loose JSON", () => {
  it.each([
    ['{"a": [1, 2,], "b": 3,\n}', { a: [1, 2], b: 3 }],
    ['// "mine"\n{"a": 1, /* "b": 2, */ // gone\n}', { a: 1 }],
    ["[True, FALSE, Null, NaN, -Infinity]", [true, false, null, null, null]],
    [String.raw`["udp://a/*b*/", "True,]", "\"//", "NaN"]`, ["udp://a/*b*/", "True,]", '"//', "NaN"]],
  ])("reads %s", (text, value) => {
    expect(JSON.parse(strictJson(text))).toEqual(value);
  });

  it("keeps everything on its line", () => {
    expect(strictJson("/* a\nb */\n[1,\n]").split("\n")).toEqual(["    ", "    ", "[1", "]"]);
  });

  it.each(['{"a": 1,', '{"a": "b', '{"a": 1 /* }'])("does not mend %s, which is cut short", (text) => {
    expect(() => JSON.parse(strictJson(text))).toThrow();
  });
});
