import { createCanvas } from "@napi-rs/canvas";
import { describe, expect, it } from "vitest";
import { CaptionTrack, FIRST_TRACK } from "../../../firmware/runtime/captions/caption-track.ts";
import { paintCaptions } from "../../../firmware/runtime/captions/painter.ts";
import type { CaptionPage } from "../../../firmware/signalling/captions/page.ts";
import { FileClock } from "../../../hal/file/clock.ts";
import { ascii, dvb, linesOf, privateStream, serviceOf, teletext } from "../../support/caption-writing.ts";

const TELETEXT = privateStream(0x30, 0x56, [
  ...ascii("deu"),
  0x10,
  0x88,
  ...ascii("fra"),
  0x28,
  0x89,
  ...ascii("fra"),
  0x09,
  0x00,
]);
const BITMAPS = privateStream(0x31, 0x59, [...ascii("FRA"), 0x10, 0, 1, 0, 1]);
const FRENCH_SOUND = {
  streamType: 3,
  pid: 0x32,
  descriptors: [{ tag: 0x0a, body: Uint8Array.of(...ascii("fra"), 0) }],
};

function rig() {
  const clock = new FileClock();
  const shown: (string | number)[][] = [];
  const pages: CaptionPage[] = [];
  const show = (page: CaptionPage) => (shown.push([clock.now(), ...linesOf(page)]), pages.push(page));
  const track = new CaptionTrack(clock, { show, changed: () => undefined });
  track.follow(serviceOf(FRENCH_SOUND, TELETEXT, BITMAPS));
  const send = (page: number, text: string, time: number | undefined) =>
    track.push(0x30, { bytes: teletext.pes(teletext.header(page), teletext.row(8, 22, text)), time, afterGap: false });
  return { clock, track, shown, pages, send };
}

describe("the caption track", () => {
  it("lists first what has been seen, then the sound's language, then what is for everyone", () => {
    const { track, send } = rig();
    expect(track.pids).toEqual([0x30, 0x31]);
    expect(track.tracks).toEqual([
      { id: "dvb1", language: "fra", hardOfHearing: false, seen: false },
      { id: "teletext889", language: "fra", hardOfHearing: true, seen: false },
      { id: "teletext888", language: "deu", hardOfHearing: false, seen: false },
    ]);
    track.select(FIRST_TRACK);
    send(0x888, "a", 1);
    expect(track.selected).toBe("teletext888");
  });

  it("shows each page once, at its time, and takes the last down when it is stale", async () => {
    const { clock, track, shown, send } = rig();
    track.select("teletext888");
    ["a", "a", "b"].forEach((text, index) => send(0x888, text, index + 1));
    await clock.runUntil(2.5);
    expect(track.idle).toBe(false);
    await clock.runUntil(3);
    expect(track.idle).toBe(true);
    await clock.runUntil(100);
    expect(shown).toEqual([[1, "a"], [3, "b"], [33]]);
  });

  it("shows what is current as soon as it is chosen, and nothing once it is gone", async () => {
    const { clock, track, shown, send } = rig();
    send(0x888, "a", 1);
    send(0x889, "b", 1);
    await clock.runUntil(2);
    for (const choice of ["teletext888", undefined, "teletext889"]) track.select(choice);
    track.follow(serviceOf(TELETEXT));
    track.follow(serviceOf(BITMAPS));
    expect(shown).toEqual([[2, "a"], [2], [2, "b"], [2]]);
  });

  it("shows a page with no time, or a wild one, on arrival, and forgets all on a change of channel", async () => {
    const { clock, track, shown, send } = rig();
    track.select("teletext888");
    send(0x888, "a", undefined);
    await clock.runUntil(1);
    send(0x888, "b", 5000);
    send(0x888, "c", 3);
    await clock.runUntil(2);
    track.reset();
    await clock.runUntil(100);
    expect(shown).toEqual([[0, "a"], [1, "b"], [2]]);
    expect(track.tracks).toEqual([]);
  });
});

describe("the caption painter", () => {
  /** The bounds of the pixels of one opaque colour, with the page drawn at 720x576 from (100, 0). */
  function boundsOf(page: CaptionPage, colour: number) {
    const context = createCanvas(900, 576).getContext("2d");
    paintCaptions(context, page, { x: 100, y: 0, width: 720, height: 576 });
    const view = new DataView(context.getImageData(0, 0, 900, 576).data.buffer);
    const bounds = { left: Infinity, top: Infinity, right: 0, bottom: 0 };
    for (let at = 0; at < 900 * 576; at++) {
      if (view.getUint32(4 * at) !== colour) continue;
      const [x, y] = [at % 900, Math.floor(at / 900)];
      Object.assign(bounds, {
        left: Math.min(bounds.left, x),
        top: Math.min(bounds.top, y),
        right: Math.max(bounds.right, x + 1),
        bottom: y + 1,
      });
    }
    return bounds;
  }

  it("puts a bitmap where its region is", async () => {
    const { clock, track, pages } = rig();
    track.select("dvb1");
    track.push(0x31, {
      bytes: dvb.packet(dvb.page(2, [[0, 20, 500]]), dvb.region(64, 8, 4, 1)),
      time: 0,
      afterGap: false,
    });
    await clock.runUntil(0);
    expect(boundsOf(pages[0], 0xff0000ff)).toEqual({ left: 120, top: 500, right: 184, bottom: 508 });
  });

  it("draws double-height capitals a twenty-fifth of the screen high, inside their box", async () => {
    const { clock, track, pages, send } = rig();
    track.select("teletext888");
    send(0x888, "\x0d\x03HHH", 0);
    await clock.runUntil(0);
    const [letters, box] = [0xffff00ff, 0x000000ff].map((colour) => boundsOf(pages[0], colour));
    expect(letters.bottom - letters.top).toBeGreaterThanOrEqual(576 / 25);
    expect(
      Math.min(letters.left - box.left, letters.top - box.top, box.right - letters.right, box.bottom - letters.bottom),
    ).toBeGreaterThan(2);
  });
});
