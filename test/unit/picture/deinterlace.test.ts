import { describe, expect, it } from "vitest";
import { largestDifference, psnrDb } from "../../support/measure.ts";
import { deinterlace, interlace, pictureOf } from "../../support/pictures.ts";
import { seededRandom } from "../../support/random.ts";

const [WIDTH, HEIGHT] = [100, 128];

/** A 4:2:0 frame with the same pattern in every plane. */
function frame(level: (x: number, y: number) => number) {
  const plane = (step: number) =>
    Array.from({ length: (WIDTH * HEIGHT) / step ** 2 }, (_, index) =>
      Math.round(level((index % (WIDTH / step)) * step, Math.floor(index / (WIDTH / step)) * step)),
    );
  return Uint8Array.from([...plane(1), ...plane(2), ...plane(2)]);
}

const waves = (moment: number) => (x: number, y: number) => 128 + 90 * Math.sin((x - 5 * moment) / 5) * Math.cos(y / 5);
const moments = (count: number, make: (moment: number) => Uint8Array) =>
  Array.from({ length: count }, (_, index) => make(index));
const run = (frames: Uint8Array[], topFieldFirst = true) =>
  deinterlace(interlace(frames, WIDTH, HEIGHT, topFieldFirst));

describe("video", () => {
  it("keeps every line of what is still", () => {
    const detail = seededRandom(1).bytes(1.5 * WIDTH * HEIGHT);
    for (const output of run(Array(6).fill(detail))) expect(largestDifference(output, detail)).toBe(0);
  });

  it.each([true, false])("gives each field its own moment, with the top field first: %s", (topFieldFirst) => {
    const originals = moments(12, (moment) => frame(waves(moment)));
    const outputs = run(originals, topFieldFirst);
    expect(outputs).toHaveLength(12);
    outputs.forEach((output, field) => expect(psnrDb(output, originals[field])).toBeGreaterThan(35));
  });

  it("keeps still detail beside what moves", () => {
    const originals = moments(8, (moment) => frame((x, y) => (x < 40 ? 200 * (y % 2) : waves(moment)(x, y))));
    const left = (samples: Uint8Array) => samples.filter((_, index) => index < WIDTH * HEIGHT && index % WIDTH < 40);
    run(originals).forEach((output, field) => expect(left(output)).toEqual(left(originals[field])));
  });

  it("mixes nothing across a cut, a gap or a change of size", () => {
    const flat = (level: number) => frame(() => level);
    const originals = [40, 40, 40, 200, 200, 200].map(flat);
    run(originals).forEach((output, field) => expect(largestDifference(output, originals[field])).toBe(0));

    const small = pictureOf(new Uint8Array(1.5 * 32 * 32).fill(90), 32, 32);
    const timed = interlace([10, 250, 60, 120].map(flat), WIDTH, HEIGHT).map((picture, time) => ({ ...picture, time }));
    const levels = deinterlace([...timed, small]).map((output) => [...new Set(output)]);
    expect(levels).toEqual([[10], [250], [60], [120], [90], [90]]);
  });

  it("shows a film frame or a still picture once, as it is", () => {
    const detail = seededRandom(2).bytes(1.5 * WIDTH * HEIGHT);
    const pictures = [{ progressiveFrame: true }, { still: true }].map((flags) =>
      pictureOf(detail, WIDTH, HEIGHT, flags),
    );
    expect(deinterlace(pictures)).toEqual([detail, detail]);
  });
});

describe("film without flags", () => {
  const film = (frames: number[]) => frames.map((moment) => frame(waves(moment)));
  const pulledDown = (fields: number, from = 0) =>
    Array.from({ length: fields }, (_, field) => Math.floor(((field + from) * 2) / 5));
  const exact = (originals: Uint8Array[]) =>
    run(originals).map((output, field) => largestDifference(output, originals[field]) === 0);

  it.each([0, 1, 2, 3, 4])("is put together again from 3:2, starting at field %i of the cadence", (from) => {
    expect(exact(film(pulledDown(30, from))).slice(8, -2)).not.toContain(false);
  });

  it.each([0, 1])("is put together again from 2:2, starting at field %i", (from) => {
    const frames = Array.from({ length: 20 }, (_, field) => (field + from) >> 1);
    expect(exact(film(frames)).slice(6, -2)).not.toContain(false);
  });

  it("never combs at an edit, or when video follows", () => {
    const originals = film([...pulledDown(18), ...pulledDown(19, 52), 40, 41, 42, 43, 44, 45, 46]);
    run(originals).forEach((output, field) => expect(psnrDb(output, originals[field])).toBeGreaterThan(35));
  });

  it("is treated as video under a ticker", () => {
    const originals = pulledDown(30).map((moment, field) => frame((x, y) => waves(y >= 112 ? field : moment)(x, y)));
    const ticker = (samples: Uint8Array) => samples.subarray(116 * WIDTH, 126 * WIDTH);
    run(originals).forEach((output, field) =>
      expect(psnrDb(ticker(output), ticker(originals[field]))).toBeGreaterThan(33),
    );
  });
});
