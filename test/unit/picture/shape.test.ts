// Each test codes a marked picture, plays it through the whole box, and measures the screen.
import { describe, expect, it } from "vitest";
import { afd, barData, markedPictures, measure, play, SCREENS, streamOf } from "../../support/marked-picture.ts";
import { descriptor } from "../../support/si.ts";

const CODES = { "4:3": 2, "16:9": 3, "2.21:1": 4 };
const WIDE_SD = { width: 720, height: 576, aspectCode: 3 };
const NARROW_SD = { width: 720, height: 576, aspectCode: 2 };

async function landing(sequence, screen: keyof typeof SCREENS, aspectMode = "auto", picture = {}, descriptors = []) {
  const bytes = streamOf(markedPictures(sequence, { ...picture, end: true }), descriptors);
  const [{ pixels }] = await play(bytes, SCREENS[screen], { aspectMode });
  return measure(pixels, SCREENS[screen], sequence);
}

/** Edges are put on even pixels. */
function expectRect(actual: number[], expected: number[], pixels = 2) {
  const near = (value: number, index: number) =>
    Math.abs(value - expected[index]) <= pixels ? expected[index] : value;
  expect(actual.map(near)).toEqual(expected);
}

const centred = (screen: keyof typeof SCREENS, width: number, height: number) => [
  (SCREENS[screen].width - width) / 2,
  (SCREENS[screen].height - height) / 2,
  width,
  height,
];

describe("ETR 154 tables 4 and 6: the upsampling to a line of 720", () => {
  const FACTORS = {
    720: { "4:3": [1, 3 / 4], "16:9": [4 / 3, 1], "2.21:1": [5 / 3, 5 / 4] },
    640: { "4:3": [9 / 8, 27 / 32] },
    544: { "4:3": [4 / 3, 1], "16:9": [16 / 9, 4 / 3], "2.21:1": [20 / 9, 5 / 3] },
    480: { "4:3": [3 / 2, 9 / 8], "16:9": [2, 3 / 2], "2.21:1": [5 / 2, 15 / 8] },
    352: { "4:3": [2, 3 / 2], "16:9": [8 / 3, 2], "2.21:1": [10 / 3, 5 / 2] },
  };
  const rows = "720x576 544x576 480x576 352x576 352x288 720x480 640x480 544x480 480x480 352x480 352x240"
    .split(" ")
    .map((size) => size.split("x").map(Number))
    .flatMap(([width, height]) => Object.entries(FACTORS[width]).map((entry) => [width, height, ...entry]));

  it.each(rows)("%ix%i at %s", async (width, height, shape, factors) => {
    const sequence = { width, height, aspectCode: CODES[shape], frameRateCode: height % 288 ? 4 : 3 };
    for (const [index, screen] of (["narrow", "wide"] as const).entries()) {
      // Twice 352 is 704, which is all of the line that a screen shows. The tables round 2.21:1 to 20:9.
      const line = width === 352 ? 704 : 720;
      const wanted = ((width * factors[index]) / line) * SCREENS[screen].width;
      const { frame, visible } = await landing(sequence, screen, "pan-scan");
      expectRect(frame, centred(screen, wanted, SCREENS[screen].height), shape === "2.21:1" ? wanted / 70 : 2);
      const full = shape !== "4:3" || screen === "narrow";
      expect(visible).toEqual(full ? [0, 0, ...Object.values(SCREENS[screen])] : [160, 0, 960, 720]);
    }
  });
});

describe("pan vectors", () => {
  const TABLES_3_AND_5 = [
    ...[576, 480].flatMap((height) => [
      [720, height, 540],
      [544, height, 408],
      [480, height, 360],
      [352, height, 264],
    ]),
    ...[
      [352, 288, 264],
      [640, 480, 480],
      [352, 240, 264],
    ],
  ];
  const panning = (...sixteenths: number[]) => ({ panOffsets: sixteenths.map((x) => [x, 0]) });
  const WINDOWED = { ...NARROW_SD, display: [540, 576] };

  it.each(TABLES_3_AND_5)(
    "move a 4:3 window on %ix%i of %i samples (ETR 154 tables 3 and 5)",
    async (width, height, window) => {
      const sequence = { width, height, aspectCode: 2, display: [window, height] };
      // Table 4 makes the window on 544 samples 405 wide, since 540 of them are picture.
      const scale = 640 / (width === 544 ? 405 : window);
      const { frame, visible } = await landing(sequence, "narrow", "auto", panning(320, 320));
      expectRect(frame, [320 + (20 - width / 2) * scale, 0, width * scale, 480], 0.5);
      expect(visible).toEqual([0, 0, 640, 480]);
      for (const mode of ["auto", "pan-scan"])
        expectRect(
          (await landing(sequence, "wide", mode, panning(320, 320))).frame,
          centred("wide", width === 544 ? 1289 : 1280, 720),
        );
    },
  );

  it("are followed field by field, to a sixteenth of a sample, and last until the next", async () => {
    const pictures = markedPictures(WINDOWED, {}, panning(1, 2), panning(3, -160), {}, panning(30_000, -30_000));
    const look = (pixels) => (pixels[1] > 0 ? measure(pixels, SCREENS.narrow, WINDOWED) : {});
    const seen = (await play(streamOf(pictures), SCREENS.narrow, {}, look)).filter(({ frame }) => frame).slice(-8);
    const sixteenths = seen.map(({ frame: [x, , width] }) => (16 * (x + width / 2 - 320) * 540) / 640);
    expectRect(sixteenths, [1, 2, 3, -160, -160, -160, 1440, -1440], 0.5);
    expectRect(
      seen.slice(1).map(({ at }, index) => at - seen[index].at),
      Array(7).fill(0.02),
      1e-6,
    );
  });

  it("are followed through the three fields of a film frame", async () => {
    const film = { progressiveFrame: true, repeatFirstField: true, ...panning(160, 320, 480) };
    const look = (pixels) => (pixels[1] > 0 ? measure(pixels, SCREENS.narrow, WINDOWED) : {});
    const seen = await play(streamOf(markedPictures(WINDOWED, {}, film)), SCREENS.narrow, {}, look);
    expectRect(
      seen.slice(-3).map(({ frame: [x] }) => (x * 540) / 640 + 90),
      [10, 20, 30],
      0.2,
    );
  });

  it("leave the centre when there are none, and give way to letterbox", async () => {
    expectRect((await landing(WINDOWED, "narrow")).frame, centred("narrow", 853, 480));
    expectRect((await landing(WINDOWED, "narrow", "letterbox", panning(320, 320))).frame, [0, 60, 640, 360]);
  });

  it("leave all of 2.21:1 on a wide screen", async () => {
    const sequence = { ...NARROW_SD, display: [434, 576] };
    expectRect((await landing(sequence, "wide", "auto", panning(320, 320))).frame, centred("wide", 1280, 579));
    expectRect((await landing(sequence, "narrow", "auto", panning(0, 0))).frame, centred("narrow", 1062, 480));
  });
});

describe("the formats of ARIB STD-B32, as its figure 1-1 shows them", () => {
  /** The size of the picture on the narrow screen, and on the wide one. */
  const FIGURES = {
    1: [640, 360, 1280, 720],
    2: [853, 480, 1280, 720],
    3: [640, 480, 960, 720],
    4: [640, 480, 1280, 960],
  };
  const sd = (aspectCode: number, figure: number, lines?: number) =>
    [720, 544, 480].map((width) => [
      width,
      480,
      aspectCode,
      lines && [width === 544 ? 540 : width, lines],
      figure,
      false,
    ]);

  it.each([
    // Table 1-1
    [1920, 1080, 3, undefined, 1, false],
    [1440, 1080, 3, undefined, 1, false],
    [1280, 720, 3, undefined, 1, true],
    [720, 480, 3, undefined, 1, true],
    ...sd(3, 1),
    ...sd(2, 3),
    // Table 1-2
    [1920, 1080, 3, [1920, 1080], 1, false],
    [1440, 1080, 3, [1440, 1080], 1, false],
    [1920, 1080, 2, [1440, 1080], 2, false],
    [1440, 1080, 2, [1080, 1080], 2, false],
    [1280, 720, 3, [1280, 720], 1, true],
    [1280, 720, 2, [960, 720], 2, true],
    [720, 480, 3, [720, 480], 1, true],
    [720, 480, 2, [540, 480], 2, true],
    ...sd(3, 1, 480),
    [720, 480, 2, [540, 480], 2, false],
    ...sd(2, 3, 480),
    ...sd(3, 4, 360),
  ])(
    "%ix%i with aspect code %i, displayed as %j, is case %i",
    async (width, height, aspectCode, display, figure, progressive) => {
      const sequence = { width, height, aspectCode, display, progressive, frameRateCode: progressive ? 7 : 4 };
      const beyond = width === 544 ? 544 / 540 : 1;
      const [narrowWidth, narrowHeight, wideWidth, wideHeight] = FIGURES[figure];
      expectRect((await landing(sequence, "narrow")).frame, centred("narrow", narrowWidth * beyond, narrowHeight));
      expectRect((await landing(sequence, "wide")).frame, centred("wide", wideWidth * beyond, wideHeight));
    },
  );
});

describe("other formats", () => {
  it.each([
    [1920, 1080, 1, 1280],
    [1280, 720, 1, 1280],
    [704, 480, 3, 1280],
    [704, 480, 2, 960],
    [640, 480, 1, 960],
    [1440, 1152, 3, 1280],
    [1920, 1035, 3, 1280],
  ])("shows %ix%i with aspect code %i (A/53 table 6.2, ETR 154 annex A)", async (width, height, aspectCode, shown) => {
    expectRect((await landing({ width, height, aspectCode }, "wide")).frame, centred("wide", shown, 720));
  });

  it.each([1, 3])("leaves out the last 8 of 1088 lines, with aspect code %i", async (aspectCode) => {
    const { frame } = await landing({ width: 1920, height: 1088, aspectCode }, "wide");
    expectRect(frame, [0, 0, 1280, 725.3], 0.5);
  });

  it.each([
    ["4:3", "wide", "letterbox", 960, 720],
    ["4:3", "wide", "stretch", 1280, 720],
    ["16:9", "narrow", "auto", 640, 360],
    ["16:9", "narrow", "stretch", 640, 480],
    ["2.21:1", "narrow", "letterbox", 640, 289.6],
    ["2.21:1", "wide", "auto", 1280, 579],
    ["2.21:1", "wide", "stretch", 1280, 720],
  ])("fits %s to a %s screen in %s", async (shape, screen, mode, width, height) => {
    const { frame, visible } = await landing({ ...WIDE_SD, aspectCode: CODES[shape] }, screen, mode);
    for (const rect of [frame, visible]) expectRect(rect, centred(screen, width, height));
  });
});

describe("AFD (A/53 part 4, table 6.11)", () => {
  // The whole frame's width on the narrow screen, and on the wide one.
  it.each([
    ...[0, 1, 5, 6, 7, 8, 12].flatMap((code) => [
      ["4:3", code, 640, 960],
      ["16:9", code, 640, 1280],
    ]),
    ["4:3", 4, 640, 1280],
    ["4:3", 9, 640, 960],
    ["4:3", 10, 640, 1280],
    ["4:3", 11, 640, 1120],
    ["4:3", 13, 640, 1120],
    ["4:3", 14, 731, 1280],
    ["4:3", 15, 853, 1280],
    ["16:9", 2, 640, 1280],
    ["16:9", 3, 731, 1280],
    ["16:9", 4, 640, 1280],
    ["16:9", 9, 853, 1280],
    ["16:9", 10, 640, 1280],
    ["16:9", 11, 731, 1280],
    ["16:9", 13, 853, 1493],
    ["16:9", 14, 731, 1280],
    ["16:9", 15, 853, 1280],
  ])("in a %s frame, code %i", async (shape, code, narrow, wide) => {
    for (const [screen, width] of Object.entries({ narrow, wide })) {
      const { frame } = await landing({ ...WIDE_SD, aspectCode: CODES[shape] }, screen, "auto", {
        userData: [afd(code)],
      });
      expectRect(frame, centred(screen, width, width * (shape === "4:3" ? 3 / 4 : 9 / 16)));
    }
  });

  it.each([
    [2, [0, 0, 1280, 960]],
    [3, [80, 0, 1120, 840]],
  ])("keeps the top of a 4:3 frame for code %i", async (code, expected) => {
    expectRect((await landing(NARROW_SD, "wide", "auto", { userData: [afd(code)] })).frame, expected);
  });

  it.each([
    ["letterbox", 14, 640, 360],
    ["pan-scan", 14, 853, 480],
    ["letterbox", 9, 853, 480],
  ])("gives the viewer's %s the last word on code %i", async (mode, code, width, height) => {
    expectRect(
      (await landing(WIDE_SD, "narrow", mode, { userData: [afd(code)] })).frame,
      centred("narrow", width, height),
    );
  });

  it("lasts until the next, or the next sequence header", async () => {
    const sequence = { ...WIDE_SD, progressive: true };
    const pictures = markedPictures(
      sequence,
      {},
      { userData: [afd(9)] },
      {},
      { userData: [afd(14)] },
      { restart: true },
    );
    const look = (pixels) => measure(pixels, SCREENS.narrow, sequence);
    const seen = await play(streamOf(pictures), SCREENS.narrow, {}, look);
    expectRect(
      seen.slice(-5).map(({ frame }) => frame[2]),
      [640, 853, 853, 731, 640],
    );
  });
});

describe("bar data (A/53 part 4, 6.2.3.2)", () => {
  const HD = { width: 1920, height: 1080, aspectCode: 3 };

  it.each([
    ["480i", { width: 720, height: 480, aspectCode: 2 }, [barData(315, 233)], "wide", "auto", [0, -120, 1280, 960]],
    [
      "480p, uneven",
      { width: 720, height: 480, aspectCode: 2, progressive: true },
      [barData(64, 425)],
      "wide",
      "auto",
      [0, -40, 1280, 960],
    ],
    ["1080i with AFD 4", HD, [afd(4), barData(88, 1056)], "wide", "pan-scan", [-213, -120, 1707, 960]],
    [
      "720p",
      { width: 1280, height: 720, aspectCode: 3, progressive: true },
      [barData(115, 656)],
      "wide",
      "stretch",
      [0, -120, 1280, 960],
    ],
    ["pillars with AFD 0", HD, [afd(0), barData(239, 1680, true)], "narrow", "auto", [-107, 0, 853, 480]],
    ["pillars that AFD 8 overrules", HD, [afd(8), barData(239, 1680, true)], "narrow", "auto", [0, 60, 640, 360]],
    ["bars that cover everything", HD, [barData(1000, 900, true)], "narrow", "auto", [0, 60, 640, 360]],
  ])("%s", async (_, sequence, userData, screen, mode, expected) => {
    expectRect((await landing(sequence, screen, mode, { userData })).frame, expected);
  });
});

describe("the video window and background grid descriptors (ETR 154, 4.1.8.5 and 4.1.8.6)", () => {
  const fields = (tag: number, first: number, second: number, last: number) =>
    descriptor(
      tag,
      first >> 6,
      ((first << 2) | (second >> 12)) & 255,
      (second >> 4) & 255,
      ((second << 4) | last) & 255,
    );
  const SMALL = { width: 352, height: 288, aspectCode: 2 };

  it.each([
    ["720x576 at 25 Hz", SMALL, fields(8, 180, 144, 0), "narrow", [160, 120, 313, 240]],
    ["720x480 at 30 Hz", { ...SMALL, height: 240, frameRateCode: 4 }, fields(8, 360, 0, 0), "wide", [640, 0, 469, 360]],
    [
      "a grid of its own",
      { ...SMALL, aspectCode: 1 },
      [...fields(7, 1280, 720, 3), ...fields(8, 900, 400, 0)],
      "wide",
      [900, 400, 352, 288],
    ],
    ["a window partly off the grid", SMALL, fields(8, 450, 0, 0), "narrow", [400, 0, 313, 240]],
    ["a window wholly off the grid", SMALL, fields(8, 800, 0, 0), "narrow", [0, 0, 640, 480]],
  ])("%s", async (_, sequence, descriptors, screen, expected) => {
    expectRect((await landing(sequence, screen, "auto", {}, descriptors)).frame, expected);
  });
});

describe("colour", () => {
  // The red of 75% bars in BT.601, and what BT.709 makes of the same numbers.
  const blocks = () => [65, 100, 212];
  const REDS = { "BT.601": [191, 0, 1], "BT.709": [208, 18, 0] };

  it.each([
    ["DVB SD", "BT.601", WIDE_SD, "dvb"],
    ["ATSC 480 lines", "BT.601", { width: 704, height: 480 }, "atsc"],
    ["HD", "BT.709", { width: 1280, height: 720 }, "dvb"],
    ["Japanese SD", "BT.709", { width: 720, height: 480 }, "isdb"],
    ["SD that says so", "BT.709", { ...WIDE_SD, display: [720, 576], colour: [1, 1, 1] }, "dvb"],
    ["HD that says so", "BT.601", { width: 1280, height: 720, display: [1280, 720], colour: [6, 6, 6] }, "isdb"],
  ])("takes %s as %s", async (_, matrix, sequence, standard) => {
    const size = { width: 64, height: 36 };
    const bytes = streamOf(markedPictures(sequence, { blocks }, { blocks }));
    const [{ pixels }] = await play(bytes, size, { region: { standard }, aspectMode: "stretch" });
    expectRect([...pixels.subarray(0, 3)], REDS[matrix], 1);
  });
});
