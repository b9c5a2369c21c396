import { causeOf } from "../ports/system-error.ts";
import { failedWith, isGone } from "./errno.ts";
import { linux } from "./linux.ts";
import type { Device, SystemCalls } from "./system-calls.ts";
import { INT } from "./uapi/struct.ts";
import { WDIOC_GETTIMEOUT, WDIOC_KEEPALIVE, WDIOC_SETTIMEOUT } from "./uapi/watchdog.ts";
import { oncePermitted } from "./waiting.ts";

export interface Watchdog {
  /** What the hardware granted, which may be less than was asked: a Raspberry Pi counts to 15. */
  readonly timeoutSeconds: number;
  feed(): void;
  /** Disarms it. A process that ends without this lets the board be reset. */
  close(): Promise<void>;
}

const PATH = "/dev/watchdog";
const MAGIC_CLOSE = new TextEncoder().encode("V");

/** The longest time-out that the driver takes, up to the one wanted. Some have one that cannot be changed. */
async function setTimeoutOf(device: Device, wanted: number): Promise<number> {
  for (let seconds = Math.ceil(wanted); seconds > 0; seconds--) {
    const timeout = INT.create({ value: seconds });
    try {
      await device.ioctl(WDIOC_SETTIMEOUT, timeout);
      return timeout.get("value");
    } catch (error) {
      if (!failedWith(error, "EINVAL")) break;
    }
  }
  const timeout = INT.create({ value: wanted });
  await device.ioctl(WDIOC_GETTIMEOUT, timeout).catch(() => undefined);
  return timeout.get("value");
}

/** Arms the board's watchdog. Undefined if there is none; rejects if there is one that cannot be opened. */
export async function openWatchdog(timeoutSeconds: number, system: SystemCalls = linux): Promise<Watchdog | undefined> {
  let device: Device;
  try {
    device = await oncePermitted(() => system.open(PATH, "write"));
  } catch (error) {
    if (isGone(error)) return undefined;
    throw new Error(`cannot open ${PATH}: ${causeOf(error)}`, { cause: error });
  }
  return {
    timeoutSeconds: await setTimeoutOf(device, timeoutSeconds),
    feed: () => void device.ioctl(WDIOC_KEEPALIVE, INT.create()).catch(() => undefined),
    close: async () => {
      await device.write(MAGIC_CLOSE).catch(() => undefined);
      await device.close();
    },
  };
}
