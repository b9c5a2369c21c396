import { mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { STATION_EVENING, TEST_STATION, testStation } from "../../../firmware/station/station.ts";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { MemoryStorage } from "../../../hal/file/storage.ts";
import { MediumFullError } from "../../../hal/ports/recordings.ts";
import { TunerBusyError } from "../../../hal/ports/tuner.ts";
import { cableAlert, Stream } from "../../support/alert-streams.ts";
import { rooftop } from "../../support/cli.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { Air, AirClock } from "../../support/soak/air.ts";
import { startTestBox } from "../../support/test-box.ts";
import { memorySource } from "../../support/transport.ts";

const scratch = scratchFolder();
const FILM = "The Lighthouse Keeper's Bicycle";
const FILM_FILE = "2027-01-04 1920 The Lighthouse Keeper s Bicycle";
/** On channel 1 the film ends, and the next programme starts, at 20:35. */
const NEXT_START = STATION_EVENING + 75 * 60;
const CLASSIC = { multiplex: 0, serviceId: 3 };

async function start(options = {}, folder = mkdtempSync(scratch("disk-"))) {
  const rig = await startTestBox({
    recordings: new FolderRecordings(folder),
    channel: CLASSIC,
    resume: false,
    ...options,
  });
  await rig.run(2);
  const streams = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith(".m2t"))
      .map((name) => join(folder, name));
  return { ...rig, folder, streams, screen: () => rig.words().join(" | "), playhead: () => rig.box["deck"]?.playhead };
}

const secondsOf = (path: string) => Number(/, ([\d.]+) s,/.exec(rooftop(["inspect", path]).stdout)[1]);
/** The test cards flash once in each 1.2 s, so the moment of a flash shows how far the picture is behind. */
const flashesOf = (pictures) =>
  pictures.filter(({ lit }, index) => lit && pictures[index - 1]?.lit === false).map(({ at }) => at);

describe("the record key", () => {
  it("records the programme that is on, under its title, while the viewer watches another channel", async () => {
    const rig = await start({ channel: { multiplex: 0, serviceId: 1 } });
    rig.press("record 3");
    await rig.run(4);
    rig.press("1 info");
    expect(rig.screen()).toContain("Recording");
    rig.press("stop play");
    await rig.run(0.2);
    expect(rig.screen()).toContain(`${FILM} | Today 19:20  ·  Rooftop HD  ·  1 min`);
    expect(readdirSync(rig.folder)).toEqual([`${FILM_FILE}.index`, `${FILM_FILE}.m2t`]);
    // It reaches back to the start of the tuning, two seconds before the key.
    expect(secondsOf(rig.streams()[0])).toBeCloseTo(6, 0);
    expect(rooftop(["inspect", rig.streams()[0]]).stdout).toMatch(/Errors: none[^]*1 service\b/);
  });

  it("says so on a box with nowhere to record", async () => {
    const rig = await start({ recordings: undefined });
    rig.press("record");
    expect(rig.screen()).toContain("nowhere to record");
  });

  it("stops with a message when the disk is full, and keeps what was written", async () => {
    const folder = mkdtempSync(scratch("small-"));
    const disk = new FolderRecordings(folder);
    let room = 500_000;
    const create = async (name: string) => {
      const file = await FolderRecordings.prototype.create.call(disk, name);
      const append = async (bytes) => {
        await file.append(bytes.subarray(0, Math.max(0, room)));
        if ((room -= bytes.length) < 0) throw new MediumFullError("the disk is full");
      };
      return { ...file, append };
    };
    const rig = await start({ recordings: Object.assign(disk, { create }) }, folder);
    rig.press("record");
    await rig.run(5);
    expect(rig.screen()).toContain("The disk is full.");
    expect(rig.warnings).toEqual([expect.stringMatching(/has stopped: the disk is full/)]);
    expect(rig.streams()).toHaveLength(1);
    expect(statSync(rig.streams()[0]).size).toBeGreaterThan(499_000);
    expect(rooftop(["decode", rig.streams()[0]]).stdout).toMatch(/Decoded \d\d+ video frames/);
    expect(rig.pictures(6, 7).length).toBeGreaterThan(50);
  });
});

describe("a timer", () => {
  const stationAt = (utc: number) => ({ sources: [testStation(() => utc)] });
  const SET_NEXT = "guide right record guide";

  it("outlives a restart, and records from standby until after its programme's end", async () => {
    const storage = new MemoryStorage();
    const first = await start({ storage, channel: { multiplex: 0, serviceId: 1 } });
    first.press(SET_NEXT);
    await first.box.stop();
    const document = JSON.parse(await storage.read("timers"));
    expect(document.timers).toMatchObject([{ start: NEXT_START, title: "深海の灯り🈔🈑" }]);

    const rig = await start({ storage, ...stationAt(NEXT_START - 36) });
    rig.press("power");
    await rig.run(3);
    expect(rig.streams()).toEqual([]);
    await rig.run(5);
    expect(rig.streams().map((path) => path.slice(rig.folder.length + 1))).toEqual(["2027-01-04 2035 深海の灯り.m2t"]);
    expect(rig.pictures(3)).toEqual([]);
    await rig.box.stop();

    const last = await start({ storage, ...stationAt(document.timers[0].end + 115) });
    await last.run(8);
    expect(secondsOf(last.streams()[0])).toBeCloseTo(5, 0);
    expect(JSON.parse(await storage.read("timers")).timers).toEqual([]);
  });

  it("moves with its programme when the broadcaster's times differ from those that were stored", async () => {
    const storage = new MemoryStorage();
    const first = await start({ storage, channel: { multiplex: 0, serviceId: 1 } });
    first.press(SET_NEXT);
    await first.box.stop();
    const document = JSON.parse(await storage.read("timers"));
    const [real] = document.timers;
    await storage.write(
      "timers",
      JSON.stringify({ ...document, timers: [{ ...real, start: real.start - 900, end: real.end - 1200 }] }),
    );
    const rig = await start({ storage });
    await rig.run(4);
    expect(JSON.parse(await storage.read("timers")).timers).toEqual([real]);
  });
});

describe("one tuner", () => {
  const tunings = [474e6, 482e6].map((frequencyHz) => ({ system: "dvb-t", frequencyHz }));
  async function withBand(second = TEST_STATION) {
    const storage = new MemoryStorage();
    const channels = tunings.map((tuning, index) => ({
      id: index + 1,
      tuning,
      serviceId: index + 2,
      number: `${index + 1}`,
    }));
    await storage.write("channels", JSON.stringify({ version: 1, channels }));
    const open = new Set();
    const tune = ({ frequencyHz }) => ({
      ...TEST_STATION,
      repeatable: false,
      open() {
        const feed = (frequencyHz === 474e6 ? TEST_STATION : second).open();
        expect([...open]).toEqual([]);
        open.add(frequencyHz);
        return { ...feed, close: () => open.delete(frequencyHz) };
      },
    });
    const rig = await start({
      sources: [],
      band: { systems: ["dvb-t"], tune },
      storage,
      channel: { multiplex: tunings[0], serviceId: 2 },
    });
    return { ...rig, open };
  }

  it("stays with a recording, and goes to the viewer once that has stopped", async () => {
    const rig = await withBand();
    rig.press("record");
    rig.box["obey"]({ type: "tune", channel: { multiplex: tunings[1], serviceId: 3 } });
    await rig.run(4);
    expect(rig.screen()).toContain("Tuner in use");
    expect([...rig.open]).toEqual([474e6]);
    rig.press("record");
    await rig.run(5);
    expect([...rig.open]).toEqual([482e6]);
    expect(rig.box.status.state).toBe("playing");
  });

  it("is shared with a recording that was the first to read the channel's tables", async () => {
    const rig = await withBand();
    const channel = { multiplex: tunings[1], serviceId: 3 };
    const record = (on) =>
      rig.box["obey"]({ type: "record", jobs: [{ key: `${on.serviceId}`, channel: on, title: "", channelName: "" }] });
    record({ multiplex: tunings[0], serviceId: 2 });
    rig.box["obey"]({ type: "tune", channel });
    await rig.run(1);
    record(channel);
    await rig.run(4);
    expect(rig.pictures(6, 7).length).toBeGreaterThan(50);
  });

  it("still wakes for a warning while a client has it on another frequency", async () => {
    const stream = new Stream();
    stream.run(1, []);
    stream.run(4, [cableAlert({})]);
    const rig = await withBand(memorySource(stream.bytes));
    rig.press("power");
    rig.box.openService({ multiplex: tunings[1], serviceId: 1 }, { data: () => undefined, ended: () => undefined });
    await rig.run(3);
    expect(rig.screen()).toContain("Take shelter.");
  });

  it("serves a client on the viewer's frequency or in standby, and the viewer comes first", async () => {
    const rig = await withBand();
    const sink = {
      bytes: 0,
      causes: [],
      data: ({ length }) => (sink.bytes += length),
      ended: (cause) => sink.causes.push(cause),
    };
    expect(() => rig.box.openService({ multiplex: tunings[1], serviceId: 1 }, sink)).toThrow(TunerBusyError);
    rig.press("power");
    rig.box.openService({ multiplex: tunings[1], serviceId: 1 }, sink);
    await rig.run(2);
    expect(sink.bytes).toBeGreaterThan(300_000);
    rig.press("power");
    await rig.run(2);
    expect(sink.causes).toEqual([expect.any(TunerBusyError)]);
    expect(rig.box.status.state).toBe("playing");
  });
});

describe("pausing television", () => {
  it("holds the picture, goes on from the same moment, and catches up by leaping", async () => {
    const rig = await start();
    await rig.run(3);
    const live = flashesOf(rig.pictures(2));
    const period = live[1] - live[0];
    rig.press("pause");
    await rig.run(4.1);
    expect([rig.pictures(5.2).length, rig.sounds(5.3).length]).toEqual([0, 0]);
    expect(rig.screen()).toContain("00:04 behind");
    rig.press("pause");
    await rig.run(4);
    const late = flashesOf(rig.pictures(9.3));
    const turns = (late[0] - 4.1 - live[0]) / period;
    expect(Math.abs(turns - Math.round(turns)) * period).toBeLessThan(0.1);
    expect(Math.max(...rig.lipSync(9.5, 12.5).map(Math.abs))).toBeLessThan(0.02);
    expect(rig.pictures(9.1, 9.4).length).toBeGreaterThan(0);

    rig.press("forward");
    await rig.run(3);
    expect(rig.playhead()).toBeUndefined();
    expect(rig.pictures(15.5).length).toBeGreaterThan(20);
    expect(readdirSync(rig.folder)).toEqual([]);
  });

  it("goes on with sound after a lost signal, though it is only just behind", async () => {
    const clock = new AirClock();
    const band = new Air(clock, { seconds: 60, changeEvery: 1000, lossEvery: 1000 }, seededRandom(1));
    band["stations"][0].losses = [{ kind: "fade", from: 6, to: 12 }];
    const rig = await start({ clock, band, sources: [], channel: undefined });
    rig.press("pause");
    await rig.run(1);
    rig.press("play");
    await rig.run(14);
    expect(rig.playhead()).toBeDefined();
    expect(rig.sounds(14, 17).length).toBeGreaterThan(135);
  });

  it("is reached with arrows and OK alone", async () => {
    const rig = await start();
    rig.press("ok down down ok up ok");
    await rig.run(2.1);
    expect([rig.pictures(2.2).length, rig.screen()]).toEqual([0, expect.stringContaining("behind")]);
  });

  it("leaves nothing behind after a power cut", async () => {
    const folder = scratch("cut");
    mkdirSync(folder);
    for (const name of ["Paused.m2t", "Paused.index", "Paused at last.m2t"]) writeFileSync(join(folder, name), "x");
    await start({}, folder);
    expect(readdirSync(folder)).toEqual(["Paused at last.m2t"]);
  });
});

describe("a recording", () => {
  async function recorded(seconds: number, options = {}) {
    const rig = await start(options);
    rig.press("record");
    await rig.run(seconds - 2);
    rig.press("record");
    await rig.run(0.1);
    return rig;
  }

  it("plays, skips, leaps both ways, resumes where it was left, and gives way to television at its end", async () => {
    const rig = await recorded(50);
    rig.press("play ok ok");
    await rig.run(3.2);
    expect(rig.screen()).toContain("00:03 / 00:50");
    expect(rig.pictures(52).length).toBeGreaterThan(50);
    rig.press("right left");
    await rig.run(1.1);
    expect(rig.playhead().position).toBe(24);
    rig.press("rewind");
    await rig.run(2.2);
    expect(rig.playhead().position).toBe(16);
    expect(Math.max(0, ...rig.sounds(rig.clock.now() - 1.5).map(({ peak }) => peak))).toBe(0);
    rig.press("stop play ok");
    expect(rig.screen()).toContain("Resume at 00:16");
    rig.press("ok forward forward");
    await rig.run(3);
    expect(rig.playhead()).toBeUndefined();
    rig.press("play ok");
    expect(rig.screen()).not.toContain("Resume");
  });

  it.each([
    ["in the middle of a packet and of a mark", 5],
    ["with its index lost", Infinity],
  ])("still plays when it was cut off %s", async (_, indexLoss) => {
    const first = await recorded(6);
    await first.box.stop();
    const [stream] = first.streams();
    const index = stream.replace(/m2t$/, "index");
    truncateSync(stream, statSync(stream).size - 100_001);
    truncateSync(index, Math.max(0, statSync(index).size - indexLoss));
    const rig = await start({}, first.folder);
    rig.press("play ok ok");
    await rig.run(5);
    expect(rig.playhead().position).toBeGreaterThanOrEqual(4);
    expect(rig.pictures(3.5).length).toBeGreaterThan(180);
    await rig.run(3);
    expect(rig.playhead()).toBeUndefined();
  });

  it("is deleted only after a second question", async () => {
    const rig = await recorded(3);
    rig.press("play ok down ok ok");
    await rig.run(0.1);
    expect(rig.streams()).toHaveLength(1);
    rig.press("ok down ok down ok");
    await rig.run(0.1);
    expect(readdirSync(rig.folder)).toEqual([]);
    expect(rig.screen()).toContain("No recordings.");
  });

  it("needs the PIN if its channel is locked", async () => {
    const storage = new MemoryStorage();
    const first = await recorded(3, { storage });
    await first.box.stop();
    const change = async (name, how) => storage.write(name, JSON.stringify(how(JSON.parse(await storage.read(name)))));
    await change("settings", (settings) => ({ ...settings, pin: "1234" }));
    await change("channels", (list) => ({
      ...list,
      channels: list.channels.map((one) => ({ ...one, locked: one.serviceId === 3 })),
    }));
    const rig = await start({ storage, channel: { multiplex: 0, serviceId: 2 } }, first.folder);
    rig.press("play ok ok");
    await rig.run(1);
    expect([rig.playhead(), rig.screen()]).toEqual([undefined, expect.stringContaining("Enter the PIN")]);
    rig.press("1 2 3 4");
    await rig.run(1.1);
    expect(rig.playhead().position).toBe(1);
    expect(readFileSync(first.streams()[0].replace(/m2t$/, "index"), "utf8")).toMatch(
      /^\{"version":1,.*\}\n0.000 0\n1\.0\d\d \d+\n/,
    );
  });
});
