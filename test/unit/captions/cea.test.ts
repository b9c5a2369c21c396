import { describe, expect, it } from "vitest";
import { CeaDecoder } from "../../../firmware/signalling/captions/cea/decoder.ts";
import type { CaptionPage } from "../../../firmware/signalling/captions/page.ts";
import { BitWriter } from "../../support/bit-writer.ts";
import { ascii, ccData, dtvccPacket, line21, linesOf } from "../../support/caption-writing.ts";

function rig() {
  const pages: Record<string, CaptionPage | undefined> = {};
  const decoder = new CeaDecoder(({ kind, number }, { page }) => (pages[kind + number] = page));
  return {
    decoder,
    pages,
    lines: (id: string) => linesOf(pages[id]),
    field: (type: number, pairs: number[][]) => pairs.forEach((pair) => decoder.push([ccData([[type, ...pair]])], 0)),
    block: (bytes: (number | string)[], { service = 1, time = 0 } = {}) =>
      decoder.push(
        [
          ccData(
            dtvccPacket(
              service,
              bytes.flatMap((part) => (typeof part === "string" ? ascii(part) : part)),
            ),
          ),
        ],
        time,
      ),
  };
}

describe("CEA-608", () => {
  const [RCL, BS, DER, RU2, RDC, TR, EDM, CR, EOC] = [
    0x1420, 0x1421, 0x1424, 0x1425, 0x1429, 0x142a, 0x142c, 0x142d, 0x142f,
  ];
  const [ROW_1, ROW_2, ROW_15] = [0x1140, 0x1160, 0x1460];

  it("keeps a pop-on caption out of sight until its end, and erases it", () => {
    const { field, lines } = rig();
    field(0, line21(RCL, ROW_15, "LOW", ROW_1, "HIGH"));
    expect(lines("cc1")).toEqual([]);
    field(0, line21(EOC));
    expect(lines("cc1")).toEqual(["HIGH", "LOW"]);
    field(0, line21(EDM));
    expect(lines("cc1")).toEqual([]);
  });

  it("rolls up within its depth, and takes the window to a new base row", () => {
    const { field, lines, pages } = rig();
    field(0, line21(RU2, "A", CR, "B", CR, "C", ROW_2));
    expect(lines("cc1")).toEqual(["B", "C"]);
    expect(pages.cc1.lines[0][0].y / pages.cc1.height).toBeCloseTo(0.1);
  });

  it.each([
    ["paints on, with backspace", ["CAT", BS, "R"], "CAR"],
    ["deletes to the end of a row", ["ABCD", ROW_15, 0x1722, DER], "AB"],
    ["has accents in its basic set", ["*\\^_`{}~"], "áéíóúçÑñ"],
    ["puts extended characters over their stand-ins", ["E", 0x1221, "s", 0x1334, 0x1137], "Éß♪"],
    ["takes a code that is sent four times as two", [0x1137, 0x1137], "♪♪"],
    ["overwrites the last column", ["x".repeat(31) + "abc", 0x1221], "x".repeat(31) + "É"],
    ["passes over text mode", ["A", TR, "menu", CR, RDC, "B"], "AB"],
  ])("%s", (_, parts, expected) => {
    const { field, lines } = rig();
    field(0, line21(RDC, ROW_15, ...parts));
    expect(lines("cc1")).toEqual([expected]);
  });

  it("keeps four channels apart, and XDS out of them", () => {
    const { field, lines } = rig();
    field(0, line21(0x1429, "one", 0x1c29, "two"));
    field(1, line21(0x1529, "th", "\x01\x03Title!\x0f\x1d", 0x1529, "ree", 0x1d29, "four"));
    expect(["cc1", "cc2", "cc3", "cc4"].flatMap(lines)).toEqual(["one", "two", "three", "four"]);
  });

  it("shows a block for a bad character, and obeys the good copy of a bad command", () => {
    const { field, lines } = rig();
    field(0, [...line21(RCL), [0xc1, 0xc3], [0x94, 0xaf], [0x94, 0x2f]]);
    expect(lines("cc1")).toEqual(["A█"]);
  });

  it("takes colour from a preamble, and italics and underline from a mid-row code", () => {
    const { field, pages } = rig();
    field(0, line21(RDC, 0x1468, "R", 0x112f, "I"));
    const style = (text: string) => pages.cc1.lines[0].find((cell) => cell.text === text).style;
    expect(style("R")).toMatchObject({ colour: 0xff0000ff, italic: false });
    expect(style("I")).toMatchObject({ colour: 0xff0000ff, italic: true, underline: true });
  });

  it("reads SCTE 20, unless A/53 comes with it", () => {
    const scte20 = new BitWriter().bytes([3, 0x81]).bits(5, 3);
    for (const pair of line21(RDC, "Hi")) {
      scte20.bits(2, 0).bits(2, 1).bits(5, 11);
      for (const byte of pair) for (let bit = 0; bit < 8; bit++) scte20.bits(1, (byte >> bit) & 1);
      scte20.flag(true);
    }
    const { decoder, lines } = rig();
    decoder.push([scte20.finish()], 0);
    decoder.push([scte20.finish(), ccData([[0, ...line21("!")[0]]])], 1);
    expect(lines("cc1")).toEqual(["Hi!"]);
  });
});

describe("CEA-708", () => {
  const window = ({ id = 0, visible = true, rows = 2, columns = 10, style = 1, anchor = [0, 0, 0] } = {}) => [
    ...[0x98 + id, visible ? 0x20 : 0, anchor[0], anchor[1]],
    ...[(anchor[2] << 4) | (rows - 1), columns - 1, (style << 3) | 1],
  ];

  it.each([
    ["scrolls", ["a\rb\rc"], ["b", "c"]],
    ["takes backspace, form feed and a return in place", ["x\ry\x0cab\bc\rzz\x0ed"], ["ac", "d"]],
    ["has G1, G2, G3 and 16-bit characters", ["\xe9\x7f\x10\x25\x10\x2c\x10\xa0\x18\x04\x16"], ["é♪…Œ[CC]Ж"]],
    ["passes over reserved codes of each length", ["a\x11xb\x19xxc\x10\x08xd\x10\x80xxxxe\x10\x90\x02xxf"], ["abcdef"]],
    ["keeps its text when a window is defined again", ["ab", ...window(), "c"], ["abc"]],
    ["wraps words", [...window({ style: 4 }), "hello world"], ["hello", "world"]],
    ["moves the pen", [0x92, 1, 0, "b", 0x92, 0, 0, "a"], ["a", "b"]],
    ["resets", ["a", 0x8f, "b"], []],
  ])("%s", (_, bytes, expected) => {
    const { block, lines } = rig();
    block(window());
    block(bytes);
    expect(lines("service1")).toEqual(expected);
  });

  it("displays, toggles, clears and deletes windows", () => {
    const { block, lines } = rig();
    block([...window({ visible: false }), "a", ...window({ id: 1, visible: false, anchor: [60, 0, 0] }), "b"]);
    const after = (...bytes: (number | string)[]) => (block(bytes), lines("service1"));
    expect(after(0x89, 1)).toEqual(["a"]);
    expect(after(0x8b, 3)).toEqual(["b"]);
    expect(after(0x89, 3, 0x88, 2, 0x80, "c")).toEqual(["ac"]);
    expect(after(0x8c, 1, "d")).toEqual([]);
  });

  it("joins a command that spans two blocks of an extended service", () => {
    const { block, lines } = rig();
    block(window().slice(0, 3), { service: 40 });
    block([...window().slice(3), "far"], { service: 40 });
    expect(lines("service40")).toEqual(["far"]);
  });

  it("waits out a delay, or its cancellation", () => {
    const { block, lines, decoder } = rig();
    block([...window(), 0x8d, 10, "a", 0x8d, 200, "b"]);
    decoder.push([], 0.9);
    expect(lines("service1")).toEqual([]);
    decoder.push([], 1);
    expect(lines("service1")).toEqual(["a"]);
    block([0x8e], { time: 2 });
    expect(lines("service1")).toEqual(["ab"]);
  });

  it("centres text in a window anchored at the bottom middle, in the pen's colours", () => {
    const { block, pages } = rig();
    block([...window({ rows: 1, style: 3, anchor: [0x80 | 99, 50, 7] }), 0x91, 0x30, 0x83, 0, 0x90, 5, 0x80, "ab"]);
    const { width, height, lines } = pages.service1;
    const second = lines[0].find(({ text }) => text === "b");
    expect(second.x / width).toBeCloseTo(0.5);
    expect((second.y + second.height) / height).toBeCloseTo(0.892);
    expect(second.style).toMatchObject({ colour: 0xff0000ff, background: 0x0000ff80, italic: true });
  });

  it("shows a caption whose window was defined before tuning in", () => {
    const { block, lines } = rig();
    block(["late", 0x8b, 4]);
    expect(lines("service1")).toEqual(["late"]);
  });

  it("reads KS X 1001 for Korean", () => {
    const { block, lines, decoder } = rig();
    decoder.describe(1, { wide: true, korean: true });
    block([...window(), 0x18, 0xc7, 0xd1, 0x18, 0xb1, 0xdb]);
    expect(lines("service1")).toEqual(["한글"]);
  });
});
