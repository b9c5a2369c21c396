import { describe, expect, it } from "vitest";
import { isSameTuning } from "../../../app/api/channels.ts";
import { BAND_NAMES, bandPlan } from "../../../app/scan/band-plans.ts";

describe("band plans", () => {
  it.each([
    ["japan", "13", "isdb-t", 473_142_857, 6],
    ["japan", "27", "isdb-t", 557_142_857, 6],
    ["japan", "52", "isdb-t", 707_142_857, 6],
    ["latin-america", "7", "isdb-t", 177_142_857, 6],
    ["latin-america", "14", "isdb-t", 473_142_857, 6],
    ["latin-america", "69", "isdb-t", 803_142_857, 6],
    ["north-america", "2", "atsc", 57e6, 6],
    ["north-america", "4", "atsc", 69e6, 6],
    ["north-america", "5", "atsc", 79e6, 6],
    ["north-america", "13", "atsc", 213e6, 6],
    ["north-america", "51", "atsc", 695e6, 6],
    ["europe", "5", "dvb-t", 177.5e6, 7],
    ["europe", "21", "dvb-t", 474e6, 8],
    ["europe", "69", "dvb-t", 858e6, 8],
    ["australia", "6", "dvb-t", 177.5e6, 7],
    ["australia", "9A", "dvb-t", 205.5e6, 7],
    ["australia", "12", "dvb-t", 226.5e6, 7],
    ["australia", "28", "dvb-t", 529.5e6, 7],
    ["australia", "51", "dvb-t", 690.5e6, 7],
    ["tmm", "17", "isdb-t", 214_714_286, 6],
  ] as const)("%s has channel %s as %s at %d Hz", (name, label, system, frequencyHz, widthMhz) => {
    const found = bandPlan(name).filter((channel) => channel.label === label);
    expect(found).toEqual([{ label, tuning: { system, frequencyHz, bandwidthHz: widthMhz * 1e6 } }]);
  });

  it("covers each order of two 13-segment and seven one-segment Tmm signals (ARIB STD-B46 attachment 2.4)", () => {
    const labels = bandPlan("tmm").map(({ label }) => label);
    expect(labels.join(" ")).toBe("1 2 3 4 5 6 7 14 15 16 17 18 19 20 27 28 29 30 31 32 33");
    const frequencies = bandPlan("tmm").map(({ tuning }) => tuning.frequencyHz);
    expect(frequencies).toEqual(expect.arrayContaining([207_857_143, 210_428_571, 219_000_000, 221_571_429]));
  });

  it.each(BAND_NAMES)("%s rises, with no two channels taken for the same", (name) => {
    const tunings = bandPlan(name).map(({ tuning }) => tuning);
    tunings.slice(1).forEach((tuning, index) => {
      expect(tuning.frequencyHz).toBeGreaterThan(tunings[index].frequencyHz);
      expect(isSameTuning(tuning, tunings[index])).toBe(false);
    });
  });
});
