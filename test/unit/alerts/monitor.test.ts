import { describe, expect, it } from "vitest";
import { AlertMonitor } from "../../../firmware/runtime/alerts/monitor.ts";
import { areaPage, epicentrePage, HYPOCENTRE, QUIET } from "../../support/warning-signal.ts";

const KOCHI = { latitude: 33, longitude: 134, depth: 10, originTime: 998 };
const [IWATE, MIYAGI, FUKUSHIMA, EHIME, KOCHI_AREA] = [5, 6, 9, 41, 42];

function start() {
  const alerts = [];
  const monitor = new AlertMonitor((alert) => alerts.push(alert));
  let now = 0;
  /** A frame each second. */
  const hear = (messages, place = "here") => {
    for (const message of messages) monitor.observe({ kind: "earthquake", message, age: 0.2 }, place, ++now);
    return alerts;
  };
  return { monitor, alerts, hear, story: () => alerts.map(({ state, areas }) => `${state} ${areas}`) };
}

describe("an earthquake warning", () => {
  it("starts, takes in its epicentre, is updated and ends, and its repeats say nothing", () => {
    const { hear, story } = start();
    const round = (areas: number[], updateFlag: number, time: number) => [
      areaPage(areas, { updateFlag, time }),
      epicentrePage({}, { updateFlag, time }),
    ];
    const alerts = hear([
      QUIET,
      ...round([IWATE], 0, 1000),
      ...round([IWATE], 0, 1002),
      ...round([IWATE, MIYAGI], 1, 1004),
      QUIET,
      QUIET,
    ]);
    expect(story()).toEqual(["start Iwate", "update Iwate", "update Iwate,Miyagi", "end Iwate,Miyagi"]);
    expect(alerts.map(({ at, id }) => [at, id])).toEqual([
      [2, 1],
      [3, 1],
      [6, 1],
      [8, 1],
    ]);
    expect(alerts[2]).toMatchObject({
      epicentre: { latitude: 38.1, longitude: 142.9, depth: 24 },
      earthquakes: [{ warningId: 77, origin: 3 - 0.2 - 9 }],
      broadcasterId: 5,
      updateFlag: 1,
    });
  });

  it("starts on an epicentre alone, and counts from an origin before the ten bits wrapped", () => {
    const [alert] = start().hear([
      epicentrePage({ hypocentre: { ...HYPOCENTRE, originTime: 1020 } }, { time: 2 ** 31 - 1024 + 3 }),
    ]);
    expect(alert).toMatchObject({ state: "start", areas: [], earthquakes: [{ origin: 0.8 - 7 }] });
  });

  it("drops the areas that an update withdraws", () => {
    const { hear, story } = start();
    hear([
      areaPage([IWATE, MIYAGI]),
      areaPage([MIYAGI], { updateFlag: 1 }),
      ...Array(2).fill(areaPage([EHIME], { updateFlag: 2 })),
    ]);
    expect(story()).toEqual(["start Iwate,Miyagi", "update Miyagi", "update Miyagi,Ehime", "update Ehime"]);
  });

  const both = (updateFlag: number, first: number[], second = KOCHI) => [
    areaPage(first, { updateFlag }),
    epicentrePage({ total: 2 }, { updateFlag }),
    areaPage([KOCHI_AREA], { updateFlag }),
    epicentrePage({ total: 2, index: 1, warningId: 78, hypocentre: second ?? undefined }, { updateFlag }),
  ];

  it("holds two earthquakes at once, and does not flap between their pages", () => {
    const { hear, story } = start();
    const alerts = hear([
      ...both(0, [IWATE]),
      ...both(0, [IWATE]),
      ...both(1, [IWATE, FUKUSHIMA]),
      ...both(1, [IWATE, FUKUSHIMA]),
    ]);
    expect(story()).toEqual([
      "start Iwate",
      "update Iwate",
      "update Iwate,Kochi",
      "update Iwate,Kochi",
      "update Iwate,Fukushima,Kochi",
    ]);
    expect(alerts.map(({ epicentre }) => epicentre?.depth)).toEqual([undefined, 24, 24, 10, 10]);
    expect(alerts.at(-1).earthquakes.map(({ warningId }) => warningId)).toEqual([77, 78]);
  });

  it("is not called cancelled while one of two earthquakes stands", () => {
    const { hear } = start();
    const alerts = hear([...both(0, [IWATE]), ...both(1, [IWATE], null)]);
    expect(alerts.at(-1)).toMatchObject({
      state: "update",
      epicentre: { depth: 24 },
      earthquakes: [{ cancelled: false }, { cancelled: true }],
    });
    hear([epicentrePage({ total: 2, hypocentre: undefined }, { updateFlag: 2 })]);
    expect(alerts.at(-1).state).toBe("cancel");
    expect(start().hear([both(0, [], null)[3]])[0].state).toBe("start");
  });

  it("is cancelled once, keeps its areas through an empty page, and then ends", () => {
    const { hear, story } = start();
    const cancel = [areaPage([], { updateFlag: 1 }), epicentrePage({ hypocentre: undefined }, { updateFlag: 1 })];
    hear([areaPage([IWATE]), ...cancel, ...cancel, QUIET]);
    expect(story()).toEqual(["start Iwate", "cancel Iwate", "end Iwate"]);
  });

  it("starts afresh when a new one follows a cancellation without a pause", () => {
    const { hear, story } = start();
    const next = [areaPage([EHIME], { updateFlag: 2 }), epicentrePage({ warningId: 78 }, { updateFlag: 2 })];
    hear([areaPage([IWATE]), epicentrePage({ hypocentre: undefined }, { updateFlag: 1 }), ...next]);
    expect(story()).toEqual(["start Iwate", "cancel Iwate", "end Iwate", "start Ehime", "update Ehime"]);
  });

  it("is a new alert when a test turns real, and an update when it comes nearer", () => {
    const alerts = start().hear([
      areaPage([IWATE], { test: true }),
      areaPage([IWATE], { local: false }),
      areaPage([IWATE]),
    ]);
    expect(alerts.map(({ id, state, test, local }) => [id, state, test, local])).toEqual([
      [1, "start", true, true],
      [1, "end", true, true],
      [2, "start", false, false],
      [2, "update", false, true],
    ]);
  });

  it("is not ended by a broadcaster that never carried it, but a minute after it was last heard", () => {
    const { monitor, hear, story, alerts } = start();
    hear([areaPage([IWATE])]);
    hear([QUIET, areaPage([EHIME], { test: true })], "there");
    monitor.expire(60.9);
    expect(story()).toEqual(["start Iwate"]);
    monitor.expire(70);
    expect(alerts[1]).toMatchObject({ state: "end", at: 61 });
  });
});

describe("an emergency broadcast", () => {
  const signal = { serviceId: 1024, signalClass: 1, areaCodes: [0xaac] };
  const saying = (tables) => ({ kind: "emergency", tables: new Map(Object.entries(tables)), japanese: true });

  it("lasts through a new tuning, in which its table comes last", () => {
    const { monitor, story } = start();
    monitor.observe(saying({ 1024: [signal] }), "here", 1);
    monitor.leave("here", 2);
    monitor.observe(saying({ 1025: [] }), "here", 10);
    monitor.observe(saying({ 1025: [], 1024: [signal] }), "here", 11);
    monitor.expire(1000);
    expect(story()).toEqual(["start Tokyo"]);
  });

  it("ends a minute after the tuner has left", () => {
    const { monitor, alerts } = start();
    monitor.observe(saying({ 1024: [signal] }), "here", 1);
    monitor.leave("here", 2);
    monitor.observe(saying({ 1024: [] }), "there", 3);
    monitor.expire(100);
    expect(alerts.map(({ state, at }) => [state, at])).toEqual([
      ["start", 1],
      ["end", 62],
    ]);
  });
});
