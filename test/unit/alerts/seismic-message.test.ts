import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { AREAS, CODED_AREAS } from "../../../app/api.ts";
import { FrameCatcher } from "../../../firmware/runtime/isdb/frame-catcher.ts";
import {
  encodeSeismicMessage,
  FIRST_CODED_BIT,
  parseSeismicMessage,
} from "../../../firmware/signalling/arib/seismic-warning.ts";
import { seededRandom } from "../../support/random.ts";
import { areaPage, countFalseFrames, epicentrePage, QUIET, warningOf } from "../../support/warning-signal.ts";

const field = (message, first: number, last: number) =>
  encodeSeismicMessage(message, false)
    .slice(first, last + 1)
    .join("");
const informationOf = (message) => encodeSeismicMessage(message, false).slice(17, 122);

const anyMessage = fc.oneof(
  fc.record({ inForce: fc.constant(false), broadcasterId: fc.nat(2047) }),
  fc.record({
    inForce: fc.constant(true),
    updateFlag: fc.nat(3),
    test: fc.boolean(),
    local: fc.boolean(),
    time: fc.integer({ min: 1, max: 2 ** 31 - 1 }),
    page: fc.oneof(
      fc.record({ areas: fc.subarray([...AREAS.keys()]) }),
      fc.record({
        total: fc.constantFrom(1, 2),
        index: fc.nat(1),
        warningId: fc.nat(511),
        hypocentre: fc.option(
          fc.record({
            latitude: fc.integer({ min: -900, max: 900 }).map((tenths) => tenths / 10),
            longitude: fc.integer({ min: -1800, max: 1800 }).map((tenths) => tenths / 10),
            depth: fc.nat(1023),
            originTime: fc.nat(1023),
          }),
          { nil: undefined },
        ),
      }),
    ),
  }),
);

/** Frames of soft bits through a catcher: what it gives at the end of each. */
function caught(frames: number[][]) {
  const catcher = new FrameCatcher(FIRST_CODED_BIT, parseSeismicMessage);
  return frames.map((bits) => bits.map((bit) => catcher.push(bit)).at(-1)?.message);
}
const softOf = (message, frame = 0) => encodeSeismicMessage(message, frame % 2 === 1).map((bit) => 1 - 2 * bit);

describe("the seismic motion warning's bits", () => {
  it("lie where tables 3-32 and 3-38 put them", () => {
    const message = epicentrePage({ total: 2, index: 1 }, { updateFlag: 2, test: true, local: false, time: 5 });
    expect(field(message, 1, 16)).toBe("0011010111101110");
    expect(field(message, 17, 23)).toBe("0010011");
    expect([field(message, 24, 54), field(message, 55, 57)]).toEqual(["101".padStart(31, "0"), "111"]);
    const numbers = [
      [58, 66],
      [67, 68],
      [69, 78],
      [79, 79],
      [80, 90],
      [91, 100],
      [101, 110],
      [111, 111],
    ];
    expect(numbers.map(([first, last]) => parseInt(field(message, first, last), 2))).toEqual([
      77, 0, 381, 0, 1429, 24, 991, 1,
    ]);
    expect(field(epicentrePage({ hypocentre: undefined }), 67, 111)).toBe("1".repeat(45));
  });

  it.each([
    ["Hokkaido Center", 56],
    ["Tokyo", 71],
    ["Niigata", 75],
    ["Okayama", 93],
    ["Yamaguchi", 99],
    ["Yaeyama", 111],
  ])("clear %s's at B%i (table 3-37)", (name, bit) => {
    const area = AREAS.findIndex((known) => known.name === name);
    expect(field(areaPage([area]), 55, 111)).toBe(`0${"0".padStart(bit - 55, "1").padEnd(56, "1")}`);
  });

  it("give the broadcaster between warnings (table 3-39)", () => {
    expect(field(QUIET, 17, 111)).toBe(`${"1".repeat(39)}00000000101${"1".repeat(45)}`);
  });

  it("come back as they were sent, through any 8 wrong ones", () => {
    const errors = fc.uniqueArray(fc.integer({ min: 17, max: 203 }), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(anyMessage, errors, (message, wrong) => {
        expect(caught([softOf(message).map((bit, index) => (wrong.includes(index) ? -bit : bit))])).toEqual([message]);
      }),
      { numRuns: 500 },
    );
  });

  it("are refused with any one wrong under the CRC, or with a flag that is not used", () => {
    const information = informationOf(areaPage([5]));
    const flipped = (bit: number) => parseSeismicMessage(information.with(bit - 17, 1 - information[bit - 17]));
    const bits = [17, 18, ...Array.from({ length: 101 }, (_, index) => 21 + index)];
    expect(bits.filter(flipped)).toEqual([]);
    expect(parseSeismicMessage([1, 1, ...information.slice(2)])).toBeUndefined();
    expect(parseSeismicMessage([0, 0, ...informationOf(QUIET).slice(2)])).toBeUndefined();
  });

  it("are refused if all zero, though that passes the code and the CRC", () => {
    expect(caught([softOf(QUIET).fill(1, 17)])).toEqual([undefined]);
  });

  it("are not found in random frames, even behind a true sync word", () => {
    expect(countFalseFrames(3000, 1)).toBe(0);
  });
});

describe("repetition across frames", () => {
  const pages = [areaPage([5, 6]), epicentrePage()];
  /** With about 17 wrong bits, which is more than one frame can mend. */
  function noisy(message, frame: number) {
    const random = seededRandom(frame + 1);
    return softOf(message, frame).map(
      (bit, index) => (index > 16 && index % 11 === frame ? -0.6 : 0.7 + 0.6 * random.fraction()) * bit,
    );
  }

  it("gives pages that no one frame gives", () => {
    const frames = [0, 1, 2, 3].map((frame) => noisy(pages[frame % 2], frame));
    expect(frames.flatMap((frame) => caught([frame]))).toEqual([undefined, undefined, undefined, undefined]);
    expect(caught(frames)).toEqual([undefined, undefined, ...pages]);
  });

  it("does not let old frames outvote a new one", () => {
    const loud = (frame: number) => noisy(QUIET, frame).map((bit) => 3 * bit);
    const faint = noisy(warningOf({ areas: [5] }), 2).map((bit) => 0.1 * bit);
    expect(caught([loud(0), softOf(pages[0], 1), faint]).at(-1)).toBeUndefined();
    expect(caught([softOf(QUIET, 0), softOf(QUIET, 1), faint]).at(-1)).toBeUndefined();
  });
});

it("knows 56 areas, and the codes of 47 prefectures, five wide areas and everywhere", () => {
  expect([AREAS.length, CODED_AREAS.size]).toEqual([56, 53]);
  // Each code of the notification has six ones in its twelve bits.
  expect([...CODED_AREAS.keys()].filter((code) => code.toString(2).replaceAll("0", "").length !== 6)).toEqual([]);
  expect([0xaac, 0xd45, 0x372, 0x16b].map((code) => CODED_AREAS.get(code).name)).toEqual([
    "Tokyo",
    "Kagoshima",
    "Okinawa",
    "Hokkaido",
  ]);
});
