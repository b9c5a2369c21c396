// Thirty hours of television. It takes about twelve minutes, and fails if the box does.
import { mkdirSync } from "node:fs";
import { RETURNS_WITHIN, type Cause } from "../support/soak/judge.ts";
import { growthOf, type Memory } from "../support/soak/memory.ts";
import { soak as run } from "../support/soak/soak.ts";
import type { Benchmark } from "./measure.ts";

const HOURS = 30;
const PLAN = { seconds: HOURS * 3600, keys: 5000, changeEvery: 120, lossEvery: 180, samples: HOURS };
const MEMORIES: Record<keyof Memory, string> = {
  heap: "JavaScript heap",
  external: "buffers and kernels",
  app: "the app's objects",
  appEngine: "the app's engine",
  rss: "resident",
};

const listed = (figures: object, format: (value: number) => string = String) =>
  Object.entries(figures)
    .map(([name, value]) => `${name} ${format(value)}`)
    .join(", ");

export const soak: Benchmark = async function* (scratch) {
  mkdirSync(scratch("soak"));
  let hour = 0;
  const seed = Number(process.env.ROOFTOP_SEED ?? 1);
  const { faults, lipSync, returns, memory, seconds, counts } = await run(
    { ...PLAN, seed },
    scratch("soak"),
    (sample, found) =>
      console.error(`Hour ${++hour}: ${found.length} faults; MB ${listed(sample, (value) => value.toFixed(2))}`),
  );
  yield {
    work: `Soak: ${HOURS} hours, ${PLAN.keys} random keys`,
    against: "stalls and other faults",
    ratio: faults.length,
    wanted: "none",
    detail: `${listed(counts)}; hours ${listed(seconds, (value) => (value / 3600).toFixed(1))}`,
  };
  yield {
    work: "Soak: lip sync",
    against: "20 ms",
    ratio: Math.max(-lipSync.earliest, lipSync.latest) / 0.02,
    wanted: "under 1",
    detail: `${(1000 * lipSync.earliest).toFixed(1)} to ${(1000 * lipSync.latest).toFixed(1)} ms in ${lipSync.marks} marks`,
  };
  for (const [cause, { count, longest }] of Object.entries(returns)) {
    const limit = RETURNS_WITHIN[cause as Cause];
    const detail = `${longest.toFixed(2)} s at worst in ${count} returns`;
    yield {
      work: `Soak: back after ${cause}`,
      against: `${limit} s`,
      ratio: longest / limit,
      wanted: "under 1",
      detail,
    };
  }
  for (const [name, label] of Object.entries(MEMORIES)) {
    const { early, late } = growthOf(memory, name as keyof Memory);
    const detail = `${late.toFixed(2)} and ${early.toFixed(2)} MB`;
    yield {
      work: `Soak: ${label}, last third`,
      against: "the middle third",
      ratio: late / early,
      wanted: "about 1",
      detail,
    };
  }
  if (faults.length > 0) throw new Error(faults.slice(0, 20).join("\n"));
};
