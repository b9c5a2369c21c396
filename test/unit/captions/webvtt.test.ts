import { describe, expect, it } from "vitest";
import { BareCaptionExtractor } from "../../../firmware/runtime/captions/bare-extractor.ts";
import { CaptionExtractor } from "../../../firmware/runtime/captions/extractor.ts";
import { WebVttWriter } from "../../../firmware/runtime/captions/webvtt.ts";
import { gridCell, gridPage } from "../../../firmware/signalling/captions/cea/grid.ts";
import { PLAIN_STYLE } from "../../../firmware/signalling/captions/page.ts";
import { parseWebVtt } from "../../support/caption-reading.ts";
import { ascii, ccData, line21, privateStream, serviceOf, teletext } from "../../support/caption-writing.ts";
import { concat } from "../../support/transport.ts";

const pageOf = (text: string, style = PLAIN_STYLE) =>
  gridPage(
    32,
    text
      .split("\n")
      .map((line, row) => [...line].map((text, column) => gridCell({ text, style }, 10 * column, 200 + 16 * row))),
  );
const brief = (file: string) => parseWebVtt(file).map(({ start, end, text }) => [start, end, text]);

function write(changes: [number, string][], style = PLAIN_STYLE) {
  const writer = new WebVttWriter();
  for (const [time, text] of changes) writer.add({ time, until: time + 16, page: pageOf(text, style) });
  return writer.finish(0, 9).text;
}

describe("the WebVTT writer", () => {
  it("escapes what would be markup, and marks colour and italics", () => {
    expect(write([[3661.5, ">> <b> & -->"]], { ...PLAIN_STYLE, colour: 0xffff00ff, italic: true })).toBe(
      "WEBVTT\n\n01:01:01.500 --> 01:01:02.500\n<c.yellow><i>&gt;&gt; &lt;b&gt; &amp; --&gt;</i></c>\n",
    );
  });

  it("makes one cue of a line that is typed out, with its corrections", () => {
    const file = write([
      [1, "CA"],
      [1.1, "CAFE"],
      [1.15, "CAFÉ"],
      [3, "CAFÉ\nAU"],
      [3.1, "CAFÉ\nAU LAIT"],
      [5, ""],
    ]);
    expect(brief(file)).toEqual([
      [1, 3, "CAFÉ"],
      [3, 5, "CAFÉ\nAU LAIT"],
    ]);
  });

  it("joins repeats, and writes no cue that is empty, replaced or of no length", () => {
    expect(
      brief(
        write([
          [1, "a"],
          [2, ""],
          [2, "a"],
          [3, "bb"],
          [3.0001, "  "],
          [4, "no"],
          [4, "yes"],
        ]),
      ),
    ).toEqual([
      [1, 3, "a"],
      [4, 9, "yes"],
    ]);
  });
});

describe("the extractor", () => {
  const [SOUND, TEXT] = [0x100, 0x101];
  const descriptor = [...ascii("eng"), 0x10, 0x88, ...ascii("eng"), 0x10, 0x89];

  /** Sound every quarter of a second, with these stamps, and on page 889 a subtitle from step 4 and another from step 28. */
  function extract(stampOf: (step: number) => number, track?: string) {
    const extractor = new CaptionExtractor(track);
    extractor.follow(serviceOf({ streamType: 3, pid: SOUND, descriptors: [] }, privateStream(TEXT, 0x56, descriptor)));
    for (let step = 0; step <= 40; step++) {
      const pts90k = Math.round(stampOf(step) * 90_000) % 2 ** 33;
      extractor.pesStart(SOUND, { streamId: 0xc0, pts90k, dts90k: pts90k });
      if (step !== 4 && step !== 28) continue;
      extractor.pesStart(TEXT, { streamId: 0xbd, pts90k, dts90k: pts90k });
      extractor.pesData(TEXT, teletext.pes(teletext.header(0x889), teletext.row(8, 22, `at ${step}`)), false);
    }
    return extractor.finish();
  }

  it.each([
    ["the 33-bit wrap", (step: number) => 2 ** 33 / 90_000 - 3 + step / 4, 7],
    ["a stray stamp", (step: number) => (step === 10 ? 7777 : 50 + step / 4), 7],
    ["a splice forward", (step: number) => (step < 20 ? 50 : 9000) + step / 4, 6.79],
    ["a recording that starts again", (step: number) => 50 + (step % 21) / 4, 6.79],
  ])("counts from the first sound through %s", (_, stampOf, second) => {
    const { track, text } = extract(stampOf);
    expect(track).toBe("teletext889");
    expect(parseWebVtt(text).map(({ start }) => start)).toEqual([1, second]);
  });

  it("tells a track with no text from one that does not exist", () => {
    expect(extract((step) => step, "teletext888")).toMatchObject({ track: "teletext888", cues: 0, text: "WEBVTT\n" });
    expect(extract((step) => step, "cc9").track).toBeUndefined();
  });

  it("times a bare video stream by its frame rate, in display order", () => {
    const pairs = [...line21(0x1429, "abcdef"), ...Array(20).fill([0x80, 0x80]), ...line21(0x142c)];
    const picture = (index: number, type: number) =>
      concat(
        [0, 0, 1, 0, 0, type << 3, 0xff, 0xf8, 0, 0, 1, 0xb2],
        ccData([[0, ...pairs[index]]]),
        [0, 0, 1, 1, 9, 9, 9, 9],
      );
    const extractor = new BareCaptionExtractor("mpeg2");
    extractor.push(concat([0, 0, 1, 0xb3, 1, 0, 16, 0x13, 0xff, 0xff, 0xe0, 0x18], picture(0, 1)));
    for (let index = 2; index < pairs.length; index += 2)
      extractor.push(concat(picture(index, 2), picture(index - 1, 3)));
    expect(brief(extractor.finish().text)).toEqual([[0.08, 1, "abcdef"]]);
  });
});
