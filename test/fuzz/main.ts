// Runs the targets that are named, or all. ROOFTOP_RUNS is the number of rounds, whose seeds count up from ROOFTOP_SEED.
import { writeSync } from "node:fs";
import { register } from "node:module";
import { buildGuardedKernels } from "./guarded-build.ts";

const [shipped, guarded] = ["../../firmware/runtime/kernel.ts", "./guarded-kernel.ts"].map(
  (path) => new URL(path, import.meta.url).href,
);
const hook = `export async function resolve(name, context, next) {
  const found = await next(name, context);
  return found.url === ${JSON.stringify(shipped)} ? next(${JSON.stringify(guarded)}, context) : found;
}`;
register(`data:text/javascript,${encodeURIComponent(hook)}`);
await buildGuardedKernels();

// Only now, so that all of the firmware gets the guarded kernels.
const { TARGETS } = await import("./targets.ts");
const { fuzz } = await import("./harness.ts");

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
if (names.some((name) => !(name in TARGETS))) {
  writeSync(2, `The targets are ${Object.keys(TARGETS).join(", ")}.\n`);
  process.exit(2);
}
const failures = await fuzz(Object.fromEntries(names.map((name) => [name, TARGETS[name]])), {
  seed: Number(process.env.ROOFTOP_SEED ?? 13818),
  rounds: Number(process.env.ROOFTOP_RUNS ?? 1),
  print: (line) => writeSync(1, `${line}\n`),
});
process.exit(failures > 0 ? 1 : 0);
