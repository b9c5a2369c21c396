import { expect, it, vi } from "vitest";
import { DemodulatedSource } from "../../../firmware/runtime/radio/demodulated-source.ts";
import { STATION_FORMAT, STATION_ON_AIR } from "../../../firmware/station/on-air.ts";
import { TEST_STATION } from "../../../firmware/station/station.ts";
import { startTestBox } from "../../support/test-box.ts";

const channel = { multiplex: 0, serviceId: 2 };
const offTheAir = (source) => ({
  sources: [new DemodulatedSource(source, STATION_FORMAT, { threading: "apart" })],
  surveyed: [TEST_STATION],
  channel,
});

it("plays the test station through the modulator and the demodulator, with every picture and in step", async () => {
  const tv = await startTestBox(offTheAir(STATION_ON_AIR));
  await tv.run(7);
  expect(tv.pictures(2.01, 6.01).length).toBe(200);
  expect(tv.soundGaps(2, 6)).toBeLessThan(1e-6);
  expect(Math.max(...tv.lipSync(2, 6).map(Math.abs))).toBeLessThan(0.02);
  expect(tv.warnings).toEqual([]);
});

it("tells the app of the signal, and plays on after losing it", async () => {
  const faded = {
    ...STATION_ON_AIR,
    open() {
      const feed = STATION_ON_AIR.open();
      let seconds = 0;
      const read = async () => {
        const bytes = await feed.read();
        seconds += bytes.length / 2 / STATION_FORMAT.rateHz;
        return seconds > 2 && seconds < 2.8 ? bytes.fill(0) : bytes;
      };
      return { ...feed, read };
    },
  };
  const tv = await startTestBox(offTheAir(faded));
  const told = vi.spyOn(tv.box.app, "send");
  await tv.run(7);

  const signals = told.mock.calls.flat().flatMap(({ signal }) => signal ?? []);
  const locks = signals.map(({ locked }) => Number(locked));
  expect(locks.join("")).toMatch(/^1+0+1+$/);
  const last = signals.at(-1);
  expect(last).toMatchObject({ berAfterViterbi: 0, uncorrectable: 0, frequencyOffset: 0 });
  expect(last.mer).toBeGreaterThan(15);
  expect([last.layers[0].constellation.length, last.impulseResponse.levelsDb.length]).toEqual([512, 256]);
  expect(tv.pictures(5.01, 6.01).length).toBe(50);
});
