import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { Shelf } from "../../../firmware/runtime/guide/shelf.ts";
import { ProgramTables } from "../../../firmware/runtime/reception/program-tables.ts";
import { describeEvent } from "../../../firmware/signalling/dvb/event-listing.ts";
import { BIG_GUIDE, bigGuideProgrammes, bigGuideSections } from "../../support/big-guide.ts";
import { dvbTime, eitSection, eventBytes } from "../../support/eit.ts";
import { startGuide } from "../../support/guide-rig.ts";
import * as psip from "../../support/psip.ts";
import { sized, word, type Section } from "../../support/si.ts";

vi.mock("../../../firmware/signalling/dvb/event-listing.ts", { spy: true });

const { midnight, ...IDS } = BIG_GUIDE;
const HERE = { place: "here", serviceId: 1, ...IDS };
const [PRESENT, OTHER_SCHEDULE, EXTENDED] = [0x4e, 0x60, 0x58];
const at = (hour: number) => midnight + Math.round(hour * 3600);
const DAY = 24;

/** An event's id is made from its title, unless one is given. */
const show = (title: string, from: number, to?: number, more = {}) =>
  eventBytes({ eventId: title.charCodeAt(0), title, start: at(from), end: to === undefined ? to : at(to), ...more });
const eit = (events: number[][], options = {}): Section => [
  0x12,
  eitSection(events, { tableId: 0x50, ...HERE, ...options }),
];
const tdt = (hour: number): Section => [0x14, Uint8Array.from([0x70, 0x70, 5, ...dvbTime(at(hour))])];
const longText = (text: string) => psip.descriptor(0x4e, [0, ...psip.latin1("eng"), 0, ...sized(psip.latin1(text))]);
const hours = (time: number) => (time - midnight) / 3600;
const listed = ({ guide }, channel = HERE) =>
  guide.programmes(channel, 0, Infinity).map(({ title, start, end }) => `${title} ${hours(start)}-${hours(end)}`);
const THREE = [show("A", 0, 1), show("B", 1, 2), show("C", 2, 3)];

async function guideWith(...sections: Section[]) {
  const box = await startGuide();
  const send = box.tune("here");
  send(...sections);
  await box.wait(2);
  return { ...box, send };
}

describe("queries", () => {
  it("give what overlaps a window, with its details, as soon as it has come", async () => {
    const { guide, send } = await guideWith();
    expect(guide.span(HERE)).toBeUndefined();
    const rated = psip.descriptor(0x55, [...psip.latin1("FRA"), 9]);
    send(eit([THREE[0], show("B", 1, 2, { description: "Goals", content: 0x40, descriptors: rated }), THREE[2]]));
    expect(guide.programmes(HERE, at(1), at(2))).toEqual([
      { eventId: 66, start: at(1), end: at(2), title: "B", genre: "sport", minimumAge: 12 },
    ]);
    expect(guide.programmes(HERE, at(1) - 1, at(2) + 1)).toHaveLength(3);
    expect([guide.description(HERE, at(1)), guide.description(HERE, at(5))]).toEqual(["Goals", ""]);
    expect(guide.span(HERE)).toEqual({ from: at(0), to: at(3) });
  });

  it("end an open event at the next, or after an hour", async () => {
    const box = await guideWith(eit([show("A", 0), show("B", 2)]));
    expect(listed(box)).toEqual(["A 0-2", "B 2-3"]);
    const again = await box.restart();
    again.tune("here")(eit([show("C", 4, 5)], { sectionNumber: 8 }));
    expect(listed(again)).toEqual(["A 0-2", "B 2-4", "C 4-5"]);
  });

  it("give sorted programmes that never overlap, whatever is sent, and the same after a restart", async () => {
    const event = fc.tuple(fc.constantFrom(..."ABCDEF"), fc.nat(24), fc.option(fc.nat(12), { nil: undefined }));
    const header = fc.record({
      tableId: fc.constantFrom(PRESENT, 0x4f, 0x50, EXTENDED, OTHER_SCHEDULE),
      sectionNumber: fc.constantFrom(0, 1, 8),
      version: fc.nat(2),
    });
    const sections = fc.array(fc.tuple(fc.array(event, { maxLength: 4 }), header, fc.constantFrom(0, 1)));
    const check = fc.asyncProperty(sections, async (all) => {
      const box = await startGuide();
      const senders = [box.tune("here"), box.tune("there")];
      for (const [events, options, place] of all) {
        const shows = events.map(([title, start, length]) => show(title, start / 4, length && (start + length) / 4));
        senders[place](eit(shows, options));
        const found = box.guide.programmes(HERE, 0, Infinity);
        for (const [index, { start, end }] of found.entries()) {
          expect(start).toBeLessThan(end);
          expect(start).toBeGreaterThanOrEqual(found[index - 1]?.end ?? 0);
        }
      }
      expect(listed(box)).toEqual(listed(await box.restart()));
    });
    await fc.assert(check, { numRuns: 200 });
  });
});

describe("a new version of the schedule", () => {
  it("replaces the events that it overlaps, in whichever section they were", async () => {
    const box = await guideWith(eit(THREE), eit([show("D", 3, 5), show("E", 5, 6)], { sectionNumber: 8 }));
    box.send(eit([show("A", 0, 1), show("Final", 1, 3.5)], { version: 1 }));
    expect(listed(box)).toEqual(["A 0-1", "Final 1-3.5", "E 5-6"]);
  });

  it("keeps a neighbour that it overlaps by a few minutes, and ends the earlier of two at the later's start", async () => {
    const next = eit([show("D", 3, 4)], { sectionNumber: 8 });
    const box = await (await guideWith(next)).restart();
    const send = box.tune("here");
    send(eit([show("C", 2, 3.05)]));
    expect(listed(box)).toEqual(["C 2-3.05", "D 3.05-4"]);
    send(next);
    expect(listed(box)).toEqual(["C 2-3", "D 3-4"]);
  });

  it.each([0, 40])("withdraws the events that it leaves out of section %i, but not the past", async (sectionNumber) => {
    const box = await guideWith(eit(THREE, { sectionNumber }));
    box.send(eit(THREE.slice(0, 2), { version: 1, sectionNumber }));
    expect(listed(box)).toEqual(["A 0-1", "B 1-2"]);
    box.send(tdt(0.5), eit([], { version: 2, sectionNumber }));
    expect(listed(box)).toEqual(["A 0-1"]);
  });

  it("withdraws the sections that it has no number for", async () => {
    const second = eit([THREE[1]], { sectionNumber: 1 });
    const box = await guideWith(
      eit([THREE[0]], { segmentLast: 1 }),
      second,
      eit([show("D", 3, 4)], { sectionNumber: 8 }),
    );
    expect(listed(box)).toHaveLength(3);
    box.send(eit([THREE[0]], { version: 1, lastSectionNumber: 0 }));
    expect(listed(box)).toEqual(["A 0-1"]);
  });

  it("withdraws stored events once their segment has come whole", async () => {
    const box = await (await guideWith(eit(THREE), eit([show("D", 3, 4)], { sectionNumber: 8 }))).restart();
    const send = box.tune("here");
    send(eit([THREE[0]], { version: 1, segmentLast: 1 }));
    expect(listed(box)).toHaveLength(4);
    send(eit([THREE[1]], { version: 1, sectionNumber: 1 }));
    expect(listed(box)).toEqual(["A 0-1", "B 1-2", "D 3-4"]);
    send(eit([], { version: 1, sectionNumber: 8 }));
    expect(listed(box)).toEqual(["A 0-1", "B 1-2"]);
  });

  it("loses nothing while it moves up by a day at midnight", async () => {
    const box = await guideWith(eit([THREE[0]]), eit([show("B", DAY + 1, DAY + 2)], { sectionNumber: 64 }));
    box.send(eit([show("C", 2 * DAY, 2 * DAY + 1)], { sectionNumber: 64, version: 1 }));
    expect(listed(box)).toEqual(["A 0-1", "B 25-26", "C 48-49"]);
  });
});

describe("present and following", () => {
  it.each([
    ["runs over", show("A", 0, 1.25), ["A 0-1.25", "B 1.25-2", "C 2-3"]],
    ["starts late", show("B", 1.25, 2.25), ["A 0-1", "B 1.25-2.25", "C 2.25-3"]],
    ["starts early", show("B", 0.75, 2), ["A 0-0.75", "B 0.75-2", "C 2-3"]],
    ["takes another's place", show("Special", 1.25, 2.75), ["A 0-1", "Special 1.25-2.75"]],
  ])("overrule the schedule, live or stored, when a programme %s", async (_, event, expected) => {
    const present = eit([event], { tableId: PRESENT });
    expect(listed(await guideWith(present, eit(THREE)))).toEqual(expected);
    const box = await (await guideWith(eit(THREE))).restart();
    box.tune("here")(present);
    expect(listed(box)).toEqual(expected);
  });

  it("keep the start of a programme that was cut short", async () => {
    const box = await guideWith(eit([show("Film", 0, 2)], { tableId: PRESENT }));
    box.send(eit([show("News", 0.25, 1)], { tableId: PRESENT, version: 1 }));
    expect(listed(box)).toEqual(["Film 0-0.25", "News 0.25-1"]);
  });

  it("do not swallow a schedule whose events all have one id", async () => {
    const events = ["A", "B", "C"].map((title, hour) => show(title, hour, hour + 1, { eventId: 0 }));
    const box = await guideWith(eit([events[0]], { tableId: PRESENT }), eit(events));
    expect(listed(box)).toEqual(["A 0-1", "B 1-2", "C 2-3"]);
  });
});

describe("which events serve a channel", () => {
  it("its own multiplex's first, and in the gaps those that others tell of", async () => {
    const box = await startGuide();
    box.tune("there")(eit([show("X", 0, 1), show("Y", 1, 2)], { tableId: OTHER_SCHEDULE }));
    expect(listed(box)).toEqual(["X 0-1", "Y 1-2"]);
    expect(listed(box, { ...HERE, transportStreamId: 8 })).toEqual([]);
    expect(listed(box, { ...HERE, originalNetworkId: 8 })).toEqual([]);
    box.tune("here")(eit([THREE[0]]));
    expect(listed(box)).toEqual(["A 0-1", "Y 1-2"]);
  });

  it("not those of an unrelated station with the same ids", async () => {
    const box = await guideWith(eit([THREE[0]]));
    box.tune("there")(eit([show("X", 0, 1), show("Y", 1, 2)]));
    expect([listed(box), listed(box, { ...HERE, place: "there" })]).toEqual([["A 0-1"], ["X 0-1", "Y 1-2"]]);
  });

  it("those at its place when it has no ids, and not a namesake's in another multiplex", async () => {
    const box = await guideWith(eit([THREE[0]]), eit([THREE[1]], { tableId: OTHER_SCHEDULE, transportStreamId: 8 }));
    expect(listed(box, { place: "here", serviceId: 1 })).toEqual(["A 0-1"]);
  });

  it("one copy, however many multiplexes tell of it", async () => {
    const box = await startGuide();
    for (const place of ["one", "two"]) box.tune(place)(eit([show("Only", 0, 1)], { tableId: OTHER_SCHEDULE }));
    expect(listed(await box.restart())).toEqual(["Only 0-1"]);
    expect((await box.storage.read("guide")).match(/Only/g)).toHaveLength(1);
  });
});

describe("ARIB", () => {
  const JAPAN = { standard: "isdb", country: "JP" };
  const NIPPON = psip.latin1("F|K\\");

  it("is read again when the region shows itself after the first events", async () => {
    const box = await guideWith(eit([show("J", 9, 10, { title: NIPPON })], { tableId: PRESENT }));
    expect(listed(box)).toEqual(["F|K\\ 9-10"]);
    const rated = { descriptors: psip.descriptor(0x55, [...psip.latin1("JPN"), 1]) };
    box.send(eit([show("K", 9, 10, rated)], { serviceId: 2 }));
    expect(listed(box)).toEqual(["日本 0-1"]);
  });

  it("names a shared event when the one that it shares comes later", async () => {
    const box = await startGuide();
    const send = box.tune("here", JAPAN);
    send(eit([show("J", 9, 10, { title: undefined, descriptors: psip.descriptor(0xd6, [0x11, 0, 2, 0, 5]) })]));
    expect(listed(box)).toEqual([" 0-1"]);
    send(eit([show("J", 9, 10, { title: NIPPON })], { serviceId: 2 }));
    expect(listed(box)).toEqual(["日本 0-1"]);
  });

  const basic = eit([show("A", 0, 1, { description: "Short" })]);
  const extended = eit([show("A", 0, 1, { title: undefined, descriptors: longText("Long") })], { tableId: EXTENDED });

  it.each([
    ["title", basic],
    ["long text", extended],
  ])("keeps all of a stored event while only the table with its %s has come again", async (_, section) => {
    const box = await (await guideWith(extended, basic)).restart();
    box.tune("here")(section);
    expect([listed(box), box.guide.description(HERE, at(0))]).toEqual([["A 0-1"], "Short\nLong"]);
  });
});

describe("ATSC", () => {
  const CHANNEL = { place: "here", serviceId: 1, transportStreamId: 100 };
  const [BASE, EIT_0, ETT_0] = [0x1ffb, 0x1d00, 0x1e00];
  const gps = (hour: number) => at(hour) - Date.UTC(1980, 0, 6) / 1000 + 17;
  const events = ["A", "B"].map((title, id) => ({ id, title, start: gps(id), length: 3600 }));
  const TABLES: Section[] = [
    [EIT_0, psip.eit(1, events)],
    [
      BASE,
      psip.mgt([
        [0x100, EIT_0],
        [0x200, ETT_0],
      ]),
    ],
    [BASE, psip.vct([{}])],
    [BASE, psip.stt(gps(0.5), 17)],
    [ETT_0, psip.ett(1, 1, "Text")],
  ];

  it("fills in as the channel table, the clock and the texts come, and withdraws events", async () => {
    const box = await guideWith();
    for (const table of TABLES) {
      box.send(table);
      await box.wait(2);
    }
    expect([listed(box, CHANNEL), box.guide.description(CHANNEL, at(1))]).toEqual([["A 0-1", "B 1-2"], "Text"]);
    box.send([EIT_0, psip.eit(1, events.slice(0, 1), { version: 1 })]);
    expect(listed(box, CHANNEL)).toEqual(["A 0-1"]);
  });

  it("has no news in tables that come again", () => {
    const { information } = new ProgramTables();
    for (const table of TABLES) information.add(...table);
    const news = [];
    information.watchEvents((serviceId) => serviceId === undefined || news.push(serviceId));
    for (const table of TABLES) information.add(...table);
    expect([news, information.presentStart]).toEqual([[], at(0)]);
  });
});

describe("time", () => {
  it("drops what has been over for four hours, and has it again when a recording starts over", async () => {
    const box = await guideWith(eit(THREE));
    box.guide.setTime(at(5.5));
    expect(listed(box)).toEqual(["B 1-2", "C 2-3"]);
    box.guide.setTime(at(0));
    expect(listed(box)).toHaveLength(3);
  });

  it.each([
    ["has a clock of its own", [tdt(0)], 5 * DAY],
    ["is years behind", [], 3000 * DAY],
  ])("leaves alone a multiplex that %s", async (_, clock, hour) => {
    const box = await guideWith(...clock, eit(THREE));
    box.guide.setTime(at(hour));
    expect(listed(box)).toHaveLength(3);
  });

  it("falls back on the latest present event of this multiplex, or else the earliest of all", () => {
    const { information } = new ProgramTables();
    const after = (section: Section) => (information.add(...section), hours(information.presentStart));
    expect(information.presentStart).toBeUndefined();
    expect([
      after(eit(THREE.slice(1))),
      after(eit([show("X", 5, 6)], { tableId: 0x4f, transportStreamId: 8 })),
      after(eit([THREE[2]], { tableId: PRESENT })),
      after(eit([show("D", 3, 4)], { tableId: PRESENT, sectionNumber: 1 })),
    ]).toEqual([1, 1, 2, 2]);
  });

  it.each([
    [{ country: "PT" }, { offset: -3600, changeAt: at(1), nextOffset: -7200 }],
    [{ country: "DE" }, { offset: 3600, changeAt: at(1), nextOffset: 7200 }],
    [{ standard: "isdb" }, undefined],
  ])("gives the local offset for %j", (given, expected) => {
    const region = (code: string, sign: number, next: number) => [
      ...psip.latin1(code),
      2 | sign,
      1,
      0,
      ...dvbTime(at(1)),
      next,
      0,
    ];
    const loop = psip.descriptor(0x58, [...region("ESP", 0, 2), ...region("PRT", 1, 2)]);
    const { information } = new ProgramTables(given);
    information.add(
      0x14,
      Uint8Array.from([0x73, 0x70, loop.length + 11, ...dvbTime(at(0)), ...word(loop.length), ...loop, 0, 0, 0, 0]),
    );
    expect(information.localOffset).toEqual(expected);
  });
});

describe("search", () => {
  it.each([
    ["Scènes de Ménages", "MENAGES scenes", true],
    ["Scènes de Ménages", "scenes film", false],
    ["Conte d’été", "d'ete", true],
    ["Ocean's Eleven", "oceans", true],
    ["Straße nach Łódź", "strasse lodz", true],
    ["ＮＨＫニュース７", "nhk にゆす 7", true],
    ["ダーウィンが来た", "たういんか", true],
    ["ﾎﾟｹｯﾄ", "ほけつと", true],
    ["ポケット", "ほけと", false],
    ["Факты. Мнение", "мнение", true],
    ["Anything", " ", false],
  ])("in %s for %s: %s", async (title, text, found) => {
    const { guide } = await guideWith(eit([show(title, 0, 1)]));
    expect(guide.search([HERE], text, 0, 9)).toHaveLength(Number(found));
  });

  it("gives the soonest that are not over, up to the limit", async () => {
    const { guide } = await guideWith(...bigGuideSections({ services: 9, days: 1 }));
    const channels = Array.from({ length: 9 }, (_, index) => ({ ...HERE, serviceId: index + 1 }));
    const expected = channels
      .flatMap(({ serviceId }, channel) =>
        bigGuideProgrammes(serviceId, 1).map((programme) => ({ channel, programme })),
      )
      .filter(({ programme }) => programme.title.includes("the") && programme.end > at(7.1))
      .sort((a, b) => a.programme.start - b.programme.start);
    const brief = ({ channel, programme }) => [channel, programme.start, programme.title];
    expect(guide.search(channels, "the", at(7.1), 10).map(brief)).toEqual(expected.slice(0, 10).map(brief));
  });
});

describe("work", () => {
  const WEEK = bigGuideSections({ services: 4, days: 8 });
  const decodings = vi.mocked(describeEvent).mock;

  it("is done in short turns, once for each event, and not again for sections that come again", async () => {
    const box = await startGuide();
    const turns = [];
    const { at: schedule } = box.clock;
    box.clock.at = (time, task) =>
      schedule.call(box.clock, time, () => {
        const before = decodings.calls.length;
        task();
        turns.push(decodings.calls.length - before);
      });
    const send = box.tune("here");
    send(...WEEK);
    await box.wait(5);
    const changes = box.changes.length;
    send(...WEEK);
    await box.wait(5);
    expect(box.changes).toHaveLength(changes);
    send(eit([THREE[0]], { version: 1 }));
    await box.wait(5);
    expect(turns.reduce((sum, count) => sum + count)).toBe(4 * 8 * 48 + 1);
    expect(Math.max(...turns)).toBeLessThan(200);
  });

  it("tells of the first news at once and then every second, and saves after a minute and then every half hour", async () => {
    const box = await guideWith();
    const saves = [];
    const { write } = box.storage;
    box.storage.write = (name, ...rest) => {
      if (name === "guide") saves.push(box.clock.now());
      return write.call(box.storage, name, ...rest);
    };
    for (let step = 0; step < 12; step++) {
      box.send(eit([show(`News ${step}`, 0, 1)], { version: step }));
      await box.wait(step < 10 ? 0.25 : 100);
    }
    await box.wait(9999);
    box.guide.save();
    await box.wait(99);
    expect([box.changes, saves]).toEqual([
      [2, 3, 4, 5, 6, 104.5],
      [62, 1862],
    ]);
  });

  it("stores every field, and finds no news in the same schedule after a restart", async () => {
    const first = await guideWith(...WEEK);
    const box = await first.restart();
    const expected = bigGuideProgrammes(3, 8);
    const channel = { ...HERE, serviceId: 3 };
    const found = box.guide.programmes(channel, 0, Infinity);
    expect(found).toEqual(first.guide.programmes(channel, 0, Infinity));
    expect(found).toMatchObject(expected.map(({ eventId, start, end, title }) => ({ eventId, start, end, title })));
    expect(found.map(({ start }) => box.guide.description(channel, start))).toEqual(expected.map((e) => e.description));
    const write = vi.spyOn(box.storage, "write");
    box.tune("here")(...WEEK);
    await box.restart();
    expect(write).not.toHaveBeenCalled();
  });

  it("loads what is sound of a guide whose services have any shape", async () => {
    const { storage } = await (await guideWith(eit(THREE))).restart();
    const [sound] = JSON.parse(await storage.read("guide")).services;
    const spoilt = fc
      .tuple(
        fc.constantFrom(...Object.keys(sound)),
        fc.oneof(fc.jsonValue(), fc.array(fc.integer({ min: -2, max: 3 }))),
      )
      .map(([key, value]) => ({ ...sound, [key]: value }));
    const check = fc.asyncProperty(fc.array(fc.oneof(fc.jsonValue(), spoilt)), async (services) => {
      await storage.write("guide", JSON.stringify({ version: 1, services: [...services, sound] }));
      expect(listed(await startGuide(storage))).toEqual(["A 0-1", "B 1-2", "C 2-3"]);
    });
    await fc.assert(check);
  });

  it("forgets the services longest without news at its limit", () => {
    const shelf = new Shelf(10_000);
    const timeline = [{ start: 0, end: 1, title: "", foldedTitle: "", description: "x".repeat(1000) }];
    for (const serviceId of [1, 2, 3, 4, 1, 5, 6]) shelf.put({ ...HERE, serviceId, actual: true, timeline });
    expect(shelf.services.map(({ serviceId }) => serviceId)).toEqual([4, 1, 5, 6]);
  });
});
