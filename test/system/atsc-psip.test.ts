import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Demultiplexer } from "../../firmware/runtime/demux/demultiplexer.ts";
import { minimumAge } from "../../firmware/signalling/atsc/content-advisory.ts";
import { Psip } from "../../firmware/signalling/atsc/psip.ts";
import { corpusPath } from "../support/corpus.ts";

/** Filters only the PIDs that are asked for. The capture is played twice, as tables repeat on air. */
function receive(name: string) {
  const psip = new Psip();
  const follow = () => {
    for (const pid of psip.pids) demux.openSections(pid);
  };
  const demux = new Demultiplexer({
    section(pid, section) {
      expect(psip.add(pid, section)).toBe(true);
      follow();
    },
  });
  follow();
  const capture = readFileSync(corpusPath(name));
  demux.push(capture);
  demux.push(capture);
  demux.end();
  demux.run();
  return { psip, tables: JSON.parse(JSON.stringify(psip.describe())) };
}

const thatDay = (time: string) => Date.parse(`2017-02-15T${time}Z`) / 1000;

describe("WNET New York", () => {
  const { psip, tables } = receive("atsc-wnet-psip.m2t");

  it("has three channels", () => {
    const common = { transportStreamId: 2011, type: "tv", scrambled: false, hidden: false };
    expect(psip.services).toEqual([
      { ...common, number: "13.1", name: "WNET-HD", serviceId: 3 },
      { ...common, number: "13.2", name: "KIDS", serviceId: 4 },
      { ...common, number: "13.3", name: "V-Me", serviceId: 5 },
    ]);
    expect(tables.tvct[0].channels.map(({ sourceId }) => sourceId)).toEqual([1, 2, 3]);
  });

  it("locates MPEG-2 video and AC-3 sound for each", () => {
    const streamTypes = ({ descriptors }) =>
      new Set(descriptors[0].fields.elements.map(({ streamType }) => streamType));
    expect(tables.tvct[0].channels.map(streamTypes)).toEqual(Array(3).fill(new Set([0x02, 0x81])));
  });

  it("tells the time", () => {
    expect([psip.time, tables.stt.gpsUtcOffset]).toEqual([thatDay("12:37:07"), 17]);
  });

  it("has EIT-0 to EIT-3 on PIDs 0x1D00 to 0x1D03", () => {
    const listed = [0, 1, 2, 3].map((window) => ({ tableType: 0x100 + window, pid: 0x1d00 + window }));
    expect(tables.mgt.tables.filter(({ tableType }) => tableType >> 8 === 1)).toMatchObject(listed);
    expect(new Set(tables.eit.map(({ pid }) => pid))).toEqual(new Set(listed.map(({ pid }) => pid)));
  });

  it.each([
    [3, "12:00", "Sesame Street"],
    [4, "12:30", "WordGirl"],
    [5, "15:30", "Tubebé (V-Me)"],
  ])("shows on programme %i at %s %s", (service, time, title) => {
    const found = psip.events.filter(({ serviceId, start }) => serviceId === service && start === thatDay(time));
    expect(found).toMatchObject([{ title, duration: 1800, transportStreamId: 2011 }]);
  });

  it.each([3, 4, 5])("fills the twelve hours of programme %i with no gap or overlap", (service) => {
    const events = psip.events.filter(({ serviceId }) => serviceId === service);
    const ends = events.map(({ start, duration }) => start + duration);
    expect([...events.map(({ start }) => start), thatDay("24:00")]).toEqual([thatDay("12:00"), ...ends]);
  });

  it("reads every descriptor, and gives each event the age of the rating that it spells out", () => {
    const ages = { "TV-Y": 0, "TV-G": 0, "TV-Y7": 7 };
    for (const { eventId, descriptors } of tables.eit.flatMap(({ events }) => events)) {
      for (const each of descriptors) expect(each).toHaveProperty("fields");
      const rating = descriptors.find(({ tag }) => tag === 0x87)?.fields.regions[0].description[0].text;
      expect(psip.events.find((event) => event.eventId === eventId).minimumAge).toBe(ages[rating]);
    }
  });
});

describe("a rating region table", () => {
  const [rrt] = receive("atsc-rrt.m2t").tables.rrt;

  it("describes the United States in eight dimensions", () => {
    expect([rrt.ratingRegion, rrt.name[0].text]).toEqual([1, "U.S. (50 states + possessions)"]);
    const names = rrt.dimensions.map(({ name }) => name[0].text);
    expect([names.length, names[0], names[7]]).toEqual([8, "Entire Audience", "MPAA"]);
  });

  it("numbers its ratings as the built-in ages do", () => {
    const ages = rrt.dimensions.flatMap(({ values }, dimension) =>
      values.map(({ abbreviation }, value) => [
        abbreviation[0].text,
        minimumAge([{ ratingRegion: 1, dimensions: [{ dimension, value }], description: [] }]),
      ]),
    );
    expect(Object.fromEntries(ages)).toEqual({
      ...{ "TV-Y": 0, "TV-Y7": 7, "TV-G": 0, "TV-PG": 10, "TV-14": 14, "TV-MA": 17 },
      ...{ G: 0, PG: 10, "PG-13": 13, R: 17, "NC-17": 18, X: 18 },
    });
  });
});
