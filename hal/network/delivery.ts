import { setTimeout as sleep } from "node:timers/promises";
import type { Outlet } from "../ports/outlet.ts";
import { causeOf } from "../ports/system-error.ts";

/** A warning that came later than this would set off a house for an earthquake that is over. */
const USEFUL_MS = 60_000;
const TRY_MS = 3000;
const PAUSE_MS = { first: 200, longest: 5000 };

/** The other side has understood and said no, so trying again will not help. */
export class Refusal extends Error {}

/** An outlet that sends one message at a time, and tries each again for as long as it is of use. */
export abstract class Delivery implements Outlet {
  private last: Promise<void> = Promise.resolve();
  private undelivered = 0;
  private readonly closing = new AbortController();

  /** Messages name the host alone, since the rest of a URL may be a secret. */
  constructor(
    protected readonly url: URL,
    protected readonly warn: (message: string) => void,
  ) {}

  post(json: string): void {
    const deadline = performance.now() + USEFUL_MS;
    this.undelivered++;
    this.last = this.last.then(async () => {
      await this.deliver(json, deadline);
      this.undelivered--;
    });
  }

  drained(): Promise<void> {
    return this.last;
  }

  close(): void {
    if (this.undelivered > 0) this.warn(`not all alerts were delivered to ${this.url.host}`);
    this.closing.abort();
  }

  /** Rejects if it fails, and at the signal. */
  protected abstract send(json: string, signal: AbortSignal): Promise<void>;

  private async deliver(json: string, deadline: number): Promise<void> {
    const { signal } = this.closing;
    for (let pause = PAUSE_MS.first; performance.now() < deadline; pause = Math.min(2 * pause, PAUSE_MS.longest)) {
      if (signal.aborted) return;
      try {
        await this.send(json, AbortSignal.timeout(TRY_MS));
        return;
      } catch (error) {
        const cause = causeOf(error instanceof Error ? (error.cause ?? error) : error);
        if (pause === PAUSE_MS.first || error instanceof Refusal)
          this.warn(`cannot post an alert to ${this.url.host}: ${cause}`);
        if (error instanceof Refusal) return;
      }
      await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
    this.warn(`an alert for ${this.url.host} is given up, since it would come too late`);
  }
}
