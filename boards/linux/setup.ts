// What the image, its start-up script and the firmware on it agree on.
import { readFileSync } from "node:fs";
import { packagePath } from "../../firmware/runtime/package-path.ts";
import type { Size } from "../../hal/ports/display.ts";

export interface BoxSetup {
  /** The most pixels that the board can draw in time. */
  readonly largestScreen: Size;
  /** For how many seconds the main thread may stand still without a break in the sound. */
  readonly soundLead: number;
  /** The test station's service to start on. */
  readonly stationService: number;
}

export interface Identity extends BoxSetup {
  readonly board: string;
  readonly version: string;
}

/** Those without a slash are in the package. */
export const PATHS = {
  identity: "image.json",
  key: "update-key.pem",
  options: "/boot/rooftop.txt",
  keyMap: "/boot/keys.txt",
  state: "/data/state",
  healthy: "/run/firmware/healthy",
  notice: "/run/update/notice.json",
} as const;

export function readIdentity(): Identity {
  return JSON.parse(readFileSync(packagePath(PATHS.identity), "utf8")) as Identity;
}
