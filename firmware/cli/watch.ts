import type { AspectMode, ChannelRef, Size } from "../../app/api.ts";
import { openDesktopBoard } from "../../boards/desktop/board.ts";
import { causeOf } from "../../hal/ports/system-error.ts";
import { Box } from "../runtime/box.ts";
import { onInterruption } from "./support/interruption.ts";
import { warn } from "./support/messages.ts";
import {
  openBroadcast,
  STATION_NAME,
  STATION_ON_AIR_NAME,
  type Broadcast,
  type InputOptions,
} from "./support/sources.ts";

export interface WatchOptions extends InputOptions {
  readonly port?: number;
  readonly state?: string;
  readonly open: boolean;
  readonly air: boolean;
  readonly size: Size;
  readonly aspectMode: AspectMode;
}

/** The first channel that can be shown. If there is none, throws the first source's reason. */
function firstChannel(inputs: readonly Broadcast[], serviceId: number | undefined): ChannelRef {
  const refusals: unknown[] = [];
  for (const [multiplex, { survey }] of inputs.entries()) {
    try {
      return {
        multiplex,
        serviceId: serviceId === undefined ? survey.chooseAny().serviceId : survey.choose(serviceId).serviceId,
      };
    } catch (error) {
      refusals.push(error);
    }
  }
  throw refusals[0];
}

async function openBrowser(url: string): Promise<void> {
  try {
    const { default: open } = await import("open");
    await open(url);
  } catch (error) {
    warn(`cannot open a browser: ${causeOf(error)}`);
  }
}

export async function watch(names: readonly string[], options: WatchOptions): Promise<void> {
  const inputs: Broadcast[] = [];
  for (const name of names.length > 0 ? names : [options.air ? STATION_ON_AIR_NAME : STATION_NAME])
    inputs.push(await openBroadcast(name, options, { threading: "apart" }));
  const channel = firstChannel(inputs, options.service);

  const sources = inputs.map(({ source }) => source);
  const board = await openDesktopBoard({
    sources,
    size: options.size,
    port: options.port,
    stateFolder: options.state,
  }).catch((cause: unknown) => {
    throw new Error(`cannot serve the page${options.port ? ` on port ${options.port}` : ""}: ${causeOf(cause)}`, {
      cause,
    });
  });
  const box = new Box(board, {
    tables: inputs.map(({ survey }) => survey.tables),
    channel,
    resume: options.service === undefined,
    aspectMode: options.aspectMode,
    loop: true,
    osd: true,
    decoders: true,
    warn,
  });
  const interrupted = new Promise<void>((resolve) => onInterruption(resolve));
  await box.start();
  console.log(board.url);
  if (process.stderr.isTTY) console.error("Rooftop is on. Open that address to watch; Ctrl-C switches it off.");
  if (options.open) void openBrowser(board.url);

  await interrupted;
  await box.stop();
  board.close();
}
