// Time-outs on devices, which are in wall time whatever the box's clock is.
import { isForbidden } from "./errno.ts";

/** Without udev, a node is made first and given its group afterwards. */
export const PERMISSION_SECONDS = 5;
const PERMISSION_RETRY_SECONDS = 0.25;

export const wallSeconds = (): number => performance.now() / 1000;

export function pause(seconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000));
}

/** Runs a task at once, and then again each time that it has been done for `seconds`. It must not reject. */
export function repeat(seconds: number, task: () => Promise<void> | void): () => void {
  let timer: NodeJS.Timeout | undefined;
  let stopped = false;
  const run = async (): Promise<void> => {
    await task();
    if (!stopped) timer = setTimeout(() => void run(), seconds * 1000);
  };
  void run();
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}

/** Tries again for a while if permission is denied. */
export async function oncePermitted<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = wallSeconds() + PERMISSION_SECONDS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!isForbidden(error) || wallSeconds() >= deadline) throw error;
    }
    await pause(PERMISSION_RETRY_SECONDS);
  }
}
