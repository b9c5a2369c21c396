import { setImmediate as nextTurn } from "node:timers/promises";
import type { Feed, Loan, Source } from "../../../hal/ports/tuner.ts";

/** Without a turn of the event loop now and then, a source that never waits would keep Ctrl-C from being seen. */
const READS_PER_TURN = 8;
/** One Ctrl-C may come twice: from the terminal, and again from an `npm start` or `npx` that passes it on. */
const ECHO_MS = 300;

/** Calls `stop` at the first Ctrl-C or request to terminate. A later one kills the process as usual. */
export function onInterruption(stop: () => void): void {
  const signals = ["SIGINT", "SIGTERM"] as const;
  let stopped = false;
  const handler = (): void => {
    if (stopped) return;
    stopped = true;
    setTimeout(() => signals.forEach((signal) => process.off(signal, handler)), ECHO_MS).unref();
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
    let reads = 0;
    const read = (loan?: Loan): Promise<Uint8Array | undefined> =>
      new Promise((resolve, reject) => {
        endRead = resolve;
        if (signal.aborted) resolve(undefined);
        else if (++reads % READS_PER_TURN !== 0) feed.read(loan).then(resolve, reject);
        else Promise.all([feed.read(loan), nextTurn()]).then(([bytes]) => resolve(bytes), reject);
      });
    return { ...feed, read };
  };
  return { ...source, open };
}

/** The same source, except that it ends once there is no point in reading on. */
export function endedWhen(isPointless: () => boolean, source: Source): Source {
  const open = (): Feed => {
    const feed = source.open();
    return { ...feed, read: (loan) => (isPointless() ? Promise.resolve(undefined) : feed.read(loan)) };
  };
  return { ...source, open };
}
