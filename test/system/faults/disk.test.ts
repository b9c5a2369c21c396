// A real file system that fills up or turns read-only: a small tmpfs in a mount namespace of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { FolderStorage } from "../../../hal/file/storage.ts";
import { rooftop } from "../../support/cli.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { Air, AirClock } from "../../support/soak/air.ts";
import { startTestBox } from "../../support/test-box.ts";

const scratch = scratchFolder();
const SET_TIMER = "guide right record guide";
const TROUBLES = {
  full: { start: "cat /dev/zero > filler 2> /dev/null", end: "rm filler" },
  "read-only": { start: "mount -o remount,bind,ro .", end: "mount -o remount,bind,rw ." },
};

/** A shell holds the namespace, and this process reaches the disk through that shell's working folder. */
async function mountDisk() {
  const point = mkdtempSync(scratch("disk-"));
  const shell = spawn("unshare", ["--user", "--map-root-user", "--mount", "sh"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  onTestFinished(() => void shell.stdin.end());
  const tell = async (command: string) => {
    shell.stdin.write(`${command}; echo $?\n`);
    return Number((await once(shell.stdout, "data"))[0]);
  };
  expect(await tell(`mount -t tmpfs -o size=70m disk '${point}' && cd '${point}'`)).toBe(0);
  return { folder: `/proc/${shell.pid}/cwd`, tell };
}

async function switchOn(folder: string) {
  const clock = new AirClock();
  const band = new Air(clock, { seconds: 10, changeEvery: 1000, lossEvery: 1000 }, seededRandom(1));
  const disk = { storage: new FolderStorage(folder), recordings: new FolderRecordings(join(folder, "recordings")) };
  const tv = await startTestBox({ clock, band, sources: [], ...disk });
  await tv.run(6);
  /** Picture and sound come from the tuner for the next second. */
  const isLive = async () => {
    const now = clock.now();
    await tv.run(1);
    return !tv.box["deck"] && tv.pictures(now, now + 1).length >= 5 && tv.sounds(now, now + 1).length > 45;
  };
  return { ...tv, isLive };
}

function filesIn(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.includes("."));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "latin1")]));
}

it.each(["full", "read-only"] as const)(
  "on a %s disk the box plays, loses nothing, and saves again later",
  async (trouble) => {
    const { folder, tell } = await mountDisk();
    const first = await switchOn(folder);
    first.press(`left ${SET_TIMER} record`);
    await first.run(3);
    first.press("record");
    await first.box.stop();
    const stored = filesIn(folder);
    expect(Object.keys(stored).join()).toMatch(/channels\.json.*guide\.json.*settings\.json.*timers\.json.*\.m2t/);

    await tell(TROUBLES[trouble].start);
    const tv = await switchOn(folder);
    const dismiss = () => tv.press("guide guide");
    for (const keys of ["left", "2", SET_TIMER, "record", "pause", "menu down down down down down down ok ok"]) {
      dismiss();
      tv.press(keys);
      await tv.run(4);
      expect(await tv.isLive(), keys).toBe(true);
    }
    await tv.run(12);
    for (const what of ["the settings", "the timers", "has stopped"])
      expect(tv.warnings.join("\n")).toContain(`${what}: the disk is ${trouble}`);
    expect(tv.warnings.filter((line) => !line.endsWith(`the disk is ${trouble}`))).toEqual([]);
    expect(filesIn(folder)).toEqual(stored);

    expect(await tell(TROUBLES[trouble].end)).toBe(0);
    tv.press("power");
    await tv.run(310);
    const read = (name: string) => JSON.parse(readFileSync(join(folder, `${name}.json`), "utf8"));
    expect([read("settings").volume, read("settings").channel.serviceId, read("timers").timers.length]).toEqual([
      18, 2, 2,
    ]);
  },
);

it("keeps what it has recorded when the disk fills, and paused television plays out and gives way", async () => {
  const { folder, tell } = await mountDisk();
  const tv = await switchOn(folder);
  tv.press("record pause");
  await tv.run(4);
  await tell(TROUBLES.full.start);
  await tv.run(2);
  expect(tv.words().join(" ")).toContain("The disk is full.");
  expect(tv.pictures(11.5).length).toBeGreaterThan(0);
  await tv.run(10);
  expect(await tv.isLive()).toBe(true);
  const files = readdirSync(join(folder, "recordings")).map((name) => join(folder, "recordings", name));
  expect(files.map((path) => statSync(path).size > 0)).toEqual([true, true]);
  const decoded = rooftop(["decode", files.find((path) => path.endsWith(".m2t"))]).stdout;
  expect(Number(/Decoded (\d+) video frames/.exec(decoded)[1])).toBeGreaterThanOrEqual(30);
});
