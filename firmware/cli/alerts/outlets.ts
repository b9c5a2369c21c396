import { setTimeout as sleep } from "node:timers/promises";
import type { Alert } from "../../../app/api.ts";
import type { Outlet } from "../../../hal/ports/outlet.ts";
import { warn } from "../support/messages.ts";

export interface OutletOptions {
  readonly webhook?: readonly URL[];
  readonly mqtt?: readonly URL[];
}

/** How long a command that is done waits for its last alerts to be delivered. */
const CLOSING_MS = 5000;

/** The places that the user has named. None of them can hold up the others, or the caller. */
export async function openOutlets({
  webhook = [],
  mqtt = [],
}: OutletOptions): Promise<{ post(alert: Alert): void; close(): Promise<void> }> {
  const outlets: Outlet[] = [];
  for (const url of webhook) outlets.push(new (await import("../../../hal/network/webhook.ts")).Webhook(url, warn));
  for (const url of mqtt) outlets.push(new (await import("../../../hal/network/mqtt.ts")).MqttOutlet(url, warn));
  return {
    post(alert) {
      const json = JSON.stringify({ ...alert, time: new Date().toISOString() });
      for (const outlet of outlets) outlet.post(json);
    },
    async close() {
      await Promise.race([
        Promise.all(outlets.map((outlet) => outlet.drained())),
        sleep(CLOSING_MS, undefined, { ref: false }),
      ]);
      for (const outlet of outlets) outlet.close();
    },
  };
}
