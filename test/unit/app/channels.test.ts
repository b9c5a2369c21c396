import { describe, expect, it } from "vitest";
import { services, switchOn } from "../../support/test-app.ts";

const edit = (tv, name: string, action: string) => {
  tv.press("menu");
  tv.choose("Settings", "Edit channels", name, action);
};
const listed = (tv) => {
  tv.press("menu");
  tv.choose("Channels");
  const names = tv.words().filter((word) => /^TV|^Far/.test(word));
  tv.press("menu");
  return names;
};
const scan = (tv, ...results) => {
  tv.press("menu");
  tv.choose("Settings", "Scan for channels");
  for (const result of results) tv.send({ type: "probe", result, done: true });
};

describe("editing the channel list", () => {
  it("keeps Up and Down to the favourites once one is chosen from them", () => {
    const tv = switchOn();
    for (const name of ["TV 3", "TV 8"]) {
      edit(tv, name, "Favourite");
      tv.press("menu");
    }
    tv.press("ok");
    tv.choose("Channels");
    tv.press("right ok up");
    expect(tv.tuned()).toBe(8);
    tv.press("up");
    expect(tv.tuned()).toBe(3);
  });

  it("leaves a hidden channel out, but for its number", () => {
    const tv = switchOn({ channels: services(3) });
    edit(tv, "TV 2", "Hidden");
    tv.press("menu up");
    expect([tv.tuned(), listed(tv)]).toEqual([3, ["TV 1", "TV 3"]]);
    tv.press("2");
    expect(tv.tuned()).toBe(2);
  });

  it("moves a channel, unless Back is pressed, and can sort by number again", () => {
    const tv = switchOn({ channels: services(4) });
    edit(tv, "TV 4", "Move");
    tv.press("up up ok menu");
    edit(tv, "TV 1", "Move");
    tv.press("down back menu");
    expect(listed(tv)).toEqual(["TV 1", "TV 4", "TV 2", "TV 3"]);
    edit(tv, "TV 1", "Sort all by number");
    tv.press("menu");
    expect(listed(tv)).toEqual(["TV 1", "TV 2", "TV 3", "TV 4"]);
  });
});

describe("a scan", () => {
  it("follows the first run's questions, walks Japan's band, and ends on a picture", () => {
    const tv = switchOn({ channels: [], sources: [], systems: ["isdb-t"], setUp: "first-run" });
    tv.choose("日本語", "日本", "ワイド (16:9)", "スキャンを開始");
    const visited = [];
    for (let command = tv.tuner(); command.type === "probe"; command = tv.tuner()) {
      const megahertz = Math.round(command.multiplex.frequencyHz / 1e3) / 1e3;
      visited.push(megahertz);
      const nhk = [{ serviceId: 1024, number: "011", name: "NHK総合" }];
      if (megahertz === 557.143) {
        tv.send({ type: "probe", result: { services: nhk, merDb: 27.3 }, done: false });
        expect(tv.words()).toEqual(expect.arrayContaining(["NHK総合", "27.3 dB", "物理チャンネル 27  ·  557.143 MHz"]));
      }
      tv.send({ type: "probe", result: { services: megahertz === 557.143 ? nhk : [] }, done: true });
    }
    expect(visited).toEqual(expect.arrayContaining([473.143, 557.143, 707.143]));
    expect(tv.words()).toContain("スキャン完了");

    const again = switchOn({
      channels: [],
      sources: [],
      systems: ["isdb-t"],
      setUp: "first-run",
      documents: tv.switchOff(),
    });
    expect(again.tuner().channel).toMatchObject({
      serviceId: 1024,
      multiplex: { frequencyHz: expect.closeTo(557_142_857, -1) },
    });
    expect(again.words()).toContain("NHK総合");
  });

  it("asks for the time zone where a country has several", () => {
    const tv = switchOn({ setUp: "first-run" });
    tv.choose("English", "Australia", "Perth", "Automatic", "Scan later");
    expect(JSON.parse(tv.switchOff().settings)).toMatchObject({
      setUp: true,
      country: "AU",
      timeZone: "Australia/Perth",
    });
  });

  it("starts again with the set-up if that was cut off, but not if channels were stored by a command", () => {
    const documents = switchOn({ setUp: "first-run" }).switchOff();
    expect(switchOn({ setUp: "first-run", documents }).words()).toContain("Welcome");
    expect(switchOn({ setUp: "first-run", documents: { channels: documents.channels } }).words()).not.toContain(
      "Welcome",
    );
  });

  it("keeps favourites, order and reminders, and drops what has gone", () => {
    const tv = switchOn({ channels: services(3) });
    edit(tv, "TV 3", "Favourite");
    tv.choose("TV 3", "Move");
    tv.press("up up ok guide up right ok ok guide");
    scan(tv, { services: services(3).slice(1) }, { services: [{ serviceId: 150, name: "Far" }] });
    tv.press("ok");
    expect(listed(tv)).toEqual(["TV 3", "Far", "TV 2"]);
    const { channels, reminders } = tv.switchOff();
    expect(JSON.parse(channels).channels.filter(({ favourite }) => favourite)).toMatchObject([{ name: "TV 3" }]);
    expect(JSON.parse(reminders).reminders).toMatchObject([{ title: "Show 3 04T19:30" }]);
  });

  it("can be cancelled, and keeps what it had found", () => {
    const tv = switchOn({ channels: services(1) });
    scan(tv, { services: services(2) });
    expect(tv.words()).toEqual(expect.arrayContaining(["50%", "second.m2t"]));
    tv.press("back");
    expect([tv.tuner().type, tv.words().includes("Scan cancelled")]).toEqual(["tune", true]);
    tv.press("menu");
    expect(listed(tv)).toEqual(["TV 1", "TV 2"]);
  });

  it("loses no channel when the aerial is out, and names a tuner's failure", () => {
    const tv = switchOn({ channels: services(2) });
    scan(tv, { services: [] }, { services: [], failure: "unplugged" });
    expect(tv.words()).toEqual(expect.arrayContaining(["The tuner failed", "unplugged"]));
    tv.press("menu");
    expect(listed(tv)).toEqual(["TV 1", "TV 2"]);
  });

  it("runs by itself when there are no channels, and gives way to the picture", () => {
    const tv = switchOn({ channels: [] });
    for (const found of [[], services(2)]) tv.send({ type: "probe", result: { services: found }, done: true });
    expect([tv.tuner().channel, tv.words().includes("Scan complete")]).toEqual([
      { multiplex: 1, serviceId: 101 },
      false,
    ]);
  });
});
