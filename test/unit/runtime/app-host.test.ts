import { mkdtempSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Sandbox } from "../../../firmware/runtime/app/sandbox.ts";
import { STATION_SERVICES } from "../../../firmware/station/services.ts";
import { multiplexerOf, programOf, sourceOf, TEST_STATION } from "../../../firmware/station/station.ts";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { MemoryStorage } from "../../../hal/file/storage.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startTestBox } from "../../support/test-box.ts";

const scratch = scratchFolder();

/** The real app, with a fault on the red key. */
const faulty = (fault: string) => `${readFileSync("dist/app.js", "utf8")}
  const real = handleMessage;
  handleMessage = (json) => { if (json.includes('"red"')) { ${fault} } return real(json); };`;

const loudest = (sounds: { peak: number }[]) => Math.max(...sounds.map(({ peak }) => peak));

describe("the app's sandbox", () => {
  it.each([
    ["throws", "throw new Error('oops')", /oops/],
    ["loops for ever", "for (;;) {}", /interrupted/],
    ["catches its own interruption", "for (;;) try { for (;;) {} } catch {}", /interrupted/],
    ["recurses for ever", "const deeper = () => deeper() + 1; deeper()", /stack/],
    [
      "asks questions for ever",
      "for (;;) try { askFirmware('measure', JSON.stringify([[`${Math.random()}`], 20])) } catch {}",
      /interrupted/,
    ],
    ["hoards memory", "const kept = []; for (;;) kept.push(new Uint8Array(1 << 20))", /memory/],
  ])("restarts an app that %s, while picture and sound go on", async (_, fault, reason) => {
    const tv = await startTestBox({ appCode: faulty(fault), channel: { multiplex: 0, serviceId: 3 } });
    tv.remote.press("2");
    await tv.run(2);
    tv.remote.press("red");
    await tv.run(2);
    expect(tv.warnings).toEqual([expect.stringMatching(reason)]);
    expect(tv.pictures(1.51, 3.51).length).toBe(100);
    expect(tv.soundGaps(1.5, 3.5)).toBeLessThan(1e-6);

    tv.remote.press("channel-up");
    await tv.run(0.5);
    expect(tv.box.status.video.lines).toBe(480);
  });

  it("rests between the restarts of an app that cannot start", async () => {
    const tv = await startTestBox({ appCode: "syntax error" });
    await tv.run(9);
    expect(tv.warnings.length).toBe(6);
  });

  describe("that loops for ever as it starts", () => {
    const startWith = async (settings: object, appCode = "for (;;) {}") => {
      const storage = new MemoryStorage();
      await storage.write(
        "settings",
        JSON.stringify({ version: 2, channel: { multiplex: 0, serviceId: 3 }, ...settings }),
      );
      const tv = await startTestBox({ appCode, storage, channel: { multiplex: 0, serviceId: 2 } });
      await tv.run(3);
      return tv;
    };

    it("leaves the last channel playing, at its volume", async () => {
      const [full, half] = [
        await startWith({}),
        await startWith({ volume: 17 }, faulty("for (;;) {}").replace('"red"', '"start"')),
      ];
      expect([half.box.status.video.lines, half.pictures(1.51, 2.51).length]).toEqual([480, 60]);
      expect(loudest(half.sounds()) / loudest(full.sounds())).toBeCloseTo(0.5, 1);
    });

    it("shows nothing that a PIN might have locked", async () => {
      const tv = await startWith({ pin: "1234" });
      expect([tv.pictures(), tv.sounds()]).toEqual([[], []]);
    });
  });

  it.each([
    ["with a guide", TEST_STATION],
    ["with none", sourceOf(() => multiplexerOf([programOf(STATION_SERVICES[2])], { bitsPerSecond: 2e6, tables: [] }))],
  ])("goes on with a recording %s, and keeps the settings, though the app hangs again and again", async (_, source) => {
    const storage = new MemoryStorage();
    const recordings = new FolderRecordings(mkdtempSync(scratch("disk-")));
    const channel = { multiplex: 0, serviceId: 3 };
    const tv = await startTestBox({ appCode: faulty("for (;;) {}"), sources: [source], channel, storage, recordings });
    tv.press("left");
    await tv.run(2);
    tv.press("record");
    for (let round = 0; round < 3; round++) {
      tv.press("red");
      await tv.run(2);
    }
    expect(tv.warnings).toHaveLength(3);
    expect(tv.soundGaps(1.5, 7.5)).toBeLessThan(1e-6);
    await tv.box.stop();
    expect(tv.box["library"].recordings).toMatchObject([{ seconds: expect.closeTo(8, 0) }]);
    expect(JSON.parse(await storage.read("settings")).volume).toBe(19);
  });

  it("gives the app nothing of Node", async () => {
    const sandbox = await Sandbox.create(
      "handleMessage = () => JSON.stringify([typeof process, typeof require, typeof fetch, typeof std])",
    );
    expect(new Set(sandbox.dispatch({ type: "wake" }, 0))).toEqual(new Set(["undefined"]));
  });
});

describe("the remote, through the whole box", () => {
  it("shows a moving picture of the next channel at once, with sound in step", async () => {
    const tv = await startTestBox({ channel: { multiplex: 0, serviceId: 2 } });
    await tv.run(4.1);
    const before = tv.pictures().at(-1).sky;
    tv.remote.press("channel-up");
    await tv.run(3);
    expect(tv.pictures(4.1, 4.11).at(-1).sky).not.toBe(before);
    expect(tv.pictures(4.21, 5.21).length).toBe(60);
    expect(tv.sounds(4.1)[0].at).toBeLessThan(4.15);
    expect(Math.max(...tv.lipSync(4.3, 6.8).map(Math.abs))).toBeLessThan(0.02);
  });

  it("lowers the sound by 2 dB a step, and mutes it", async () => {
    const tv = await startTestBox({ channel: { multiplex: 0, serviceId: 2 } });
    await tv.run(3);
    for (let step = 0; step < 3; step++) tv.remote.press("volume-down");
    await tv.run(3);
    tv.remote.press("mute");
    await tv.run(3);
    expect(loudest(tv.sounds(3.5, 6)) / loudest(tv.sounds(0, 3))).toBeCloseTo(0.5, 1);
    expect(loudest(tv.sounds(6.3))).toBe(0);
  });

  it("takes the banner down after a few seconds", async () => {
    const tv = await startTestBox({ channel: { multiplex: 0, serviceId: 3 } });
    await tv.run(5);
    expect(tv.overlays.slice(-2)).toMatchObject([{ visible: true }, { at: 4, visible: false }]);
  });

  it("comes back on the last channel, even if switched off at once", async () => {
    const storage = new MemoryStorage();
    const first = await startTestBox({ storage });
    first.remote.press("3");
    await first.box.stop();
    const second = await startTestBox({ storage });
    await second.run(1.5);
    expect(second.box.status.video.lines).toBe(480);
  });
});
