import { setImmediate as nextTurn } from "node:timers/promises";
import type { Feed, Source } from "../../../hal/ports/tuner.ts";

/** Calls `stop` at the first Ctrl-C or request to terminate. A second one kills the process as usual. */
export function onInterruption(stop: () => void): void {
  const signals = ["SIGINT", "SIGTERM"] as const;
  const handler = (): void => {
    for (const signal of signals) process.off(signal, handler);
    stop();
  };
  for (const signal of signals) process.on(signal, handler);
}

/** The same source, except that Ctrl-C ends it, so that the command finishes its files and its report. */
export function interruptible(source: Source): Source {
  const interruption = new AbortController();
  onInterruption(() => interruption.abort());
  return endedBy(interruption.signal, source);
}

/** The same source, except that it ends at the signal, even in the middle of a read. */
export function endedBy(signal: AbortSignal, source: Source): Source {
  let endRead: ((bytes: undefined) => void) | undefined;
  signal.addEventListener("abort", () => endRead?.(undefined));
  const open = (): Feed => {
    const feed = source.open();
    const read = (): Promise<Uint8Array | undefined> =>
      new Promise((resolve, reject) => {
        endRead = resolve;
        // Without a turn of the event loop, a source that never waits would keep the signal from being seen.
        if (signal.aborted) resolve(undefined);
        else Promise.all([feed.read(), nextTurn()]).then(([bytes]) => resolve(bytes), reject);
      });
    return { ...feed, read };
  };
  return { ...source, open };
}
