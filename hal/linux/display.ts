import type { Clock } from "../ports/clock.ts";
import type { Size } from "../ports/display.ts";
import { causeOf } from "../ports/system-error.ts";
import { findOutputs } from "./display/drm-outputs.ts";
import { DrmScanout } from "./display/drm-scanout.ts";
import { openFramebuffer } from "./display/framebuffer.ts";
import { chooseMode } from "./display/modes.ts";
import { PacedDisplay, type LinuxDisplay } from "./display/paced-display.ts";
import type { Scanout } from "./display/scanout.ts";
import { failedWith, isGone } from "./errno.ts";
import { linux } from "./linux.ts";
import { numbered, type Device, type SystemCalls } from "./system-calls.ts";
import { oncePermitted, pause } from "./waiting.ts";

export type { LinuxDisplay };

export interface DisplayOptions {
  readonly clock: Clock;
  /** The most that the board can draw in time. A framebuffer has the size that it has. */
  readonly largest?: Size;
  readonly warn: (message: string) => void;
  readonly system?: SystemCalls;
}

const LARGEST: Size = { width: 4096, height: 4096 };
const SEARCH_SECONDS = 1;

async function openCard(card: Device, largest: Size): Promise<Scanout | "unplugged" | undefined> {
  const outputs = await findOutputs(card).catch((error: unknown) => {
    // A card that only renders, such as the Raspberry Pi 4's V3D.
    if (failedWith(error, "ENOTSUP", "EOPNOTSUPP")) return undefined;
    throw error;
  });
  const [output] = outputs ?? [];
  const mode = output && chooseMode(output.modes, largest);
  return mode ? DrmScanout.open(card, output, mode) : outputs && "unplugged";
}

async function findScanout(
  system: SystemCalls,
  largest: Size,
  warn: (text: string) => void,
): Promise<Scanout | undefined> {
  const attempt = async (
    path: string,
    open: (device: Device) => ReturnType<typeof openCard>,
  ): ReturnType<typeof openCard> => {
    let device: Device | undefined;
    let found: Awaited<ReturnType<typeof openCard>>;
    try {
      device = await oncePermitted(() => system.open(path, "both"));
      found = await open(device);
    } catch (error) {
      if (!isGone(error)) warn(`cannot use ${path}: ${causeOf(error)}`);
    }
    if (typeof found !== "object") await device?.close();
    return found;
  };

  let unplugged = false;
  for (const number of await numbered(system, "/dev/dri", "card")) {
    const found = await attempt(`/dev/dri/card${number}`, (card) => openCard(card, largest));
    if (typeof found === "object") return found;
    unplugged ||= found === "unplugged";
  }
  // A card's own framebuffer is there even with no screen, at a size that suits none.
  const found = unplugged ? undefined : await attempt("/dev/fb0", openFramebuffer);
  return typeof found === "object" ? found : undefined;
}

/** The first screen on a DRM card, or else the framebuffer. It waits for as long as there is none. */
export async function openDisplay(options: DisplayOptions): Promise<LinuxDisplay> {
  const { clock, largest = LARGEST, warn, system = linux } = options;
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
  for (;;) {
    const scanout = await findScanout(system, largest, warnOnce);
    if (scanout) return new PacedDisplay(scanout, clock, warn);
    warnOnce("waiting for a screen");
    await pause(SEARCH_SECONDS);
  }
}
