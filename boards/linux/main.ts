// The firmware on a board that boots into it. `system/init` starts it again whenever it ends.
import { spawn } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { openBoxTuner, type BoxTuner } from "../../firmware/cli/support/box-tuner.ts";
import { warn } from "../../firmware/cli/support/messages.ts";
import { STATION_NAME } from "../../firmware/cli/support/sources.ts";
import { Box } from "../../firmware/runtime/box.ts";
import { findTuner } from "../../hal/linux/dvb/band.ts";
import { openWatchdog, type Watchdog } from "../../hal/linux/watchdog.ts";
import { causeOf } from "../../hal/ports/system-error.ts";
import { openLinuxBoard } from "./board.ts";
import { parseOptions } from "./options.ts";
import { PATHS, readIdentity } from "./setup.ts";

/** The most that a Raspberry Pi counts. */
const WATCHDOG_SECONDS = 15;
const TICK_MS = 1000;
/** The firmware is healthy once it has run for so many ticks with no failure of the app. */
const HEALTHY_TICKS = 10;
const TICKS_BETWEEN_LOOKS = 5;
const OWN_RADIO = /^rtl_tcp:\/\/(localhost|127\.0\.0\.1)(:1234)?(\/|$)/i;
/** The server does not say when it is ready. It needs about a second to open the dongle. */
const RADIO_START_MS = 4000;

const identity = readIdentity();
const readIfPresent = (path: string): Uint8Array | undefined => (existsSync(path) ? readFileSync(path) : undefined);
const options = parseOptions(readIfPresent(PATHS.options) ?? new Uint8Array(), warn);

/** It listens on loopback alone, and ends when the dongle is unplugged. */
function serveRadio(): void {
  const server = spawn("rtl_tcp", ["-a", "127.0.0.1"], { stdio: "ignore" });
  const stop = (): void => void server.kill();
  process.once("exit", stop);
  server.on("error", (error) => warn(`cannot start rtl_tcp: ${causeOf(error)}`));
  server.on("close", () => {
    process.off("exit", stop);
    setTimeout(serveRadio, TICKS_BETWEEN_LOOKS * TICK_MS);
  });
}

/** The owner's sources, or else the first tuner. Undefined if there is none that works. */
async function openTuner(complain: (message: string) => void): Promise<BoxTuner | undefined> {
  try {
    const found = options.sources.length === 0 && (await findTuner()) !== undefined;
    // With no number, it follows a tuner that is plugged in again.
    const names = found ? ["dvb://"] : options.sources;
    return names.length > 0 ? await openBoxTuner(names, {}) : undefined;
  } catch (error) {
    complain(causeOf(error));
    return undefined;
  }
}

if (options.sources.some((source) => OWN_RADIO.test(source))) {
  serveRadio();
  await sleep(RADIO_START_MS);
}
const real = await openTuner(warn);
const tuner = real ?? (await openBoxTuner([STATION_NAME], { service: identity.stationService }));
const board = await openLinuxBoard({
  tuner,
  largestScreen: options.size ?? identity.largestScreen,
  soundLead: identity.soundLead,
  audioDevice: options.audio,
  keyMap: readIfPresent(PATHS.keyMap),
  warn,
});
let goodTicks = 0;
const box = new Box(board, {
  tables: tuner.surveys.map((survey) => survey?.tables),
  channel: tuner.firstChannel,
  setUp: tuner.band ? "first-run" : undefined,
  resume: true,
  loop: true,
  osd: true,
  decoders: true,
  appFailed: () => (goodTicks = 0),
  warn,
});
await box.start();
console.log(
  `rooftop: ${identity.version} is on, in slot ${process.env.SLOT ?? "?"}, with ${real ? "its tuner" : "the test station"}`,
);

/** The watchdog stays armed, so that a firmware that fails to come back is noticed too. */
async function end(): Promise<void> {
  await box.stop();
  process.exit();
}

process.once("SIGTERM", () => void end());
let watchdog: Watchdog | undefined;
for (let tick = 1; ; tick++) {
  watchdog ??= await openWatchdog(WATCHDOG_SECONDS);
  await sleep(TICK_MS);
  watchdog?.feed();
  if (++goodTicks === HEALTHY_TICKS) writeFileSync(PATHS.healthy, "");
  if (!real && tick % TICKS_BETWEEN_LOOKS === 0) void openTuner(() => undefined).then((found) => found && end());
}
