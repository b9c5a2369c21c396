import { readFileSync, writeFileSync } from "node:fs";
import { createCanvas } from "@napi-rs/canvas";
import { describe, expect, it } from "vitest";
import { BareCaptionExtractor } from "../../firmware/runtime/captions/bare-extractor.ts";
import { paintCaptions } from "../../firmware/runtime/captions/painter.ts";
import { isAribCaptionStream } from "../../firmware/signalling/captions/arib/bare-stream.ts";
import { extractCaptions, findService, parseWebVtt, readPages } from "../support/caption-reading.ts";
import { teletext } from "../support/caption-writing.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { scratchFolder } from "../support/scratch.ts";
import { concat, inChunks, pesPackets } from "../support/transport.ts";

const scratch = scratchFolder();
const read = (name: string) => readFileSync(corpusPath(name));
const cuesOf = (stream: Uint8Array, track?: string) => parseWebVtt(extractCaptions(stream, track).text);
const tidy = (text: string) => text.replaceAll("’", "'").replace(/\s+/g, " ").trim();

function extractBare(codec: ConstructorParameters<typeof BareCaptionExtractor>[0], bytes: Uint8Array) {
  const extractor = new BareCaptionExtractor(codec);
  for (const chunk of inChunks(bytes, 999)) extractor.push(chunk);
  return parseWebVtt(extractor.finish().text);
}

describe("captions on the air", () => {
  it.each([
    ["atsc-480i-cc.m2t", undefined, "( inaudible radio chatter )\n>> Safety remains our number one"],
    ["atsc-480i-cc.m2t", "cc1", "( explosion )\n( inaudible radio chatter )"],
    ["h264-cc-608-708.m2t", undefined, "- 2020.\n- THAT'S A STRETCH."],
    ["h264-cc-608-708.m2t", "service3", "-2020.\n-C'EST UN\nÉTIREMENT."],
    ["h264-cc-608-708.m2t", "cc3", "020.\n-ESO EUN\nESTIRAMITO."],
    ["h264-cc-608-two-channels.m2t", undefined, "PERIOD, FOLKS."],
    ["h264-cc-608-two-channels.m2t", "cc3", "être une période de questions"],
    ["dvb-fr-teletext.m2t", undefined, "Un train met dix secondes\npour dépasser un point donné."],
  ])("%s, track %s, says %j", (name, track, text) => {
    expect(cuesOf(read(name), track).map((cue) => cue.text)).toContainEqual(expect.stringContaining(text));
  });

  it.each(["atsc-720p-ac3.m2t", "isdb-oneseg-mtv.m2t", "dvb-uk-bbcnews.m2t"])("%s has no text", (name) => {
    expect(extractCaptions(read(name))).toMatchObject({ track: undefined, text: "WEBVTT\n" });
  });

  it.each(["atsc-480i-cc.m2t", "h264-cc-608-two-channels.m2t"])(
    "has every roll-up cue that FFmpeg finds in %s",
    (name) => {
      const theirs = parseWebVtt(
        ffmpeg("-f lavfi -i", [`movie=${corpusPath(name)}[out0+subcc]`], "-map 0:s -f webvtt -")
          .toString()
          .replace(/(-->.*\n)\n+/g, "$1"),
      );
      const ours = cuesOf(read(name), "cc1").map(({ text }) => tidy(text));
      expect(theirs.length).toBeGreaterThanOrEqual(3);
      for (const { text } of theirs) expect(ours).toContainEqual(expect.stringContaining(tidy(text)));
      expect(ours.length).toBeLessThanOrEqual(theirs.length + 1);
    },
  );

  it("gives a bare video stream the cues of its transport stream", () => {
    const name = "h264-cc-608-708.m2t";
    const bare = extractBare("h264", ffmpeg("-i", [corpusPath(name)], "-map 0:v -c copy -f h264 -"));
    const muxed = cuesOf(read(name));
    expect(bare.map(({ text }) => text)).toEqual(muxed.map(({ text }) => text));
    bare.forEach(({ start }, at) => expect(Math.abs(start - muxed[at].start)).toBeLessThan(0.15));
  });

  it("writes WebVTT that FFmpeg reads back unchanged", () => {
    const { text } = extractCaptions(read("atsc-480i-cc.m2t"));
    writeFileSync(scratch("ours.vtt"), text);
    const said = (file: string) => parseWebVtt(file).map(({ start, end, text }) => ({ start, end, text }));
    expect(said(ffmpeg("-i", [scratch("ours.vtt")], "-f webvtt -").toString())).toEqual(said(text));
  });

  it("runs on through a recording that is joined to itself", () => {
    const stream = read("atsc-480i-cc.m2t");
    const [first, second] = cuesOf(concat(stream, stream), "cc1").filter(({ text }) => text.endsWith("number one"));
    expect(Math.abs(second.start - first.start - 8)).toBeLessThan(0.6);
  });
});

describe("teletext, against FFmpeg with libzvbi", () => {
  const judge = (path: string, page: number) =>
    parseWebVtt(
      ffmpeg(
        `-fix_teletext_pts 0 -txt_default_region 0 -txt_format text -txt_page ${page} -txt_duration 1000 -i`,
        [path],
        "-map 0:s:0 -f webvtt -",
      )
        .toString()
        .replaceAll("\r", ""),
    );

  it("has the same nine subtitles, at the same intervals", () => {
    const theirs = judge(corpusPath("dvb-fr-teletext.m2t"), 889);
    const ours = cuesOf(read("dvb-fr-teletext.m2t"));
    expect(ours).toHaveLength(9);
    expect(ours.map(({ text }) => tidy(text))).toEqual(theirs.map(({ text }) => tidy(text)));
    ours.forEach(({ start }, at) =>
      expect(Math.abs(start - ours[0].start - theirs[at].start + theirs[0].start)).toBeLessThan(0.1),
    );
  });

  it("has the same national options, diacritics and designated sets", () => {
    const { header, row, triplets, triplet, pes } = teletext;
    const national = "a#$@[\\]^_`{|}~z";
    const accents = triplets(8, 26, [
      triplet(62, 4, 0),
      ...[..."eeenagzu"].map((letter, at) => triplet(2 + at, 0x11 + at, letter.charCodeAt(0))),
      triplet(10, 0x0f, 0x55),
    ]);
    const pages = [
      ...[0, 1, 2, 3, 4, 5, 6].map((option) => [header(0x888, { option }), row(8, 22, national)]),
      [header(0x888), accents, row(8, 22, "123456789")],
      ...[0x20, 0x22, 0x24, 0x37].map((code) => [
        header(0x888, { option: code & 7 }),
        triplets(8, 28, [code << 7], 0),
        row(8, 22, "ABCQVWabcqvw[{"),
      ]),
    ];
    const filler = header(0x8ff, { subtitle: false });
    const payloads = pages.flatMap((packets) => [
      pes(...[...packets, filler].slice(0, 3)),
      pes(filler, filler, filler),
    ]);
    const packets = pesPackets(0x42c, payloads, 0xbd);
    const tables = inChunks(read("dvb-fr-teletext.m2t"), 188).filter(
      (packet) => (((packet[1] & 0x1f) << 8) | packet[2]) !== 0x42c,
    );
    const stream = concat(...tables, ...packets);
    writeFileSync(scratch("sets.m2t"), stream);
    const theirs = judge(scratch("sets.m2t"), 888).map(({ text }) => tidy(text));
    const ours = readPages(stream).teletext888.map(({ page }) => tidy(page.lines[0].map(({ text }) => text).join("")));
    expect(ours).toHaveLength(pages.length);
    expect(ours).toEqual(theirs);
  });
});

describe("DVB subtitles, against FFmpeg", () => {
  it.each([
    ["dvb-uk-bbcnews.m2t", 4352, 0x1f9, 720, 576],
    ["dvb-fr-r6-si.m2t", 1537, 0x96, 1920, 1080],
  ])("paints every page of %s as it does", (name, serviceId, pid, width, height) => {
    const stream = read(name);
    const pages = readPages(stream, findService(stream, serviceId)).dvb1.flatMap(({ page }) => page ?? []);
    const raw = ffmpeg(
      `-canvas_size ${width}x${height} -i`,
      [corpusPath(name)],
      `-filter_complex [0:i:${pid}]format=rgba -an -vsync passthrough -f rawvideo -`,
    );
    const size = width * height * 4;
    const frames = Array.from({ length: raw.length / size }, (_, at) => raw.subarray(at * size, (at + 1) * size));
    const matches = (ours: Uint8ClampedArray, theirs: Uint8Array) => {
      for (let at = size - 4; at >= 0; at -= 4) {
        const alpha = ours[at + 3];
        if (alpha !== theirs[at + 3]) return false;
        for (let part = at; alpha > 0 && part < at + 3; part++)
          if (Math.abs(ours[part] - theirs[part]) * alpha > 2 * 255) return false;
      }
      return true;
    };
    expect(pages.length).toBeGreaterThan(1);
    const matched = pages.map((page) => {
      const context = createCanvas(width, height).getContext("2d");
      paintCaptions(context, page, { x: 0, y: 0, width, height });
      const { data } = context.getImageData(0, 0, width, height);
      return frames.some((frame) => matches(data, frame));
    });
    expect(matched).toEqual(pages.map(() => true));
  });
});

describe("bare ARIB captions, against johnoneil/arib", () => {
  it.each([
    ["toriko", "＜世はグルメ時代＞"],
    ["detective-conan", "<c.yellow>（コナン）</c>\n<c.yellow>＜目覚めると</c>"],
  ])("has all the text of %s but its ruby", (name, opening) => {
    const bytes = read(`arib-captions/${name}.es`);
    expect(isAribCaptionStream(bytes)).toBe(true);
    const cues = extractBare("arib-captions", bytes);
    expect(cues[0].markup).toContain(opening);
    const theirs = read(`arib-captions/${name}.txt`)
      .toString()
      .replace(/<DRCS set[^]*?<\/DRCS>/g, "")
      .replace(/<DRCS group[^>]*>/g, "〓")
      .replace(/<Small Text>[^]*?(?=<(Normal|Medium) Text>|<clear screen>)/g, "")
      .replace(/<[^<>]*>/g, "");
    // A cue that is sent again is not written again, and music is sent again and again.
    const comparable = (text: string) =>
      text
        .replaceAll("⁉", "?!")
        .normalize("NFKC")
        .replace(/\s|[♬♫]〜/g, "");
    expect(comparable(cues.map(({ text }) => text).join(""))).toBe(comparable(theirs));
  });
});
