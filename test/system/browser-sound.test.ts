import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, expect, it, onTestFinished, vi } from "vitest";
import { openDesktopBoard } from "../../boards/desktop/board.ts";

const PATIENCE = { timeout: 60_000, interval: 50 };

const browser = await chromium.launch({
  executablePath: process.env.ROOFTOP_CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--autoplay-policy=no-user-gesture-required"],
});
afterAll(() => browser.close());

/** Runs in the page. It makes the device seem to have six loudspeakers, and keeps the last samples that were started. */
function pretendFiveOne() {
  window.destinationChannels = 2;
  Object.defineProperties(AudioDestinationNode.prototype, {
    maxChannelCount: { get: () => 6 },
    channelCount: { get: () => window.destinationChannels, set: (count) => (window.destinationChannels = count) },
  });
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (when) {
    const { buffer } = this;
    window.started = Array.from({ length: buffer.numberOfChannels }, (_, channel) =>
      buffer.getChannelData(channel).at(-1),
    );
    start.call(this, when);
  };
}

it("offers 5.1 while every page's device has it, plays six channels, and tells how far the card lags", async () => {
  const board = await openDesktopBoard({
    sources: [],
    size: { width: 128, height: 72 },
    port: 0,
    stateFolder: undefined,
  });
  const { audio, clock } = board;
  const page = await browser.newPage();
  onTestFinished(() => board.close());
  expect([audio.channels, audio.lag]).toEqual([2, undefined]);
  await page.addInitScript(pretendFiveOne);
  await page.goto(board.url);
  await vi.waitFor(() => expect(audio.channels).toBe(6), PATIENCE);

  const samples = Int16Array.from({ length: 6 * 1024 }, (_, index) => 1024 * (index % 6));
  await vi.waitFor(() => {
    audio.play({ sampleRate: 48000, channels: 6, samples }, clock.now() + audio.lead);
    expect(Math.abs(audio.lag)).toBeLessThan(0.015);
  }, PATIENCE);
  expect(await page.evaluate(() => [window.destinationChannels, window.started])).toEqual([
    6,
    [0, 1, 2, 3, 4, 5].map((channel) => channel / 32),
  ]);

  const stereo = await browser.newPage();
  await stereo.goto(board.url);
  await vi.waitFor(() => expect(audio.channels).toBe(2), PATIENCE);
  await stereo.close();
  await vi.waitFor(() => expect(audio.channels).toBe(6), PATIENCE);
});
