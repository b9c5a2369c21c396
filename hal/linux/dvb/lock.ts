// Tries the settings of a channel until the front end locks.
import type { DeliverySystem } from "../../ports/tuner.ts";
import { failedWith } from "../errno.ts";
import type { Device } from "../system-calls.ts";
import * as dvb from "../uapi/dvb.ts";
import { pause, wallSeconds } from "../waiting.ts";
import type { Attempt } from "./attempts.ts";
import { readStatus } from "./meter.ts";
import { setProperties } from "./properties.ts";

/** "faint" is a carrier that gave no lock, and "refused" is a frequency or a setting out of the tuner's range. */
export type Miss = "refused" | "empty" | "faint";

const POLL_SECONDS = 0.05;
/** How many seconds a demodulator gets to find a carrier, and to lock if it has. */
const USUAL_PATIENCE = { empty: 0.8, faint: 3 };
/** DVB-T2's frames last up to 250 ms. Cable has none, and more settings to go through. */
const PATIENCE: Partial<Record<DeliverySystem, typeof USUAL_PATIENCE>> = {
  "dvb-t2": { empty: 1.2, faint: 3 },
  "dvb-c": { empty: 0.5, faint: 1.4 },
};
/** Many drivers set `FE_HAS_SIGNAL` for noise, so it does not count. */
const PROMISING = dvb.FE_HAS_CARRIER | dvb.FE_HAS_VITERBI | dvb.FE_HAS_SYNC;

async function tryOne(frontend: Device, attempt: Attempt, wanted: () => boolean): Promise<Miss | "locked"> {
  try {
    await setProperties(frontend, attempt.settings);
  } catch (error) {
    if (failedWith(error, "EINVAL")) return "refused";
    throw error;
  }
  const patience = PATIENCE[attempt.system] ?? USUAL_PATIENCE;
  let outcome: keyof typeof patience = "empty";
  let start: number | undefined;
  while (wanted()) {
    await pause(POLL_SECONDS);
    const status = await readStatus(frontend);
    if (status & dvb.FE_HAS_LOCK) return "locked";
    if (status & PROMISING) outcome = "faint";
    // The first reading waits for the driver, which may have had firmware to load.
    start ??= wallSeconds();
    if (status & dvb.FE_TIMEDOUT || wallSeconds() - start >= patience[outcome]) break;
  }
  return outcome;
}

/** The attempt that locked, or the nearest that any came. It gives up once the lock is no longer `wanted`. */
export async function lock(
  frontend: Device,
  attempts: readonly Attempt[],
  wanted: () => boolean,
): Promise<Attempt | Miss> {
  let nearest: Miss = "refused";
  for (const attempt of attempts) {
    if (!wanted()) break;
    const outcome = await tryOne(frontend, attempt, wanted);
    if (outcome === "locked") return attempt;
    if (outcome !== "refused" && nearest !== "faint") nearest = outcome;
  }
  return nearest;
}
