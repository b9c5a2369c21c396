import { describe, expect, it } from "vitest";
import { TEST_STATION } from "../../../firmware/station/station.ts";
import { MemoryStorage } from "../../../hal/file/storage.ts";
import { bigGuideProgrammes, bigGuideSections, bigGuideStream } from "../../support/big-guide.ts";
import { startTestBox } from "../../support/test-box.ts";
import { memorySource, sectionPackets } from "../../support/transport.ts";

const SCHEDULE = { services: 3, days: 2 };
const WITH_GUIDE = memorySource(bigGuideStream(SCHEDULE));
const WITHOUT_GUIDE = memorySource(
  Buffer.concat(
    bigGuideSections(SCHEDULE).flatMap(([pid, section]) => (pid === 0x12 ? [] : sectionPackets(pid, [section]))),
  ),
);
const FIRST_TITLE = bigGuideProgrammes(2, SCHEDULE.days)[0].title;

async function usedStorage() {
  const storage = new MemoryStorage();
  const tv = await startTestBox({ sources: [WITH_GUIDE], storage });
  await tv.run(3);
  tv.press("2 left");
  await tv.box.stop();
  return storage;
}

describe("the whole box, switched off and on", () => {
  it("has its channel, volume and guide before the broadcast gives a programme", async () => {
    const [used, fresh] = [await usedStorage(), new MemoryStorage()];
    const screens = [];
    for (const storage of [used, fresh]) {
      const tv = await startTestBox({ sources: [WITHOUT_GUIDE], storage });
      await tv.run(1);
      tv.press("left");
      screens.push(tv.words());
    }
    expect(screens[0]).toEqual(expect.arrayContaining(["Channel 2", FIRST_TITLE, "18"]));
    expect(screens[1]).toEqual(expect.arrayContaining(["Channel 1", "19"]));
    expect(screens[1]).not.toContain(bigGuideProgrammes(1, SCHEDULE.days)[0].title);
  });

  it("tells the viewer of a damaged channel list, and goes on with its good copy", async () => {
    const storage = await usedStorage();
    const whole = await storage.read("channels");
    await storage.write("channels", whole.slice(0, 70));
    const tv = await startTestBox({ sources: [WITHOUT_GUIDE], storage });
    await tv.run(1);
    expect(tv.words().join(" ")).toMatch(/Channel list.*last good copy/);
    expect([await storage.read("channels"), await storage.read("channels.damaged-1")]).toEqual([
      whole,
      whole.slice(0, 70),
    ]);
  });

  it("never overwrites the settings of a newer version", async () => {
    const [storage, newer] = [new MemoryStorage(), '{"version":99,"volume":3}'];
    await storage.write("settings", newer);
    const tv = await startTestBox({ sources: [WITHOUT_GUIDE], storage });
    await tv.run(1);
    expect(tv.words().join(" ")).toMatch(/Settings.*newer/);
    tv.press("ok left mute");
    await tv.run(20);
    await tv.box.stop();
    expect(await storage.read("settings")).toBe(newer);
  });
});

it("scans its sources when it knows no channel, and fills the other's guide in standby", async () => {
  const storage = new MemoryStorage();
  let withGuide = false;
  const later = { ...WITH_GUIDE, name: "later", open: () => (withGuide ? WITH_GUIDE : WITHOUT_GUIDE).open() };
  const tv = await startTestBox({ sources: [TEST_STATION, later], surveyed: [], storage });
  await tv.run(6);
  const { channels } = JSON.parse(await storage.read("channels"));
  expect(channels.map(({ name }) => name)).toEqual(expect.arrayContaining(["Rooftop HD", "Channel 3"]));
  expect(channels).toHaveLength(6);

  withGuide = true;
  tv.press("power");
  const asleep = tv.clock.now();
  await tv.run(300);
  expect(await storage.read("guide")).toContain(FIRST_TITLE);
  expect([tv.pictures(asleep + 0.5), tv.sounds(asleep + 0.5)]).toEqual([[], []]);
});
