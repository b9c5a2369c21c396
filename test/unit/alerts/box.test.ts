import { readFileSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { IsdbReceiver } from "../../../firmware/runtime/isdb/isdb-receiver.ts";
import { DemodulatedSource } from "../../../firmware/runtime/radio/demodulated-source.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { emergency, pmtWith, Stream } from "../../support/alert-streams.ts";
import { pat } from "../../support/si.ts";
import { startTestBox } from "../../support/test-box.ts";
import { memorySource } from "../../support/transport.ts";
import { warningSignal } from "../../support/warning-signal.ts";

const TITLE = "Earthquake warning";
const PLAIN_TITLE = "緊急地震速報";
/** Sixteen frames of 116 ms, with a warning from the ninth on. */
const SIGNAL = warningSignal({ mode: 2, from: 8, frames: 16, cnDb: 15 });
const FIRST_END = 9 * SIGNAL.period;
const APP = readFileSync("dist/app.js", "utf8");

const demodulated = (source) =>
  new DemodulatedSource(source, { ...SIGNAL.format, offsetHz: 0 }, { threading: "inline", controls: true });
const start = (options = {}) =>
  startTestBox({
    sources: [demodulated(memorySource(SIGNAL.samples))],
    surveyed: [],
    channel: { multiplex: 0, serviceId: 1 },
    ...options,
  });
/** The real app, with a fault for the messages that match. */
const faulty = (pattern: RegExp, fault: string) =>
  `${APP}; { const real = handleMessage; globalThis.handleMessage = (json) => { if (${pattern}.test(json)) { ${fault} } return real(json); }; }`;
const chimes = (tv) => tv.sounds().filter(({ at }, index, all) => Math.abs(at - (all[index - 1]?.end ?? -1)) > 0.01);

describe("the box", () => {
  it.each([
    ["watching", ""],
    ["muted", "mute"],
    ["in the guide", "guide"],
    ["in standby", "mute power"],
  ])("when %s shows a warning as its first frame ends, and chimes once", async (_, keys) => {
    const tv = await start();
    if (keys) tv.press(keys);
    await tv.run(FIRST_END - 0.001);
    expect([tv.words().includes(TITLE), tv.sounds()]).toEqual([false, []]);
    await tv.run(0.01);
    expect(tv.words()).toContain(TITLE);
    await tv.run(8);
    expect(chimes(tv)).toHaveLength(1);
    expect(Math.max(...tv.sounds().map(({ peak }) => peak))).toBeGreaterThan(8000);
    expect(tv.sounds().at(-1).end - FIRST_END).toBeCloseTo(2.66, 1);
    expect(tv.warnings).toEqual([]);
  });

  it("decodes nothing but the control carriers in standby", async () => {
    const receive = vi.spyOn(IsdbReceiver.prototype, "receive");
    const tv = await start();
    tv.press("power");
    await tv.run(0.1);
    receive.mockClear();
    await tv.run(0.8);
    expect(receive).not.toHaveBeenCalled();
    await tv.run(0.4);
    expect(receive).toHaveBeenCalled();
    receive.mockRestore();
  });

  it("takes a warning down a minute after its signal has gone", async () => {
    const tv = await start();
    await tv.run(61);
    expect(tv.words()).toContain(TITLE);
    await tv.run(1);
    expect(tv.words()).not.toContain(TITLE);
  });

  it.each([
    ["hangs on every alert", faulty(/"alerts":\[\{/, "for (;;);")],
    ["ignores alerts", faulty(/"type":"alerts"/, "return '[]';")],
    ["cannot start", "syntax error"],
  ])("shows the warning by itself at once if the app %s", async (_, appCode) => {
    const tv = await start({ appCode });
    await tv.run(FIRST_END + 0.01);
    expect(tv.words()).toEqual([PLAIN_TITLE, expect.stringContaining(TITLE), "Iwate, Miyagi"]);
    await tv.run(7);
    expect(tv.words()).toContain(PLAIN_TITLE);
    expect(chimes(tv)).toHaveLength(1);
    tv.press("ok");
    expect(tv.words()).not.toContain(PLAIN_TITLE);
  });

  it("has a restarted app show the warning again, with no gap and no second chime", async () => {
    const tv = await start({ appCode: faulty(/"red"/, "throw new Error('broken');") });
    await tv.run(6);
    tv.press("red");
    expect(tv.words()).toContain(PLAIN_TITLE);
    await tv.run(0.1);
    expect(tv.words()).toContain(TITLE);
    await tv.run(5);
    expect(chimes(tv)).toHaveLength(1);
  });

  it("wakes for the descriptor where the tuner gives packets alone", async () => {
    const tables = (descriptors: number[], version: number) => [pat([[1024, 0x100]]), pmtWith(descriptors, version)];
    const stream = new Stream()
      .run(2, tables([], 0))
      .run(2, tables(emergency([0xaac]), 1))
      .run(2, tables([], 2));
    const tv = await startTestBox({
      sources: [memorySource(stream.bytes)],
      surveyed: [],
      channel: { multiplex: 0, serviceId: 1024 },
    });
    tv.press("power");
    await tv.run(1.9);
    expect(tv.words()).not.toContain("Tokyo");
    await tv.run(0.2);
    expect(tv.words()).toEqual(expect.arrayContaining(["Emergency broadcast", "Tokyo"]));
    await tv.run(2.5);
    expect(tv.words()).toEqual([]);
  });

  /** The signal from a radio whose first `failures` connections break. */
  function radio(failures = 0, fail = () => Promise.reject(new SourceError("the radio has gone"))) {
    const open = () => {
      const [feed, broken] = [memorySource(SIGNAL.samples).open(), failures-- > 0];
      return {
        ...feed,
        live: true,
        read: () => (broken ? fail() : feed.read()),
      };
    };
    return demodulated({ name: "the radio", repeatable: false, open });
  }

  it("goes back to a radio that has failed in standby", async () => {
    const tv = await start({ sources: [radio(3)] });
    tv.press("power");
    await tv.run(8);
    expect(tv.words()).not.toContain(TITLE);
    await tv.run(2);
    expect([tv.words().includes(TITLE), tv.warnings]).toEqual([true, ["the radio has gone"]]);
  });

  it("goes back to a radio that has hung up", async () => {
    const tv = await start({ sources: [radio(1, () => Promise.resolve(undefined))] });
    tv.press("power");
    await tv.run(3.1);
    expect(tv.words()).toContain(TITLE);
  });

  it("hears a warning on the channel that it is scanning", async () => {
    const tv = await start({ sources: [radio()], channel: undefined });
    await tv.run(0.1);
    expect(tv.words()).toEqual(expect.arrayContaining(["Scan complete", TITLE]));
  });
});
