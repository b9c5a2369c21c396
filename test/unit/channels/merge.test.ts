import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadChannelList, NO_CHANNELS, saveChannelList } from "../../../app/channels/channel-list.ts";
import { mergeFinds, type Find } from "../../../app/channels/merge.ts";

const ONE = { serviceId: 1, transportStreamId: 7, originalNetworkId: 9, name: "One", number: "1" };
const TWO = { ...ONE, serviceId: 2, name: "Two", number: "2" };
const tuned = (megahertz: number, more = {}) => ({ system: "dvb-t", frequencyHz: megahertz * 1e6, ...more }) as const;
const at = (place: string | number, services: object[], merDb?: number) =>
  ({ ...(typeof place === "string" ? { source: place } : { tuning: tuned(place) }), services, merDb }) as Find;
const scan = (list, ...finds: Find[]) => mergeFinds(list, finds, { scanned: true });
const bring = (list, ...finds: Find[]) => mergeFinds(list, finds, { scanned: false, imported: true });
const liked = (list) => ({ ...list, channels: list.channels.map((channel) => ({ ...channel, favourite: true })) });
const summary = ({ channels }) =>
  channels.map(({ id, name, source, tuning, missing }) =>
    [id, name, source, tuning && tuning.frequencyHz / 1e6, missing && "missing"].filter(Boolean).join(" "),
  );

describe("two transmitters", () => {
  it("keeps the stronger, in either order and across scans", () => {
    const [weak, strong] = [at(474, [ONE], 18), at(650, [ONE], 27)];
    for (const list of [
      scan(NO_CHANNELS, weak, strong),
      scan(NO_CHANNELS, strong, weak),
      scan(scan(NO_CHANNELS, weak), strong),
      scan(scan(NO_CHANNELS, strong), weak),
    ]) {
      expect(summary(list)).toEqual(["1 One 650"]);
    }
  });

  it("compares today's strengths and names", () => {
    const before = liked(scan(NO_CHANNELS, at(474, [ONE], 30), at(650, [ONE], 20)));
    const renamed = { ...ONE, name: "Uno" };
    const after = scan(before, at(474, [renamed], 15), at(650, [renamed], 20));
    expect(summary(after)).toEqual(["1 Uno 650"]);
    expect(after.channels[0]).toMatchObject({ favourite: true, merDb: 20 });
  });

  it("stays where it is between equals", () => {
    expect(summary(scan(scan(NO_CHANNELS, at("/a", [ONE])), at("/b", [ONE]), at("/a", [ONE])))).toEqual(["1 One /a"]);
  });

  it("moves to the weaker when the stronger falls silent or is out of reach", () => {
    const before = scan(NO_CHANNELS, at(650, [ONE], 27));
    expect(summary(scan(before, at(474, [ONE], 18), at(650, [])))).toEqual(["1 One 474"]);
    const moved = mergeFinds(before, [at("/a", [ONE])], { scanned: true, reachable: () => false });
    expect(moved.channels).toMatchObject([{ id: 1, source: "/a", merDb: undefined }]);
  });
});

describe("unrelated stations with the same ids", () => {
  const MUXER = { serviceId: 1, transportStreamId: 1, originalNetworkId: 0xff01, name: "Service01" };

  it.each([
    ["other names", ONE, { ...ONE, name: "Other" }],
    ["other numbers", ONE, { ...ONE, number: "9" }],
    ["a muxer's defaults", MUXER, MUXER],
    ["no names", { serviceId: 1, transportStreamId: 7 }, { serviceId: 1, transportStreamId: 7 }],
  ])("keeps both, at each rescan: %s", (_, first, second) => {
    const finds = [at(474, [first], 20), at("/b", [second], 30)];
    const list = scan(scan(NO_CHANNELS, finds[0]), finds[1]);
    expect(list.channels).toMatchObject([first, second]);
    expect(scan(list, ...finds)).toEqual(list);
  });

  it("does not hand a favourite to a station that takes over its frequency", () => {
    const after = scan(liked(scan(NO_CHANNELS, at(474, [ONE]))), at(474, [{ ...ONE, transportStreamId: 8 }]));
    expect(after.channels.map(({ favourite, missing }) => [favourite, missing])).toEqual([
      [true, true],
      [undefined, undefined],
    ]);
  });
});

describe("a rescan", () => {
  const before = { ...liked(scan(NO_CHANNELS, at(474, [ONE, TWO]))), order: [2, 1] };

  it("keeps ids, favourites and order through a rename, and marks what has gone until it is back", () => {
    const after = scan(before, at(474.166, [{ ...TWO, name: "Deux" }]));
    expect(summary(after)).toEqual(["1 One 474 missing", "2 Deux 474.166"]);
    expect(scan(after, at(474, [TWO, ONE]))).toEqual(before);
  });

  it("marks nothing missing if it was cut short, found nothing, or was elsewhere", () => {
    expect(mergeFinds(before, [at(474, [TWO])], { scanned: false })).toEqual(before);
    expect(scan(before, at(474, []))).toEqual(before);
    expect(summary(scan(before, at(474.4, [{ serviceId: 3 }])))).toEqual(["1 One 474", "2 Two 474", "3 474.4"]);
  });

  it("keeps what tables that are late had said", () => {
    expect(scan(before, at(474, [{ serviceId: 1 }, { serviceId: 2 }]))).toEqual(before);
  });

  it("leaves out data, and takes no id that the order still names", () => {
    const after = scan({ ...before, order: [5] }, at(482, [{ serviceId: 3, type: "data" }, { serviceId: 4 }]));
    expect(after.channels.slice(2)).toMatchObject([{ id: 6, serviceId: 4 }]);
  });
});

describe("an imported channel", () => {
  const LISTED = { serviceId: 1, name: "ONE (Provider)", extras: { VIDEO_PID: "101" } };
  const imported = liked(bring(NO_CHANNELS, { tuning: tuned(474, { parameters: { A: "1" } }), services: [LISTED] }));

  it.each([
    ["at its frequency", 474, "1 One 474", { A: "1" }],
    ["on a relay", 650, "1 One 650", undefined],
    ["in a recording", "/a", "1 One /a 474", { A: "1" }],
  ])("is found again %s", (_, place, expected, parameters) => {
    const list = scan(imported, at(place, [ONE]));
    expect(summary(list)).toEqual([expected]);
    expect(list.channels).toMatchObject([{ ...ONE, favourite: true, imported: undefined, extras: LISTED.extras }]);
    expect(list.channels[0].tuning.parameters).toEqual(parameters);
    expect(summary(bring(list, at(474, [LISTED])))).toEqual([expected]);
  });

  it("is known by its stream under another name, unless that id is a muxer's default", () => {
    for (const [transportStreamId, count] of [
      [7, 1],
      [1, 2],
    ]) {
      const list = bring(NO_CHANNELS, at(474, [{ serviceId: 1, transportStreamId, name: "Mine" }]));
      expect(scan(list, at("/a", [{ ...ONE, transportStreamId }])).channels).toHaveLength(count);
    }
  });

  it("is not taken for another only because neither has a name", () => {
    const list = bring(NO_CHANNELS, at(474, [{ serviceId: 1 }]));
    expect(scan(list, at("/a", [{ serviceId: 1 }])).channels).toHaveLength(2);
  });

  it("follows a later list until it has been received", () => {
    expect(summary(bring(imported, at(474, [{ serviceId: 1, name: "Mine" }])))).toEqual(["1 Mine 474"]);
  });

  it("learns its service id, from its name at a frequency or as the first of a stream", () => {
    const entries = [
      at(474, [
        { serviceId: 0, name: "two" },
        { serviceId: 0, name: "one" },
      ]),
      at("/a", [{ serviceId: 0 }]),
    ];
    const list = scan(
      bring(NO_CHANNELS, ...entries),
      at(474, [ONE, TWO]),
      at("/a", [{ serviceId: 8 }, { serviceId: 9 }]),
    );
    expect(list.channels.map(({ serviceId }) => serviceId)).toEqual([2, 1, 8, 9]);
    expect(bring(list, ...entries)).toEqual(list);
  });
});

describe("every merge", () => {
  const maybe = (...values: unknown[]) => fc.constantFrom(undefined, ...values);
  const service = fc.record({
    serviceId: fc.integer({ min: 1, max: 3 }),
    transportStreamId: fc.constantFrom(1, 7),
    originalNetworkId: maybe(9),
    name: maybe("A", "B"),
    number: maybe("1"),
  });
  const finds = fc
    .uniqueArray(
      fc.tuple(
        fc.constantFrom("/a", "/b", 474, 482),
        fc.uniqueArray(service, { selector: ({ serviceId }) => serviceId }),
        maybe(10, 20),
      ),
      { selector: ([place]) => place },
    )
    .map((all) => all.map((parts) => at(...(parts as Parameters<typeof at>))));

  it("loses no channel and no wish, gives no id twice, and can be stored", () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.constantFrom(scan, bring), finds)), (steps) => {
        let list = NO_CHANNELS;
        for (const [merge, found] of steps) {
          const next = merge(list, ...found);
          const kept = list.channels.map(({ id, serviceId }) => ({ id, serviceId, favourite: true }));
          expect(next.channels.slice(0, kept.length)).toMatchObject(kept);
          expect(new Set(next.channels.map(({ id }) => id)).size).toBe(next.channels.length);
          expect(loadChannelList(saveChannelList(next))).toEqual(next);
          list = liked(next);
        }
      }),
    );
  });

  it("adds nothing when it is done again", () => {
    fc.assert(
      fc.property(fc.constantFrom(scan, bring), finds, (merge, found) => {
        const once = merge(NO_CHANNELS, ...found);
        expect(merge(once, ...found)).toEqual(once);
      }),
    );
  });

  it("looks at each place a number of times that does not grow with the list", () => {
    const readsEach = (count: number) => {
      let reads = 0;
      const many = Array.from({ length: count }, (_, index) => ({
        services: [{ serviceId: 1, name: `N${index}` }],
        get source() {
          reads++;
          return `/${index}`;
        },
      }));
      scan(scan(NO_CHANNELS, ...many), ...many);
      return reads / count;
    };
    expect(readsEach(1000)).toBe(readsEach(10));
  });
});
