import { setImmediate as nextTurn } from "node:timers/promises";
import type { Feed } from "../../../hal/ports/tuner.ts";

/** These are time-outs on the world, so they are in wall time: a clock that is held for a read would never reach them. */
export interface FeedBounds {
  readonly signal: AbortSignal;
  /** The longest wait for one read. */
  readonly stallSeconds: number;
  /** How long a live feed is listened to. */
  readonly liveSeconds: number;
}

/** The same feed, but it ends at the first of its bounds, even during a read, and each read lets the event loop turn. */
export function boundedFeed(feed: Feed, { signal, stallSeconds, liveSeconds }: FeedBounds): Feed {
  let over = signal.aborted;
  let endRead: ((bytes: undefined) => void) | undefined;
  const end = (): void => {
    over = true;
    endRead?.(undefined);
  };
  const stall = setTimeout(end, stallSeconds * 1000);
  const limit = feed.live ? setTimeout(end, liveSeconds * 1000) : undefined;
  signal.addEventListener("abort", end);

  const read = async (): Promise<Uint8Array | undefined> => {
    await nextTurn();
    if (over) return undefined;
    stall.refresh();
    return new Promise((resolve, reject) => {
      endRead = resolve;
      feed.read().then(resolve, reject);
    });
  };
  const close = (): void => {
    clearTimeout(stall);
    clearTimeout(limit);
    signal.removeEventListener("abort", end);
    feed.close();
  };
  return { ...feed, read, close };
}
