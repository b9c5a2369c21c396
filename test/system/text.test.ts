import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { INITIAL_SETS, TextReader } from "../../firmware/signalling/arib/text-reader.ts";
import { decodeAribText, plainText } from "../../firmware/signalling/arib/text.ts";
import { decodeDvbText } from "../../firmware/signalling/dvb/text.ts";
import { corpusPath } from "../support/corpus.ts";

describe("names and titles on the air", () => {
  it.each([
    ["isdb-jp-nhk-akita.sec", "japan", "ＮＨＫ総合・秋田"],
    ["isdb-jp-nhk-akita.sec", "japan", "NHK総合1・秋田"],
    ["isdb-jp-nhk-akita.sec", "japan", "NHK総合2・秋田"],
    ["isdb-jp-nhk-akita.sec", "japan", "NHK携帯G・秋田"],
    ["isdb-jp-nhk-akita.sec", "japan", "NHKニュース7🈔🈑"],
    ["isdb-jp-nhk-akita.sec", "japan", "ダーウィンが来た！「波乱のライオン学園に潜入！百獣の王を養成！！」🈖🈑"],
    ["isdb-jp-nhk-sit.m2t", "japan", "NHK総合1・熊本"],
    ["isdb-jp-nhk-sit.m2t", "japan", "気象情報\u3000茶柱てんき"],
    ["isdb-uy-oneseg.m2t", "latin", "TNU-1SEG"],
    ["isdb-oneseg-mtv.m2t", "latin", "MTV 1Seg"],
  ] as const)("%s (%s) has %s", (file, variant, text) => {
    const bytes = readFileSync(corpusPath(file));
    // Each is a field after its length, which the name of the transport stream has in its upper six bits.
    const found = bytes.some((length, at) =>
      [length, length >> 2].some(
        (size) =>
          size >= text.length &&
          size <= 2 * text.length + 8 &&
          decodeAribText(bytes.subarray(at + 1, at + 1 + size), variant) === text,
      ),
    );
    expect(found).toBe(true);
  });
});

/** The statement bodies of caption PES payloads that lie end to end (ARIB STD-B24 volume 1 part 3, chapter 9). */
function* statementBodies(stream: Buffer) {
  for (let at = 0; at + 8 <= stream.length;) {
    const group = stream.subarray(at + 8, at + 8 + stream.readUInt16BE(at + 6));
    const isStatement = ((stream.readUInt8(at + 3) >> 2) & 0x0f) !== 0;
    for (let unit = 4; isStatement && unit + 5 <= group.length;) {
      const end = unit + 5 + group.readUIntBE(unit + 2, 3);
      if (group[unit + 1] === 0x20) yield group.subarray(unit + 5, end);
      unit = end;
    }
    at += 8 + group.length + 2;
  }
}

it.each(["toriko", "detective-conan"])("reads the captions of %s as johnoneil/arib does", (name) => {
  const bodies = [...statementBodies(readFileSync(corpusPath(`arib-captions/${name}.es`)))];
  const ours = bodies.map((body) => plainText(new TextReader(INITIAL_SETS.captions).read(body))).join("");
  const theirs = readFileSync(corpusPath(`arib-captions/${name}.txt`), "utf8")
    .replace(/<DRCS set[^]*?<\/DRCS>/g, "")
    .replace(/<DRCS group[^>]*>/g, "〓")
    .replace(/<[^<>]*>/g, "");
  // It lays text out in its own way, and has other characters for two of the additional symbols.
  const comparable = (text: string) =>
    text.replaceAll("♬", "♫").replaceAll("⁉", "?!").normalize("NFKC").replace(/\s/g, "");
  expect(comparable(ours).length).toBeGreaterThan(1000);
  expect(comparable(ours)).toBe(comparable(theirs));
});

it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15, 16])("reads ISO 8859-%i as iconv does", (part) => {
  const upperHalf = Uint8Array.from({ length: 96 }, (_, index) => 0xa0 + index);
  const theirs = spawnSync("iconv", ["-c", "-f", `ISO-8859-${part}`, "-t", "UTF-8"], {
    input: upperHalf,
    encoding: "utf8",
  });
  expect(decodeDvbText(Uint8Array.of(0x10, 0, part, ...upperHalf)).replaceAll("\ufffd", "")).toBe(theirs.stdout);
});

it("reads the accented letters of ISO 6937 as iconv writes them", () => {
  const text = "ÀÉÎÕÜÇÅĀĂĊČĘŐàéîõüçåāăċčęőŁłØøŒœßđħıÞþ";
  expect(decodeDvbText(execFileSync("iconv", ["-f", "UTF-8", "-t", "ISO_6937"], { input: text }))).toBe(text);
});
