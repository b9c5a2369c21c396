import { createCanvas } from "@napi-rs/canvas";
import { describe, expect, it } from "vitest";
import { paintCaptions } from "../../../firmware/runtime/captions/painter.ts";
import { WebVttWriter } from "../../../firmware/runtime/captions/webvtt.ts";
import { UserDataScanner } from "../../../firmware/runtime/video/user-data.ts";
import { AribCaptionDecoder } from "../../../firmware/signalling/captions/arib/decoder.ts";
import { CeaDecoder } from "../../../firmware/signalling/captions/cea/decoder.ts";
import { DvbSubtitleDecoder } from "../../../firmware/signalling/captions/dvb/decoder.ts";
import type { TimedPage } from "../../../firmware/signalling/captions/page.ts";
import { TeletextDecoder } from "../../../firmware/signalling/captions/teletext/decoder.ts";
import { parseWebVtt } from "../../support/caption-reading.ts";
import {
  aribManagement,
  aribStatement,
  aribUnit,
  ascii,
  ccData,
  dtvccPacket,
  dvb,
  teletext,
  withParity,
} from "../../support/caption-writing.ts";
import { seededRandom } from "../../support/random.ts";
import { concat } from "../../support/transport.ts";

const random = seededRandom(Number(process.env.ROOFTOP_SEED ?? 6));
const noise = (most: number) => [...random.bytes(random.integer(0, most))];
const pick = <T>(...options: T[]) => options[random.integer(0, options.length - 1)];
const damaged = (bytes: Uint8Array) => bytes.map((byte) => (random.fraction() < 0.02 ? random.integer(0, 255) : byte));

/** Each makes a decoder, and returns what feeds it one piece of well-framed nonsense. */
const FEEDERS: Record<string, (emit: (timed: TimedPage) => void) => (time: number) => void> = {
  "CEA-608": (emit) => {
    const decoder = new CeaDecoder((_, timed) => emit(timed));
    const pair = () => [
      0,
      withParity(pick(0x14, 0x11, random.integer(0, 127))),
      withParity(random.integer(0x20, pick(0x2f, 0x7f))),
    ];
    return (time) => decoder.push([damaged(ccData(Array.from({ length: 20 }, pair)))], time);
  },
  "CEA-708": (emit) => {
    const decoder = new CeaDecoder((_, timed) => emit(timed));
    return (time) =>
      decoder.push([damaged(ccData(dtvccPacket(1, [...pick([], [0x8e, 0x89, 0xff]), ...noise(28)])))], time);
  },
  ARIB: (emit) => {
    const decoder = new AribCaptionDecoder(undefined, { languages: () => undefined, page: (_, timed) => emit(timed) });
    const sequence = () => ascii(`\x9b${random.integer(0, 999)};${random.integer(0, 999)} ${pick(..."SVWXY_acg")}`);
    return (time) => {
      if (time % 20 === 0) decoder.push(aribManagement([pick("jpn", "por")], random.integer(0, 255)), time);
      decoder.push(
        aribStatement([...sequence(), ...noise(60)], { before: aribUnit(pick(0x30, 0x31), noise(30)) }),
        time,
      );
    };
  },
  DVB: (emit) => {
    const decoder = new DvbSubtitleDecoder(1, 1, emit);
    return (time) => {
      const region = dvb.region(random.integer(0, 200), random.integer(0, 30), pick(2, 4, 8), 1);
      const segments = [dvb.page(pick(0, 1, 2), [[0, 9, 9]]), region, dvb.segment(pick(0x12, 0x14), noise(20))];
      decoder.push(damaged(dvb.packet(...segments, dvb.object([pick(0x10, 0x11, 0x12, 0x21), ...noise(99)]))), time);
    };
  },
  teletext: (emit) => {
    const decoder = new TeletextDecoder(new Map(), undefined, (_, timed) => emit(timed));
    return (time) => {
      const header = teletext.header(0x888, { erase: pick(true, false), option: random.integer(0, 7) });
      const row = teletext.row(8, random.integer(1, 31), String.fromCharCode(...noise(36).map((byte) => byte & 0x7f)));
      const triplets = teletext.triplets(
        8,
        pick(26, 28, 29),
        noise(13).map(() => random.integer(0, 0x3ffff)),
      );
      decoder.push(damaged(teletext.pes(header, row, triplets)), time, false);
    };
  },
};

describe("damaged captions", () => {
  it.each(Object.keys(FEEDERS))("of %s give bounded pages that can be painted, and sound WebVTT", (name) => {
    const pages: TimedPage[] = [];
    const feed = FEEDERS[name]((timed) => pages.push(timed));
    for (let time = 0; time < 200; time++) feed(time);
    const shown = pages.flatMap(({ page }) => page ?? []);
    expect(shown.length).toBeGreaterThan(20);
    for (const { lines, images } of shown) {
      const areas = [...lines.flat(), ...images];
      expect(areas.length).toBeLessThanOrEqual(1024);
      expect(areas.every(({ x, y, width, height }) => Number.isFinite(x + y + width + height))).toBe(true);
    }
    const context = createCanvas(320, 180).getContext("2d");
    for (const page of shown.slice(-5)) paintCaptions(context, page, { x: 0, y: 0, width: 320, height: 180 });

    const writer = new WebVttWriter();
    for (const timed of pages) writer.add(timed);
    const { text, cues } = writer.finish(0, 200);
    const parsed = parseWebVtt(text);
    expect([parsed.length, text.split("-->").length - 1, text.split("\n\n").length - 1]).toEqual([cues, cues, cues]);
    expect(parsed.filter(({ start, end }, at) => end <= start || start < (parsed[at - 1]?.end ?? 0))).toEqual([]);
  });

  it.each([
    ["mpeg2", [0x00, 0x01, 0xb2, 0xb3, 0xb5]],
    ["h264", [0x67, 0x68, 0x06, 0x65, 0x41]],
    ["hevc", [0x42, 0x44, 0x4e, 0x26, 0x02]],
  ] as const)("in %s video are held back for no more than a decoder's buffer", (codec, types) => {
    let pictures = 0;
    const scanner = new UserDataScanner(codec, () => pictures++);
    for (let unit = 0; unit < 5000; unit++) {
      scanner.push(
        concat([0, 0, 1, pick(...types), ...(codec === "hevc" ? [1] : [])], noise(60)),
        pick(unit, undefined),
        unit % 97 === 0,
      );
    }
    const beforeEnd = pictures;
    scanner.end();
    expect(beforeEnd).toBeGreaterThan(100);
    expect(pictures - beforeEnd).toBeLessThanOrEqual(18);
  });
});
