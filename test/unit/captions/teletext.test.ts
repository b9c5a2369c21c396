import { describe, expect, it } from "vitest";
import type { TimedPage } from "../../../firmware/signalling/captions/page.ts";
import { TeletextDecoder } from "../../../firmware/signalling/captions/teletext/decoder.ts";
import { decodeNibble, decodeTriplet } from "../../../firmware/signalling/captions/teletext/hamming.ts";
import { ascii, HAMMING_8_4, hamming24, linesOf, teletext, withParity } from "../../support/caption-writing.ts";

const { header, row, triplets, triplet, pes } = teletext;

function rig(language?: string) {
  const pages = new Map<number, TimedPage>();
  const decoder = new TeletextDecoder(new Map([[0x888, language]]), undefined, (number, timed) =>
    pages.set(number, timed),
  );
  const send = (packets: number[][], time = 0, afterGap = false) => {
    decoder.push(pes(...packets), time, afterGap);
    return linesOf(pages.get(0x888)?.page);
  };
  return { pages, send };
}

describe("teletext", () => {
  it("mends any one wrong bit, and notices two", () => {
    for (let bit = 0; bit < 8; bit++) {
      expect(HAMMING_8_4.map((word) => decodeNibble(word ^ (1 << bit)))).toEqual([...HAMMING_8_4.keys()]);
    }
    expect(decodeNibble(0x15 ^ 3)).toBeUndefined();
    const flipped = (mask: number) => Uint8Array.from(hamming24(0x2b5a7), (byte, at) => byte ^ (mask >> (8 * at)));
    for (let bit = 0; bit < 24; bit++) expect(decodeTriplet(flipped(1 << bit))).toBe(0x2b5a7);
    expect(decodeTriplet(flipped(0x110))).toBeUndefined();
  });

  it.each([
    ["eng", 0, "#5", "£5"],
    ["ger", 1, "Gr}~e", "Grüße"],
    ["pol", 0, "~_}{", "źółż"],
    ["tur", 6, "]$|", "Çğö"],
    ["rus", 4, "Priwet", "Привет"],
    ["gre", 7, "Mai", "Ναι"],
    ["heb", 5, "12 mely", "שלום 12"],
  ])("picks the set for %s with option %i", (language, option, sent, shown) => {
    expect(rig(language).send([header(0x888, { option }), row(8, 22, sent)])).toEqual([shown]);
  });

  it("takes the set from packet 29, and before that from packet 28", () => {
    const page = [header(0x888, { option: 4 }), row(8, 22, "Da")];
    expect(rig().send([triplets(8, 29, [0x24 << 7], 0), ...page])).toEqual(["Да"]);
    expect(rig().send([triplets(8, 29, [0x24 << 7], 0), ...page, triplets(8, 28, [0x04 << 7], 0)])).toEqual(["Da"]);
  });

  it("puts the characters of packet 26 over their stand-ins", () => {
    const extra = triplets(8, 26, [
      triplet(62, 4, 0),
      triplet(2, 0x1f, 0x43),
      triplet(3, 0x0f, 0x55),
      triplet(4, 0x10, 0x2a),
    ]);
    expect(rig().send([header(0x888), extra, row(8, 22, "C#*")])).toEqual(["Č♪@"]);
  });

  it("ends a page at its own magazine's next header, or in serial mode at any", () => {
    const packets = (serial: boolean) => [
      header(0x888, { serial }),
      row(8, 1, "a"),
      header(0x100, { serial, subtitle: false }),
      row(1, 2, "x"),
      row(8, 3, "b"),
      header(0x8ff),
      row(8, 4, "y"),
    ];
    expect(rig().send(packets(false))).toEqual(["a", "b"]);
    expect(rig().send(packets(true))).toEqual(["a"]);
  });

  it("keeps rows unless told to erase, times them by their header, and trusts none after a gap", () => {
    const { send, pages } = rig();
    send([header(0x888), row(8, 20, "a")]);
    send([header(0x888, { erase: false })], 2);
    expect(send([row(8, 22, "b")], 2.04)).toEqual(["a", "b"]);
    expect(pages.get(0x888).time).toBe(2);
    expect(send([row(8, 23, "x")], 2.08, true)).toEqual(["a", "b"]);
    expect(send([header(0x888)], 3)).toEqual([]);
  });

  it("shows only what is boxed, in its colours, and nothing under a double-height row", () => {
    const { send, pages } = rig();
    const codes = ascii("out\x0d\x0b\x0b\x04\x1d\x03in\x0a\x0aout").map(withParity);
    expect(send([header(0x888), teletext.packet(8, 20, codes), row(8, 21, "under"), row(8, 22, "low")])).toEqual([
      "in",
      "low",
    ]);
    const [[, tall], [, short]] = pages.get(0x888).page.lines;
    expect(tall).toMatchObject({ height: 2 * short.height, style: { colour: 0xffff00ff, background: 0x0000ffff } });
  });

  it("discovers pages that are flagged as subtitles, and no others", () => {
    const { send, pages } = rig();
    send([header(0x150), row(1, 22, "yes"), header(0x100, { subtitle: false }), row(1, 22, "no"), header(0x1ff)]);
    expect([...pages.keys()]).toEqual([0x150]);
  });
});
