import type { Command, Questions } from "./api.ts";
import type { Timers } from "./timers.ts";

/** The firmware, as the parts of the app reach it. */
export interface Host {
  readonly timers: Timers;
  readonly ask: Questions;
  send(command: Command): void;
}
