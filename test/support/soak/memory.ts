// What the process and the app hold, once their garbage has been collected.
import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Box } from "../../../firmware/runtime/box.ts";

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc") as () => void;
/** QuickJS collects cycles only when enough has been allocated, so this makes cycles until one has gone. */
const COLLECT_IN_APP = `{
  const cycle = (object = {}) => (object.self = object);
  for (const first = new WeakRef(cycle()); first.deref(); ) cycle();
}`;

/** In MB. `external` is buffers and the memory of kernels. `app` is what is in use inside its engine. */
export async function measureMemory(box: Box) {
  // Finalisers run between turns, and what they let go of needs another pass.
  for (let pass = 0; pass < 3; pass++) {
    collect();
    await nextTurn();
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  const { context } = box.app["sandbox"];
  box.app["sandbox"]["deadline"] = Infinity;
  context.unwrapResult(context.evalCode(COLLECT_IN_APP)).dispose();
  const usage = context.runtime.computeMemoryUsage().consume((handle) => context.dump(handle));
  const bytes = { heap: heapUsed, external, app: usage.memory_used_size, appEngine: box.app.bytes, rss };
  return Object.fromEntries(Object.entries(bytes).map(([name, value]) => [name, value / 1e6])) as typeof bytes;
}

export type Memory = Awaited<ReturnType<typeof measureMemory>>;

/** The medians of the middle and the last third of the samples. In the first, code is compiled and caches fill. */
export function growthOf(samples: readonly Memory[], name: keyof Memory) {
  const third = Math.floor(samples.length / 3);
  const median = (part: readonly Memory[]) => part.map((sample) => sample[name]).sort((a, b) => a - b)[third >> 1];
  return { early: median(samples.slice(-2 * third, -third)), late: median(samples.slice(-third)) };
}
