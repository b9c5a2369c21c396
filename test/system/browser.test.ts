import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { readPng, rooftop, startWatch } from "../support/cli.ts";
import { corpusPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { psnrDb } from "../support/measure.ts";

const PATIENCE = { timeout: 60_000, interval: 250 };
const ACCENT = [255, 179, 71];
const DRILL = [29, 95, 208];
const FINISHED = [95, 220, 155];

const launch = () =>
  chromium.launch({
    executablePath: process.env.ROOFTOP_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--autoplay-policy=document-user-activation-required",
    ],
  });
const browser = await launch();
afterAll(() => browser.close());
mkdirSync("reports", { recursive: true });

/** Runs in the page. It puts a meter between the page's sound and the loudspeakers. */
function installMeter() {
  const connect = AudioNode.prototype.connect;
  const meters = new WeakMap();
  window.loudest = 0;
  AudioNode.prototype.connect = function (target) {
    if (!meters.has(this.context)) {
      const meter = new AnalyserNode(this.context, { fftSize: 8192 });
      const samples = new Float32Array(meter.fftSize);
      connect.call(meter, target);
      meters.set(this.context, meter);
      setInterval(() => {
        meter.getFloatTimeDomainData(samples);
        window.loudest = Math.max(window.loudest, ...samples);
      }, 50);
    }
    return connect.call(this, meters.get(this.context));
  };
}

async function watch(...args: string[]) {
  const box = await startWatch(...args);
  onTestFinished(async () => void (await box.stop()));
  return openPage(box, browser);
}

async function openPage(box: Awaited<ReturnType<typeof startWatch>>, window: typeof browser) {
  const page = await window.newPage({ viewport: { width: 1440, height: 800 } });
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.addInitScript(installMeter);
  await page.goto(box.url);
  return {
    box,
    page,
    /** One of the two planes, scaled down. */
    plane: async (id: string, width: number, height: number) => {
      const url = await page.evaluate(
        ([id, width, height]) => {
          const small = Object.assign(document.createElement("canvas"), { width, height });
          const plane = document.getElementById(id);
          if (!plane.hidden)
            Object.assign(small.getContext("2d"), { imageSmoothingQuality: "high" }).drawImage(
              plane,
              0,
              0,
              width,
              height,
            );
          return small.toDataURL();
        },
        [id, width, height],
      );
      return readPng(Buffer.from(url.split(",")[1], "base64"));
    },
    /** The peak of what is heard over the next while. */
    async listen(seconds: number) {
      await page.evaluate(() => (window.loudest = 0));
      await page.waitForTimeout(seconds * 1000);
      return page.evaluate(() => window.loudest);
    },
  };
}

describe("the desktop board in Chromium", () => {
  it("shows BBC News, moving and with sound", async () => {
    const source = corpusPath("dvb-uk-bbcnews.m2t");
    const [width, height] = [160, 90];
    const rgba = ffmpeg(["-i", source], `-map 0:v -vsync 0 -vf scale=${width}:${height} -pix_fmt rgba -f rawvideo -`);
    const frameBytes = width * height * 4;
    const frames = Array.from({ length: rgba.length / frameBytes }, (_, index) =>
      rgba.subarray(index * frameBytes, (index + 1) * frameBytes),
    );

    const tv = await watch(source);
    const recognised = new Set<number>();
    await vi.waitFor(async () => {
      const { data } = await tv.plane("picture", width, height);
      const scores = frames.map((frame) => psnrDb(data, frame));
      if (Math.max(...scores) > 32) recognised.add(scores.indexOf(Math.max(...scores)));
      expect(recognised.size).toBeGreaterThanOrEqual(8);
    }, PATIENCE);

    await tv.page.keyboard.press("i");
    await vi.waitFor(async () => expect(await tv.listen(1)).toBeGreaterThan(0.05), PATIENCE);
    expect(await tv.page.isVisible("#sound-hint")).toBe(false);
    expect(await tv.page.isVisible("#drill")).toBe(false);
    await tv.page.keyboard.press("ArrowUp");
    await vi.waitFor(
      async () => expect((await tv.plane("overlay", 1280, 720)).pixel(100, 618)).toEqual(ACCENT),
      PATIENCE,
    );
    await tv.page.screenshot({ path: "reports/bbc-news.png" });
  });

  it("records from the guide, pauses television, and plays the recording back", async () => {
    const state = mkdtempSync(join(tmpdir(), "rooftop-state-"));
    onTestFinished(() => rmSync(state, { recursive: true }));
    const tv = await watch("station:", "--service", "3", "--state", state, "--no-set-up");
    const press = async (keys: string) => {
      for (const key of keys.split(" ")) await tv.page.click(`[data-key=${key}]`);
    };
    const picture = async () => Buffer.from((await tv.plane("picture", 160, 90)).data);
    const moves = async () => {
      const before = await picture();
      await tv.page.waitForTimeout(700);
      return !before.equals(await picture());
    };
    /** The HD card fills the screen, and the 4:3 one leaves black at the sides. */
    const showsWideCard = async () => Math.max(...(await tv.plane("picture", 160, 90)).pixel(8, 5)) > 30;
    const recordedSeconds = () => {
      const [index] = readdirSync(join(state, "recordings")).filter((name) => /Bicycle\.index$/.test(name));
      return parseFloat(
        readFileSync(join(state, "recordings", index), "utf8")
          .trim()
          .split("\n")
          .at(-1),
      );
    };
    await vi.waitFor(async () => expect(await moves()).toBe(true), PATIENCE);
    await tv.page.waitForTimeout(2000);

    await press("guide up up record");
    await vi.waitFor(() => expect(recordedSeconds()).toBeGreaterThan(3), PATIENCE);
    await tv.page.screenshot({ path: "reports/record-guide.png" });

    await press("guide pause");
    await vi.waitFor(async () => expect(await moves()).toBe(false), PATIENCE);
    expect(await tv.listen(1.5)).toBeLessThan(0.001);
    expect(await moves()).toBe(false);
    await tv.page.screenshot({ path: "reports/record-paused.png" });
    await press("pause");
    await vi.waitFor(async () => expect(await moves()).toBe(true), PATIENCE);
    expect(await showsWideCard()).toBe(false);

    await press("stop play");
    await tv.page.waitForTimeout(500);
    await tv.page.screenshot({ path: "reports/record-list.png" });
    await press("ok ok");
    await vi.waitFor(async () => expect([await showsWideCard(), await moves()]).toEqual([true, true]), PATIENCE);
    await tv.page.screenshot({ path: "reports/record-playing.png" });
    await vi.waitFor(async () => expect(await tv.listen(1)).toBeGreaterThan(0.01), PATIENCE);
    await press("stop");
    await vi.waitFor(async () => expect(await showsWideCard()).toBe(false), PATIENCE);
  });

  it("goes from the first run through a scan to a programme in the guide, with arrows and OK alone", async () => {
    const state = mkdtempSync(join(tmpdir(), "rooftop-state-"));
    onTestFinished(() => rmSync(state, { recursive: true }));
    const tv = await watch("--state", state);
    const stored = (name: string) => JSON.parse(readFileSync(join(state, `${name}.json`), "utf8"));
    const press = async (...keys: string[]) => {
      for (const key of keys) await tv.page.keyboard.press(key);
    };
    /** Waits until the focus, or the banner's number, is at a point of the screen. */
    const lit = async (name: string, x: number, y: number) => {
      const colour = async () => (await tv.plane("overlay", 1280, 720)).pixel(x, y);
      await vi.waitFor(async () => expect(await colour(), name).toEqual(ACCENT), PATIENCE);
      await tv.page.screenshot({ path: `reports/first-run-${name}.png` });
    };

    await lit("language", 400, 244);
    await press("Enter", "Enter", "Enter", "Enter");
    await lit("scan", 100, 600);
    await vi.waitFor(() => expect(stored("settings").setUp).toBe(true), PATIENCE);
    const green = async () => (await tv.plane("overlay", 1280, 720)).pixel(580, 175);
    await vi.waitFor(async () => expect(await green()).toEqual(FINISHED), PATIENCE);
    await press("Enter");
    await lit("banner", 100, 618);
    await press("Enter", "Enter", "ArrowDown", "ArrowDown");
    const row = async () => {
      const { pixel } = await tv.plane("overlay", 1280, 720);
      return Array.from({ length: 860 }, (_, x) => pixel(340 + x, 412));
    };
    await vi.waitFor(async () => expect(await row()).toContainEqual(ACCENT), PATIENCE);
    await tv.page.screenshot({ path: "reports/first-run-guide.png" });
    await press("Enter");

    // The third service is 4:3, so it has black at its sides and its test card in the middle.
    await vi.waitFor(async () => {
      const { pixel } = await tv.plane("picture", 128, 72);
      expect([Math.max(...pixel(4, 20)) < 5, Math.max(...pixel(24, 20)) > 50]).toEqual([true, true]);
    }, PATIENCE);
    await tv.box.stop();
    expect(stored("settings").channel.serviceId).toBe(3);
    expect(stored("channels").channels.map(({ number, name }) => `${number} ${name}`)).toEqual([
      "1 Rooftop HD",
      "2 Rooftop Wide",
      "3 Rooftop Classic",
    ]);
    expect(stored("guide").services).toHaveLength(3);
  });

  it("wakes from standby for a drill, with a chime though it is muted", async () => {
    const tv = await watch();
    const picture = async () => Math.max(...(await tv.plane("picture", 128, 72)).pixel(4, 20));
    const overlay = () => tv.plane("overlay", 1280, 720);
    await vi.waitFor(async () => expect(await picture()).toBeGreaterThan(50), PATIENCE);
    await tv.page.keyboard.press("u");
    await tv.page.keyboard.press("p");
    await vi.waitFor(async () => expect([await picture(), await tv.listen(1)]).toEqual([0, 0]), PATIENCE);
    await vi.waitFor(async () => expect((await overlay()).data.some(Boolean)).toBe(false), PATIENCE);

    await tv.page.click("#drill");
    await vi.waitFor(async () => expect((await overlay()).pixel(800, 90)).toEqual(DRILL), PATIENCE);
    await tv.page.waitForFunction(() => window.loudest > 0.1);
    await vi.waitFor(async () => expect(await picture()).toBeGreaterThan(50), PATIENCE);
    await tv.page.screenshot({ path: "reports/drill.png" });

    // Nobody has touched the remote, so it goes back to standby when the drill is over.
    await vi.waitFor(async () => expect((await overlay()).data.some(Boolean)).toBe(false), PATIENCE);
    await vi.waitFor(async () => expect(await picture()).toBe(0), PATIENCE);
  });

  it("plays the test station, and obeys the keyboard and the clickable keys", async () => {
    const tv = await watch();
    const side = async () => Math.max(...(await tv.plane("picture", 128, 72)).pixel(4, 20));
    await vi.waitFor(async () => expect(await side()).toBeGreaterThan(50), PATIENCE);

    // The third service is 4:3, so it has black at its sides.
    await tv.page.click("[data-key='3']");
    await vi.waitFor(async () => expect(await side()).toBeLessThan(5), PATIENCE);
    await tv.page.keyboard.press("ArrowUp");
    await vi.waitFor(async () => expect(await side()).toBeGreaterThan(50), PATIENCE);
    await vi.waitFor(async () => expect(await tv.listen(1)).toBeGreaterThan(0.02), PATIENCE);
    await tv.page.keyboard.press("i");
    await tv.page.screenshot({ path: "reports/test-station.png" });

    await tv.page.click("[data-key='mute']");
    await vi.waitFor(async () => expect(await tv.listen(2)).toBe(0), PATIENCE);

    await tv.page.reload();
    await vi.waitFor(async () => expect(await side()).toBeGreaterThan(50), PATIENCE);
    await tv.box.stop();
    await tv.page.waitForSelector("#offline");
  });

  it("has the same channel, its menu, its sound and a whole recording for a browser that is closed and opened again", async () => {
    const state = mkdtempSync(join(tmpdir(), "rooftop-"));
    const box = await startWatch("--state", state, "--no-set-up", "--no-air", "--size", "320x180");
    onTestFinished(async () => {
      await box.stop();
      rmSync(state, { recursive: true });
    });
    // The third service is 4:3, so it has black at its sides.
    const showsThird = async (tv: Awaited<ReturnType<typeof openPage>>) => {
      const { pixel } = await tv.plane("picture", 128, 72);
      expect([Math.max(...pixel(4, 20)) < 5, Math.max(...pixel(40, 2)) > 50]).toEqual([true, true]);
    };
    const recorded = () => {
      const [name] = readdirSync(join(state, "recordings")).filter((file) => file.endsWith(".m2t"));
      return join(state, "recordings", name);
    };

    const first = await launch();
    onTestFinished(() => first.close());
    const before = await openPage(box, first);
    await vi.waitFor(async () => {
      await before.page.keyboard.press("3");
      await showsThird(before);
    }, PATIENCE);
    for (const key of "rm") await before.page.keyboard.press(key);
    await vi.waitFor(recorded, PATIENCE);
    await first.close();
    const size = statSync(recorded()).size;
    await vi.waitFor(() => expect(statSync(recorded()).size).toBeGreaterThan(size + 200_000), PATIENCE);

    const after = await openPage(box, browser);
    await vi.waitFor(() => showsThird(after), PATIENCE);
    expect((await after.plane("overlay", 128, 72)).data.filter(Boolean).length).toBeGreaterThan(128 * 72);
    await after.page.keyboard.press("Escape");
    await vi.waitFor(async () => expect(await after.listen(1)).toBeGreaterThan(0.02), PATIENCE);
    await box.stop();
    expect(rooftop(["inspect", recorded()]).stdout).toMatch(/Errors: none/);
  });
});
