import { describe, expect, it } from "vitest";
import { placePicture } from "../../../app/picture/place-picture.ts";
import { services, switchOn } from "../../support/test-app.ts";

describe("channel keys", () => {
  it("goes round the list in both directions", () => {
    const tv = switchOn();
    tv.press("channel-down");
    expect(tv.tuned()).toBe(12);
    tv.press("channel-up", "up");
    expect(tv.tuned()).toBe(2);
    expect(tv.words()).toEqual(expect.arrayContaining(["2", "TV 2", "HD", "5.1"]));
  });

  it("tunes as soon as the digits can mean only one channel", () => {
    const tv = switchOn();
    tv.press("7");
    expect(tv.tuned()).toBe(7);
    tv.press("1");
    expect(tv.tuned()).toBe(7);
    tv.press("2");
    expect(tv.tuned()).toBe(12);
  });

  it("takes a short number after a pause or on OK, and forgets it on Back", () => {
    for (const [finish, expected] of [
      [(tv) => tv.wait(2), 1],
      [(tv) => tv.press("ok"), 1],
      [(tv) => tv.press("back"), 5],
    ] as const) {
      const tv = switchOn();
      tv.press("5", "1");
      finish(tv);
      tv.wait(2);
      expect(tv.tuned()).toBe(expected);
    }
  });

  it("says when there is no such channel, and stays", () => {
    const tv = switchOn();
    tv.press("1", "9");
    expect(tv.words()).toContain("No channel 19");
    expect(tv.tuned()).toBe(1);
  });

  it("closes the banner on Back, and then returns to the channel before", () => {
    const tv = switchOn();
    tv.press("4", "9", "back");
    expect([tv.words(), tv.tuned()]).toEqual([[], 9]);
    tv.press("back");
    expect(tv.tuned()).toBe(4);
  });

  it("passes over channels that are off the air, which their numbers still reach", () => {
    const tv = switchOn({
      channels: services(3).map((channel, index) => ({ ...channel, number: `${index + 1}`, offAir: index === 1 })),
    });
    tv.press("up");
    expect(tv.tuned()).toBe(3);
    tv.press("2");
    expect(tv.tuned()).toBe(2);
    tv.press("down");
    expect(tv.tuned()).toBe(1);
  });

  it("plays the service that it was told to start on, even one that lists leave out", () => {
    const channels = [...services(2), { multiplex: 0, serviceId: 109, type: "data" }];
    expect(switchOn({ channels, channel: { multiplex: 0, serviceId: 109 } }).tuned()).toBe(9);
  });

  it("does nothing without channels", () => {
    const tv = switchOn({ channels: [], sources: [] });
    tv.press("up", "down", "3", "info");
    expect(tv.last("tune")).toBeUndefined();
  });
});

describe("the screen", () => {
  it.each([
    [1280, 720],
    [640, 480],
  ])("keeps to the title-safe area at %ix%i", (width, height) => {
    const tv = switchOn({ screen: { width, height } });
    tv.send({ type: "status", status: { state: "scrambled" } });
    tv.press("mute", "1");
    const units = (720 * width) / height;
    for (const { x, y, size, width = size, height = size } of tv.last("draw").shapes) {
      expect([x >= units * 0.05 - 1e-9, x + width <= units * 0.95 + 1e-9, y >= 36, y + height <= 684]).not.toContain(
        false,
      );
    }
    expect(tv.words()).toContain("Scrambled");
  });

  it("shows the MER in the banner, and speaks of a lost signal only if it stays lost", () => {
    const tv = switchOn();
    tv.send({ type: "signal", signal: { locked: true, mer: 27.6 } });
    expect(tv.words().join()).toContain("MER 28 dB");
    tv.send({ type: "signal", signal: { locked: false } });
    tv.wait(0.5);
    expect(tv.words()).not.toContain("No signal");
    tv.wait(1);
    expect(tv.words()).toContain("No signal");
    tv.send({ type: "signal", signal: { locked: true } });
    expect(tv.words()).not.toContain("No signal");
  });

  const wide = { width: 720, height: 576, sampleAspect: 64 / 45 };

  it("shows 540 of 720 columns on a 4:3 screen (ETR 154 table 3)", () => {
    const { from } = placePicture(wide, { width: 640, height: 480 }, "pan-scan");
    expect([from.x, from.width].map(Math.round)).toEqual([90, 540]);
  });

  it("letterboxes 16:9 on a 4:3 screen, and puts bars beside 4:3 on a wide one", () => {
    expect(Object.values(placePicture(wide, { width: 640, height: 480 }, "letterbox").to).map(Math.round)).toEqual([
      0, 60, 640, 360,
    ]);
    expect(
      Object.values(placePicture({ ...wide, sampleAspect: 16 / 15 }, { width: 1280, height: 720 }, "auto").to).map(
        Math.round,
      ),
    ).toEqual([160, 0, 960, 720]);
  });
});

describe("settings", () => {
  it("stores once after a burst of keys, and starts from what it stored", () => {
    const tv = switchOn();
    tv.press("6", "volume-down", "volume-down", "mute");
    expect(tv.last("store")).toBeUndefined();
    tv.wait(1);
    const again = switchOn({
      documents: { settings: tv.commands.find(({ document }) => document === "settings").text },
    });
    expect([again.tuned(), again.last("volume").gain]).toEqual([6, 0]);
    again.press("volume-up");
    expect(again.last("volume").gain).toBeCloseTo(10 ** (-2 / 20));
  });

  it("opens the settings of version 1 whole, and does not take them for a first run", () => {
    const settings = '{"version": 1, "volume": 17, "muted": false, "channel": {"multiplex": 0, "serviceId": 104}}';
    const tv = switchOn({ documents: { settings }, setUp: "first-run" });
    expect([tv.tuned(), tv.words().includes("Welcome")]).toEqual([4, false]);
    tv.press("mute");
    expect(JSON.parse(tv.switchOff().settings)).toMatchObject({ ...JSON.parse(settings), version: 2, muted: true });
  });

  it("lets the command line's language stand in for the setting, without storing it", () => {
    const tv = switchOn({ language: "ja" });
    tv.press("menu");
    expect(tv.focus()).toBe("番組表");
    expect(JSON.parse(tv.switchOff().settings).language).toBe("en");
  });

  it("passes on the viewer's country and character set", () => {
    const tv = switchOn();
    tv.press("ok");
    tv.choose("Settings", "Country", "Poland", "Character set", "ISO-8859-2");
    expect(tv.last("region")).toEqual({ type: "region", country: "PL", charset: "iso-8859-2" });
  });

  it("letterboxes a wide picture for a 4:3 television that is fed wide pixels", () => {
    const tv = switchOn();
    tv.send({ type: "picture", geometry: { width: 1920, height: 1080, sampleAspect: 1 } });
    tv.press("ok");
    tv.choose("Settings", "Screen shape", "Standard (4:3)");
    tv.press("back back");
    expect(Object.values(tv.last("place").placement.to).map(Math.round)).toEqual([0, 90, 1280, 540]);
    expect(tv.last("draw").width).toBe(960);
  });
});
