import { describe, expect, it } from "vitest";
import { DvbSubtitleDecoder } from "../../../firmware/signalling/captions/dvb/decoder.ts";
import type { TimedPage } from "../../../firmware/signalling/captions/page.ts";
import { BitWriter } from "../../support/bit-writer.ts";
import { dvb } from "../../support/caption-writing.ts";

const [UPDATE, MODE_CHANGE] = [0, 2];
const NEW_PAGE = dvb.page(MODE_CHANGE, [[0, 20, 500]]);
const string = (type: number, digits: string) => [type, ...new BitWriter().code(digits).finish()];
const runs = (...pairs: number[][]) => pairs.flatMap(([length, code]) => Array(length).fill(code));

function decode(...packets: number[][][]) {
  const pages: TimedPage[] = [];
  const decoder = new DvbSubtitleDecoder(1, 2, (timed) => pages.push(timed));
  for (const segments of packets) decoder.push(dvb.packet(...segments), 5);
  return pages.at(-1);
}
const pixelsOf = (...packets: number[][][]) => [...decode(...packets).page.images[0].bitmap.pixels];

describe("DVB subtitles", () => {
  it.each([
    [
      2,
      0x10,
      "01 001 001 10 0001 000001 000010 0001 11 000011 00000001 01 000000",
      runs([1, 1], [4, 2], [3, 0], [13, 3], [30, 1]),
    ],
    [
      4,
      0x11,
      "0101 0000 0001 0000 10 01 0110 0000 1100 0000 1101 0000 1110 0001 0111 0000 1111 00000001 1000 0000 0000",
      runs([1, 5], [3, 0], [5, 6], [3, 0], [10, 7], [26, 8]),
    ],
    [
      8,
      0x12,
      "11001000 00000000 00000010 00000000 10000011 00001001 00000000 00000000",
      runs([1, 200], [2, 0], [3, 9]),
    ],
  ])("reads every form of %i-bit run", (depth, type, digits, expected) => {
    expect(
      pixelsOf([NEW_PAGE, dvb.region(expected.length + 1, 1, depth, 2), dvb.object(string(type, digits))]),
    ).toEqual([...expected, 2]);
  });

  it("maps shallow codes by the default table, and then by one that is sent", () => {
    const codes = string(0x10, "01 10 11 000000");
    expect(pixelsOf([NEW_PAGE, dvb.region(6, 1, 4), dvb.object([...codes, 0x20, 0x01, 0x23, ...codes])])).toEqual([
      7, 8, 15, 1, 2, 3,
    ]);
  });

  it("interleaves fields, repeats a lone one, and clips to the region", () => {
    const line = (code: number) => [0x11, code * 0x11, code * 0x11, 0, 0xf0];
    expect(
      pixelsOf([NEW_PAGE, dvb.region(1, 4, 4), dvb.object([1, 2, 5].flatMap(line), [3, 4].flatMap(line))]),
    ).toEqual([1, 3, 2, 4]);
    expect(pixelsOf([NEW_PAGE, dvb.region(1, 2, 4), dvb.object(line(6))])).toEqual([6, 6]);
  });

  it("adds to a region, leaving the non-modifying colour, from the ancillary page and no other", () => {
    const first = [NEW_PAGE, dvb.region(2, 1, 4, 9)];
    const object = (page: number) => dvb.object([0x11, 0x10 | page, 0], [], { holes: true, page });
    expect(pixelsOf(first, [dvb.page(UPDATE, [[0, 0, 0]]), dvb.region(2, 1, 4), object(2), object(3)])).toEqual([9, 2]);
  });

  it("converts colours of full and reduced range, and keeps the default for the rest", () => {
    const clut = dvb.segment(0x12, [
      0,
      0,
      ...[1, 0x41, 235, 128, 128, 55],
      ...[2, 0x40, 0b00010010, 0b00100010],
      ...[3, 0x41, 0, 9, 9, 0],
    ]);
    const { palette } = decode([NEW_PAGE, dvb.region(1, 1, 4, 1), clut]).page.images[0].bitmap;
    expect(palette.slice(0, 5)).toEqual([0, 0xffffffc8, 0x0000007f, 0, 0x0000ffff]);
  });

  it("takes the display's size and window, and the page's time-out", () => {
    const display = dvb.segment(0x14, [8, 0x07, 0x7f, 0x04, 0x37, 0, 100, 7, 0, 0, 50, 4, 0]);
    expect(decode([display, NEW_PAGE, dvb.region(1, 1, 4, 1)])).toMatchObject({
      time: 5,
      until: 15,
      page: { width: 1920, height: 1080, images: [{ x: 120, y: 550 }] },
    });
  });

  it("shows nothing of an epoch that has ended, of one joined too late, or of a region too large", () => {
    expect(decode([NEW_PAGE, dvb.region(1, 1, 4, 1)], [NEW_PAGE]).page).toBeUndefined();
    expect(decode([dvb.page(UPDATE, [[0, 0, 0]]), dvb.region(1, 1, 4, 1)]).page).toBeUndefined();
    expect(decode([NEW_PAGE, dvb.region(65535, 65535, 4, 1)]).page).toBeUndefined();
  });
});
