import { expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.ts";
import { growthOf } from "../support/soak/memory.ts";
import { soak } from "../support/soak/soak.ts";

const scratch = scratchFolder();
const PLAN = { seed: 1, seconds: 1500, keys: 200, changeEvery: 25, lossEvery: 40, samples: 9 };

it("plays through the wrap, random keys, lost signals and changes of format, in step and in flat memory", async () => {
  const { faults, lipSync, counts, seconds, memory } = await soak(PLAN, scratch("recordings"));
  expect(faults).toEqual([]);
  expect(lipSync.marks).toBeGreaterThan(50);
  expect(Object.entries({ ...counts, ...seconds }).filter(([, amount]) => amount === 0)).toEqual([]);
  for (const [name, megabytes] of [
    ["heap", 1.5],
    ["external", 30],
    ["app", 0.1],
  ] as const) {
    const { early, late } = growthOf(memory, name);
    expect(late - early, name).toBeLessThan(megabytes);
  }
});
