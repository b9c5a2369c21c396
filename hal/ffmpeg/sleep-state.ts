import { existsSync, readdirSync, readFileSync } from "node:fs";

/** Whether this system shows what the threads of a process are doing, as Linux does. */
export const SLEEP_IS_VISIBLE = existsSync("/proc/self/task");

function threadStates(pid: string): string[] {
  return readdirSync(`/proc/${pid}/task`).flatMap((thread) => {
    const folder = `/proc/${pid}/task/${thread}`;
    // The program may be a script that runs the real one.
    const children = existsSync(`${folder}/children`) ? readFileSync(`${folder}/children`, "latin1") : "";
    const status = readFileSync(`${folder}/status`, "latin1");
    const state = status.match(/^(State|\w+_ctxt_switches):.*/gm)?.join() ?? "";
    return [state, ...(children.match(/\d+/g) ?? []).flatMap(threadStates)];
  });
}

/**
 * Undefined unless every thread of a process is asleep; one that is waiting for its turn on a busy machine is not.
 * If two calls give the same, none of them has run in between.
 */
export function sleepState(pid: number): string | undefined {
  try {
    const states = threadStates(String(pid));
    return states.every((state) => /^State:\s+S/.test(state)) ? states.join() : undefined;
  } catch {
    return undefined;
  }
}
