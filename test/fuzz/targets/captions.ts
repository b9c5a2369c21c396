import { deepStrictEqual, ok } from "node:assert";
import { createCanvas } from "@napi-rs/canvas";
import { paintCaptions } from "../../../firmware/runtime/captions/painter.ts";
import { ServiceCaptions } from "../../../firmware/runtime/captions/service-captions.ts";
import { WebVttWriter } from "../../../firmware/runtime/captions/webvtt.ts";
import { CeaDecoder } from "../../../firmware/signalling/captions/cea/decoder.ts";
import type { TimedPage } from "../../../firmware/signalling/captions/page.ts";
import { parseWebVtt } from "../../support/caption-reading.ts";
import { serviceOf } from "../../support/caption-writing.ts";
import type { Target } from "../harness.ts";
import { CAPTION_PAYLOADS, CAPTION_STREAMS, dtvccData, line21Data } from "../inputs/captions.ts";
import { type Chance, chanceOf } from "../mutate.ts";
import { assertFinite } from "../oracles.ts";

const PACKETS = 24;
const SCREEN = { x: 0, y: 0, width: 320, height: 180 };

type Opener = (emit: (timed: TimedPage) => void) => (payload: Uint8Array, time: number) => void;

const inVideo: Opener = (emit) => {
  const decoder = new CeaDecoder((_, timed) => emit(timed));
  return (payload, time) => decoder.push([payload], time);
};

const onPid =
  (kind: keyof typeof CAPTION_STREAMS): Opener =>
  (emit) => {
    let now = 0;
    const captions = new ServiceCaptions({ now: () => now, page: (_, timed) => emit(timed) });
    captions.follow(serviceOf(CAPTION_STREAMS[kind]));
    return (bytes, time) =>
      captions.push(CAPTION_STREAMS[kind].pid, { bytes, time: (now = time), afterGap: time % 7 === 6 });
  };

function target(open: Opener, payload: (chance: Chance) => Uint8Array): Target {
  const pagesOf = (chance: Chance) => {
    const pages: TimedPage[] = [];
    const push = open((timed) => pages.push(timed));
    for (let time = 0; time < PACKETS; time++) push(payload(chance), time);
    return pages;
  };
  const trial = (chance: Chance) => {
    const pages = pagesOf(chance);
    const shown = chance.pick(pages.flatMap(({ page }) => page ?? []));
    assertFinite([shown, pages.map(({ time }) => time)]);
    if (shown) paintCaptions(createCanvas(SCREEN.width, SCREEN.height).getContext("2d"), shown, SCREEN);
    const writer = new WebVttWriter();
    for (const timed of pages) writer.add(timed);
    const { text, cues } = writer.finish(0, PACKETS);
    deepStrictEqual([parseWebVtt(text).length, text.split("-->").length - 1], [cues, cues], "The WebVTT is unsound.");
  };
  const prepare = () => {
    ok(
      [1, 2, 3].some((seed) => pagesOf(chanceOf(seed)).some(({ page }) => page)),
      "The inputs show nothing.",
    );
    return trial;
  };
  return { cases: 20, prepare };
}

export const CAPTION_TARGETS: Record<string, Target> = {
  "cea-608": target(inVideo, line21Data),
  "cea-708": target(inVideo, dtvccData),
  "arib-captions": target(onPid("arib"), CAPTION_PAYLOADS.arib),
  "dvb-subtitles": target(onPid("dvb"), CAPTION_PAYLOADS.dvb),
  teletext: target(onPid("teletext"), CAPTION_PAYLOADS.teletext),
};
