import { setImmediate as nextTurn } from "node:timers/promises";
import { checkGuards } from "./guarded-kernel.ts";
import { type Chance, chanceOf } from "./mutate.ts";
import { startWatchdog } from "./watchdog.ts";

export interface Target {
  /** How many cases make a round. */
  readonly cases: number;
  /** Makes the clean inputs, once, and returns what tries one case. That throws if anything is wrong. */
  prepare(): Trial | Promise<Trial>;
}
type Trial = (chance: Chance) => unknown;

const HANG_SECONDS = 60;
/** No case has more than a few megabytes of input. */
const MOST_GROWTH_BYTES = 256 * 2 ** 20;
const CASES_PER_SEED = 10_007;
const STACK_LINES = 8;

async function tryCase(trial: Trial, chance: Chance) {
  const before = process.memoryUsage.rss();
  try {
    await trial(chance);
  } finally {
    checkGuards();
  }
  const growth = process.memoryUsage.rss() - before;
  if (growth > MOST_GROWTH_BYTES) throw new Error(`Memory grew by ${growth >> 20} MiB.`);
}

/** Prints each kind of failure once, with the command that repeats it, and then a summary. Returns how many there were. */
export async function fuzz(
  targets: Record<string, Target>,
  { seed: firstSeed, rounds, print }: { seed: number; rounds: number; print: (line: string) => void },
) {
  const watch = startWatchdog(HANG_SECONDS);
  const tallies = new Map<string, { trial: Trial; cases: number; failures: number; ms: number; slowestMs: number }>();
  const told = new Set<string>();
  for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
    for (const [name, target] of Object.entries(targets)) {
      const repeat = `ROOFTOP_SEED=${seed} npx tsx test/fuzz/main.ts ${name}`;
      watch(`FAILED ${name}: its inputs take more than ${HANG_SECONDS} s to make.\n  ${repeat}`);
      const tally = tallies.get(name) ?? { trial: await target.prepare(), cases: 0, failures: 0, ms: 0, slowestMs: 0 };
      tallies.set(name, tally);
      for (let index = 0; index < target.cases; index++) {
        watch(`FAILED ${name}, case ${index}: it hangs.\n  ${repeat}`);
        const start = performance.now();
        await tryCase(tally.trial, chanceOf(seed * CASES_PER_SEED + index)).catch((error: Error) => {
          const lines = String(error.stack ?? error).split("\n");
          const kind = [name, lines[0].replace(/[-+\d.e]+/g, ""), lines.find((line) => line.includes(" at "))].join();
          if (!told.has(kind))
            print(`FAILED ${name}, case ${index}: ${lines.slice(0, STACK_LINES).join("\n")}\n  ${repeat}`);
          told.add(kind);
          tally.failures++;
        });
        const ms = performance.now() - start;
        Object.assign(tally, { cases: tally.cases + 1, ms: tally.ms + ms, slowestMs: Math.max(tally.slowestMs, ms) });
        // Native objects, such as canvases, are freed only between turns.
        await nextTurn();
      }
    }
  }
  for (const [name, { cases, failures, ms, slowestMs }] of tallies)
    print(`${name}: ${cases} cases, ${failures} failed, ${ms.toFixed(0)} ms, the slowest ${slowestMs.toFixed(0)} ms`);
  return [...tallies.values()].reduce((sum, { failures }) => sum + failures, 0);
}
