import { HotPlug } from "./hot-plug.ts";
import { CecLink } from "./input/cec-link.ts";
import { linux } from "./linux.ts";
import type { SystemCalls } from "./system-calls.ts";
import { repeat } from "./waiting.ts";

export interface CecOptions {
  readonly warn: (message: string) => void;
  /** The television has gone to standby while the box is on, or has chosen the box while it is in standby. */
  readonly onPowerRequest?: (on: boolean) => void;
  readonly system?: SystemCalls;
}

export interface Cec {
  /** Tells of the box's state, which is on to begin with. `true` wakes the television and takes its input. */
  setPower(on: boolean): void;
  close(): Promise<void>;
}

/** A device should answer within 200 ms. */
const SERVE_SECONDS = 0.1;

/** Joins the bus of each HDMI-CEC adapter, now or later. The television's keys then come through `EvdevRemote`. */
export function openCec({ warn, onPowerRequest, system = linux }: CecOptions): Cec {
  const power = { on: true, asked: (on: boolean) => onPowerRequest?.(on) };
  let wakeWanted = false;
  const links = new HotPlug(system, {
    folder: "/dev",
    prefix: "cec",
    access: "both",
    warn,
    attach: async (device) => {
      const link = await CecLink.claim(device, power);
      if (wakeWanted) link.powerChanged(true);
      return link;
    },
  });
  const stop = repeat(SERVE_SECONDS, async () => {
    for (const link of links.drivers) await link.serve().catch(() => links.drop(link));
  });
  return {
    setPower: (on) => {
      power.on = wakeWanted = on;
      for (const link of links.drivers) link.powerChanged(on);
    },
    close: () => {
      stop();
      return links.close();
    },
  };
}
