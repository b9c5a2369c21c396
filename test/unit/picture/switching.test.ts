// ARIB STD-B32 part 1, chapter 4 of the appendix; and still pictures.
import { describe, expect, it } from "vitest";
import { Stream } from "../../support/alert-streams.ts";
import { markedPictures, play, streamOf, tablesFor, VIDEO_PID } from "../../support/marked-picture.ts";

const SCREEN = { width: 64, height: 36 };
const NEW_PID = VIDEO_PID + 1;
const FORMATS = {
  narrow: { width: 352, height: 288, aspectCode: 2, progressive: true },
  wide: { width: 352, height: 288, aspectCode: 3, progressive: true },
  small: { width: 176, height: 144, aspectCode: 2, progressive: true },
  fast: { width: 480, height: 272, aspectCode: 3, progressive: true, frameRateCode: 6 },
  interlaced: { width: 480, height: 288, aspectCode: 3 },
};

const numbers = (from: number, count: number) => Array.from({ length: count }, (_, index) => from + index);

/** Flat pictures, each as bright as its number. */
const numbered = (format, from: number, count: number, end = false) =>
  markedPictures(
    format,
    ...numbers(from, count).map((number) => ({
      blocks: () => [40 + 3 * number, 128, 128],
      end: end && number === from + count - 1,
    })),
  );

/** Each screen from the first picture on: the picture's number, how many columns it fills, and how many greys it has. */
async function screens(bytes: Uint8Array) {
  const seen = await play(bytes, SCREEN, {}, (pixels) => {
    const greys = pixels.filter((level, index) => index % 4 === 1 && level > 0);
    return {
      number: Math.round(((greys[0] * 219) / 255 - 24) / 3),
      columns: greys.length / SCREEN.height,
      greys: new Set(greys).size,
    };
  });
  return seen.slice(seen.findIndex(({ columns }) => columns > 0));
}

/** Every picture comes in turn, whole and in its own shape. Returns when each was first seen. */
function expectAllOf(seen, columns: number[]) {
  const firsts = seen.filter(({ number }, index) => number !== seen[index - 1]?.number);
  expect(firsts.map(({ number }) => number)).toEqual(numbers(0, columns.length));
  for (const screen of seen) expect(screen).toMatchObject({ columns: columns[screen.number], greys: 1 });
  return firsts.map(({ at }) => at);
}

const widths = (...runs: [format: string, count: number][]) =>
  runs.flatMap(([format, count]) => Array(count).fill(FORMATS[format].aspectCode === 2 ? 48 : 64));

describe.each([true, false])("with a sequence end code: %s", (end) => {
  it.each([
    ["size", "narrow", "small"],
    ["shape", "narrow", "wide"],
    ["rate", "small", "fast"],
    ["scan", "interlaced", "narrow"],
  ])("a change of %s loses no picture", async (_, from, to) => {
    const stream = new Stream()
      .show(tablesFor(), VIDEO_PID, numbered(FORMATS[from], 0, 15, end))
      .show(tablesFor(), VIDEO_PID, numbered(FORMATS[to], 15, 15), to === "fast" ? 0.02 : 0.04);
    const times = expectAllOf(await screens(stream.bytes), widths([from, 15], [to, 15]));
    expect(times[15] - times[14]).toBeCloseTo(0.04, 3);
  });

  it.each([0, 25])("a change of PID that the PMT announces %i pictures ahead loses none", async (ahead) => {
    const old = numbered(FORMATS.narrow, 0, 40, end);
    const stream = new Stream()
      .show(tablesFor(), VIDEO_PID, old.slice(0, 40 - ahead))
      .show(tablesFor(NEW_PID, 1), VIDEO_PID, old.slice(40 - ahead))
      .show(tablesFor(NEW_PID, 1), NEW_PID, numbered(FORMATS.wide, 40, 15));
    const times = expectAllOf(await screens(stream.bytes), widths(["narrow", 40], ["wide", 15]));
    expect(times[40] - times[39]).toBeCloseTo(0.04, 3);
  });
});

it("holds the last picture until a new PID that starts late has one", async () => {
  const stream = new Stream()
    .show(tablesFor(), VIDEO_PID, numbered(FORMATS.narrow, 0, 15, true))
    .show(tablesFor(NEW_PID, 1), NEW_PID, [...Array(100), ...numbered(FORMATS.wide, 15, 15)]);
  const times = expectAllOf(await screens(stream.bytes), widths(["narrow", 15], ["wide", 15]));
  expect(times[15] - times[14]).toBeCloseTo(4.04, 2);
});

describe("still pictures (ETR 154, 5.1.2)", () => {
  it("each stay until the next, and do not wait for it", async () => {
    const stills = [0, 1, 2].flatMap((number) => [...numbered(FORMATS.interlaced, number, 1, true), ...Array(74)]);
    const times = expectAllOf(await screens(streamOf(stills)), widths(["interlaced", 3]));
    expect(times[0]).toBeLessThan(0.5);
    expect(times[2] - times[1]).toBeCloseTo(3, 3);
  });
});
