import { describe, expect, it } from "vitest";
import { EVENING, services, switchOn } from "../../support/test-app.ts";

const MINUTE = 60;

describe("the banner", () => {
  it("shows what is on now and next, and more on a second Info", () => {
    const tv = switchOn();
    tv.press("info");
    expect(tv.words()).toEqual(
      expect.arrayContaining(["Show 1 04T19:00", "19:00 – 19:30", "Next  19:30   Show 1 04T19:30"]),
    );
    tv.press("info");
    expect(tv.words()).toContain("Line 1 of the story.");
  });
});

describe("the grid", () => {
  it("tunes to a programme that is on, with arrows and OK alone", () => {
    const tv = switchOn();
    tv.press("ok ok down down");
    expect(tv.focus()).toBe("Show 3 04T19:00");
    tv.press("ok");
    expect([tv.tuned(), tv.words().includes("Today")]).toEqual([3, false]);
  });

  it("goes through the programmes in both directions, and keeps the time between channels", () => {
    const tv = switchOn();
    tv.press("guide", ...Array(10).fill("right"), "down");
    expect(tv.focus()).toBe("Show 2 05T00:00");
    tv.press(...Array(7).fill("left"));
    expect(tv.focus()).toBe("Show 2 04T20:30");
    tv.press("back");
    expect(tv.focus()).toBe("Show 2 04T19:00");
  });

  it("reaches eight days and no more", () => {
    const tv = switchOn();
    tv.press("guide left", ...Array(12).fill("right"), "down");
    expect(tv.focus()).toBe("Show 1 11T19:00");
    tv.press("red red");
    expect(tv.focus()).toBe("Show 1 09T19:00");
  });

  it("crosses a time of which nothing is known, in both directions", () => {
    const late = { eventId: 1, start: EVENING + 290 * MINUTE, end: EVENING + 320 * MINUTE, title: "Late" };
    const tv = switchOn({ programmes: (_, from, to) => (late.start < to && late.end > from ? [late] : []) });
    tv.press("guide");
    expect(tv.focus()).toBe("No information");
    tv.press("right right right right");
    expect(tv.focus()).toBe("Late");
    tv.press(...Array(8).fill("left"));
    expect(tv.focus()).toBe("Today");
  });

  it("lists the events of a service that has no name", () => {
    const tv = switchOn({ channels: [{ multiplex: 0, serviceId: 107 }] });
    tv.press("guide");
    expect(tv.words()).toEqual(expect.arrayContaining(["Service 107", "Show 7 04T19:30"]));
  });

  it("waits for the broadcast's clock, and then moves on with it", () => {
    const tv = switchOn({ utc: null });
    tv.press("guide right down ok");
    expect(tv.words().join(" ")).toContain("Waiting for the broadcast");
    tv.send({ type: "time", time: { utc: EVENING, at: 0 } });
    tv.wait(55 * MINUTE);
    expect(tv.focus()).toBe("Show 1 04T20:00");
  });

  it("shrinks the picture into its corner, and gives it back", () => {
    const tv = switchOn();
    tv.send({ type: "picture", geometry: { width: 1280, height: 720, sampleAspect: 1 } });
    tv.press("guide");
    expect(tv.last("place").placement.to).toEqual({ x: 928, y: 36, width: 288, height: 162 });
    tv.press("guide");
    expect(tv.last("place").placement.to).toEqual({ x: 0, y: 0, width: 1280, height: 720 });
  });

  it("scrolls a long description to its end", () => {
    const tv = switchOn();
    tv.press("guide info", ...Array(20).fill("down"));
    expect(tv.words()).toContain("Line 30 of the story.");
    expect(tv.words()).not.toContain("Line 1 of the story.");
  });
});

describe("local time", () => {
  // Europe puts its clocks forward at 01:00 UTC on 28 March 2027.
  const change = Date.UTC(2027, 2, 28, 1) / 1000;
  const rulerOf = (tv) => tv.words().filter((word) => /^\d+:\d\d( [ap]m)?$/.test(word));

  it.each([
    ["the country", { country: "FR" }],
    ["the TOT", { localOffset: { offset: 3600, changeAt: change, nextOffset: 7200 } }],
  ])("gives each event the daylight saving of its own date, by %s", (_, place) => {
    const tv = switchOn({ utc: null });
    tv.send({ type: "time", time: { utc: change - 3600, at: 0, ...place } });
    tv.press("guide");
    expect(rulerOf(tv)).toEqual(["01:00", "01:30", "03:00", "03:30"]);
  });

  it("follows the zone that the viewer chooses, with the country's kind of clock", () => {
    const tv = switchOn();
    tv.press("ok");
    tv.choose("Settings", "Country", "United States", "Time zone", "Los Angeles");
    tv.press("guide");
    expect(rulerOf(tv)).toEqual(["11:00 am", "11:30 am", "12:00 pm", "12:30 pm"]);
  });
});

describe("search", () => {
  it("finds titles as they are typed, and opens one", () => {
    const tv = switchOn({ channels: services(3) });
    tv.press("ok");
    tv.choose("Search");
    tv.press("left down down left ok up up up left ok 9");
    expect(tv.words()).toContain("No programme has that title.");
    tv.press("right ok 2");
    expect(tv.words()).toContain("W 2_");
    expect(new Set(tv.words().flatMap((word) => /^Show \d/.exec(word) ?? []))).toEqual(new Set(["Show 2"]));
    tv.press("right ok ok");
    expect(tv.tuned()).toBe(2);
  });
});

describe("reminders", () => {
  const setOne = (options = {}) => {
    const tv = switchOn(options);
    tv.press("guide down right right ok");
    tv.choose("Remind me");
    tv.press("guide");
    return tv;
  };

  it("comes a minute before its programme, after a restart too, and tunes to it", () => {
    const tv = switchOn({ documents: setOne().switchOff() });
    tv.wait(48.9 * MINUTE);
    expect(tv.words()).toEqual([]);
    tv.wait(0.2 * MINUTE);
    expect(tv.words()).toEqual(expect.arrayContaining(["Show 2 04T20:00", "Starting now on 2 TV 2"]));
    tv.press("ok");
    expect(tv.tuned()).toBe(2);
    expect(JSON.parse(tv.switchOff().reminders).reminders).toEqual([]);
  });

  it("is listed, and can be cancelled", () => {
    const tv = setOne();
    tv.press("ok");
    tv.choose("Reminders", "Show 2 04T20:00", "Cancel reminder");
    tv.press("back back back");
    tv.wait(50 * MINUTE);
    expect(tv.words()).toEqual([]);
  });

  it("moves with its programme", () => {
    const match = { eventId: 7, start: EVENING + 20 * MINUTE, end: EVENING + 80 * MINUTE, title: "Match" };
    const tv = switchOn({ programmes: (_, from, to) => (match.start < to && match.end > from ? [match] : []) });
    tv.press("guide down right ok ok guide");
    match.start += 15 * MINUTE;
    tv.send({ type: "guide" });
    tv.wait(33 * MINUTE);
    expect(tv.words()).toEqual([]);
    tv.wait(1.1 * MINUTE);
    expect(tv.words()).toContain("Match");
  });

  it("goes away if nobody answers, and is dropped if its programme is over at power-on", () => {
    const tv = setOne();
    tv.wait(55 * MINUTE);
    expect([tv.words(), tv.tuned()]).toEqual([[], 1]);
    const later = switchOn({ documents: setOne().switchOff(), utc: EVENING + 120 * MINUTE });
    expect(later.words()).not.toContain("Dismiss");
  });
});

describe("standby", () => {
  it("takes the tuner round the multiplexes for their guides, and wakes on the same channel", () => {
    const tv = switchOn({ channels: [...services(2), { multiplex: 1, serviceId: 150, name: "Far" }] });
    tv.press("2 power");
    expect([tv.last("standby").on, tv.tuner().type]).toEqual([true, "listen"]);
    tv.wait(MINUTE + 30);
    tv.send({ type: "guide" });
    tv.wait(30);
    expect([tv.tuner().multiplex, tv.words()]).toEqual([0, []]);
    tv.wait(10);
    expect(tv.tuner().multiplex).toBe(1);
    tv.wait(7 * 60 * MINUTE);
    expect(tv.commands.filter(({ type, multiplex }) => type === "listen" && multiplex === 1).length).toBe(2);
    tv.press("up guide");
    expect(tv.tuner().type).toBe("listen");
    tv.press("ok");
    expect(tv.tuner()).toEqual({ type: "tune", channel: { multiplex: 0, serviceId: 102 } });
  });
});
