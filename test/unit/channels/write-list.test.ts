import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NO_CHANNELS, type StoredChannel } from "../../../app/channels/channel-list.ts";
import { inViewerOrder } from "../../../app/channels/line-up.ts";
import { LIST_FORMATS } from "../../../firmware/cli/channels/list-formats.ts";
import { mergeList } from "../../../firmware/cli/channels/merge-list.ts";
import { parseList } from "../../../firmware/cli/channels/read-list.ts";
import { writeList } from "../../../firmware/cli/channels/write-list.ts";
import { LISTS } from "../../support/channel-lists.ts";

const parse = (text: string) => parseList(text.split(/\r|\n/), "/").reading;
const load = (text: string) => mergeList(NO_CHANNELS, parse(text));
const channel = (id: number, more: Partial<StoredChannel> = {}): StoredChannel => ({
  id,
  number: String(id * 10),
  name: `Channel ${id}`,
  serviceId: id,
  transportStreamId: 7,
  originalNetworkId: 9,
  tuning: { system: "dvb-t", frequencyHz: 474e6, bandwidthHz: 8e6 },
  ...more,
});

describe.each(LIST_FORMATS)("%s", (format) => {
  const again = (channels: StoredChannel[], order: number[] = []) => load(writeList({ channels, order }, format).text);

  it.each([
    ["isdb-t", 557142857],
    ["atsc", 213e6],
    ["qam-b", 549e6, { MODULATION: "QAM/256" }],
    ["dvb-t2", 474e6, { STREAM_ID: "1" }],
    ["dvb-c", 394e6, { SYMBOL_RATE: "6900000", MODULATION: "QAM/64" }],
    ["dvb-s2", 11362e6, { SYMBOL_RATE: "22000000", POLARIZATION: "HORIZONTAL", INNER_FEC: "2/3" }],
  ] as const)("keeps the ids, number and tuning of a channel on %s", (system, frequencyHz, parameters = undefined) => {
    const sent = channel(1, { tuning: { system, frequencyHz, ...(parameters && { parameters }) } });
    expect(again([sent]).channels).toMatchObject([sent]);
  });

  it("keeps the viewer's order", () => {
    const list = again([channel(1), channel(2), channel(3)], [3, 1, 2]);
    expect(inViewerOrder(list).map(({ serviceId }) => serviceId)).toEqual([3, 1, 2]);
  });

  it("writes any name as text: it adds no line, field or control code", () => {
    const unit = fc.constantFrom(...'ab1 :;,|#[]"=@\n\r\x1b\x85\u2028日', "#EXTINF:0,", "FREQUENCY = 600000000");
    const lineCount = (name: string) =>
      writeList({ channels: [channel(1, { name })], order: [] }, format).text.split(/[^\P{Cc}\t]|\u2028/u).length;
    const plain = (name: string) => name.normalize("NFKC").replace(/[\p{Cc}\s]/gu, "");
    const check = fc.property(fc.string({ unit }), (name) => {
      const { channels } = again([channel(1, { name }), channel(2)]);
      expect(lineCount(name)).toBe(lineCount("A"));
      expect(channels).toMatchObject([{ serviceId: 1, tuning: channel(1).tuning }, channel(2)]);
      expect(plain(channels[0].name ?? "")).toBe(plain(name));
    });
    fc.assert(check, { seed: 1, numRuns: 1000 });
  });
});

it("writes VDR's fields as it read them", () => {
  expect(writeList(load(LISTS.vdr("One", "Two")), "vdr").text).toBe(
    `:@1\n${LISTS.vdr("One", "Two").replaceAll(":27500:", ":0:")}`,
  );
});

it("leaves out, with the reason, what only a playlist can hold", () => {
  const list = { channels: [channel(1), channel(2, { tuning: undefined, source: "/tv/a.m2t" })], order: [] };
  expect([...writeList(list, "dvbv5").leftOut]).toMatchObject([[expect.stringMatching(/frequency/), [{ id: 2 }]]]);
  expect(writeList(list, "m3u").text).toMatch(/\n#EXTVLCOPT:program=2\n\/tv\/a.m2t\n$/);
});
