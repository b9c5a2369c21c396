import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { chromium } from "playwright-core";
import { expect, it, onTestFinished, vi } from "vitest";
import { startWatch } from "../support/cli.ts";
import { startRadioMock, stationSamples } from "../support/radio-mock.ts";
import { scratchFolder } from "../support/scratch.ts";

const path = scratchFolder();
/** UHF 14 and 16 in Japan. */
const [STRONG_HZ, WEAK_HZ] = [479_142_857, 491_142_857];
const SET_UP_STEPS = 4;

it("goes from the set-up of `watch rtl_tcp://HOST` through a scan of the band, and tunes to what it found", async () => {
  const radio = await startRadioMock(
    new Map([
      [STRONG_HZ, stationSamples({ serviceId: 1, name: "Strong", cnDb: 25 })],
      [WEAK_HZ, stationSamples({ serviceId: 2, name: "Weak", cnDb: 3 })],
    ]),
  );
  onTestFinished(radio.stop);
  const box = await startWatch(radio.url, "--state", path("state"));
  onTestFinished(box.stop);
  const browser = await chromium.launch({
    executablePath: process.env.ROOFTOP_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-background-networking", "--disable-component-update"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1440, height: 800 } });
  await page.goto(box.url);
  await page.waitForSelector("#overlay:not([hidden])");

  for (let step = 0; step < SET_UP_STEPS; step++) await page.keyboard.press("Enter");
  const stored = () => JSON.parse(readFileSync(path("state/channels.json"), "utf8")).channels;
  await vi.waitFor(() => expect(stored()).toHaveLength(2), { timeout: 120_000, interval: 250 });
  mkdirSync("reports", { recursive: true });
  await page.screenshot({ path: "reports/band-scan.png" });
  expect(stored()).toMatchObject([
    { name: "Strong", tuning: { frequencyHz: STRONG_HZ } },
    { name: "Weak", tuning: { frequencyHz: WEAK_HZ } },
  ]);

  await page.keyboard.press("Enter");
  await vi.waitFor(() => expect(radio.tunedHz.at(-1)).toBe(STRONG_HZ), 10_000);
});
