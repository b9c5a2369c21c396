import { deepStrictEqual } from "node:assert";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { alerts } from "../../../firmware/cli/alerts.ts";
import { decode } from "../../../firmware/cli/decode.ts";
import { guide } from "../../../firmware/cli/guide.ts";
import { inspect } from "../../../firmware/cli/inspect.ts";
import { record } from "../../../firmware/cli/record.ts";
import { scan } from "../../../firmware/cli/scan.ts";
import { snapshot } from "../../../firmware/cli/snapshot.ts";
import type { Target } from "../harness.ts";
import { anySource } from "../inputs/sources.ts";
import type { Chance } from "../mutate.ts";
import { unlessRefused } from "../oracles.ts";

/** What a warning has in it when the cause is a fault of ours. */
const OUR_FAULT = /\w+Error|undefined|NaN|Infinity|unreachable|out of bounds|the app /;
const KEYS = ["guide", "info", "subtitle", "audio", "ok", "down", "right", "channel-up", "aspect"];

/** Runs a command in this process, and gives what it wrote to standard output and standard error. */
async function outputOf(command: () => Promise<void>) {
  const streams = [process.stdout, process.stderr];
  const written = streams.map((stream) => {
    const parts: string[] = [];
    stream.write = (text: string) => parts.push(text) > 0;
    return parts;
  });
  try {
    await unlessRefused(command);
  } finally {
    for (const stream of streams) delete stream.write;
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.removeAllListeners(signal);
  }
  return written.map((parts) => parts.join(""));
}

type Command = (source: string, chance: Chance, file: (name: string) => string) => Promise<void>;

const target = (cases: number, command: Command): Target => ({
  cases,
  prepare() {
    // Only our own code is tried.
    process.env.ROOFTOP_FFMPEG = join(tmpdir(), "no such program");
    // A command that refuses its source leaves the file for the end of the process to close.
    process.removeAllListeners("warning");
    const make = anySource();
    return async (chance) => {
      const folder = mkdtempSync(join(tmpdir(), "rooftop-"));
      const file = (name: string) => join(folder, name);
      try {
        writeFileSync(file("source"), make(chance));
        const [, warnings] = await outputOf(() => command(file("source"), chance, file));
        deepStrictEqual(
          warnings.split("\n").find((line) => OUR_FAULT.test(line)),
          undefined,
        );
      } finally {
        rmSync(folder, { recursive: true });
      }
    };
  },
});

export const COMMAND_TARGETS: Record<string, Target> = {
  scan: target(10, (source, { oneIn }, file) =>
    scan([source], { json: oneIn(2), state: oneIn(4) ? file("state") : undefined }),
  ),
  guide: target(10, (source, { pick }) => guide([source], pick([{}, { json: true }, { xmltv: true }]))),
  inspect: target(15, (source, { oneIn }, file) =>
    inspect(source, { json: oneIn(3), pcap: oneIn(4) ? file("out.pcap") : undefined }),
  ),
  alerts: target(10, (source, { oneIn }) => alerts(source, { json: oneIn(2) })),
  record: target(10, (source, _, file) => record(source, { output: file("out.m2t") })),
  decode: target(15, (source, { pick, oneIn }, file) =>
    decode(source, {
      ...pick([{}, { video: file("out.y4m") }, { audio: file("out.wav") }, { captions: file("out.vtt") }]),
      ...{ downmix: oneIn(2) ? "none" : "stereo", dualMono: "main", loudness: oneIn(2) ? "off" : "rf", threads: 1 },
    }),
  ),
  snapshot: target(4, (source, { pick, times, size, fraction }, file) =>
    snapshot(source, {
      ...{ output: file("out.png"), osd: true, size: { width: 320, height: 180 }, at: 1 + 2 * fraction() },
      keys: times(size(5), () => ({ key: pick(KEYS), at: fraction() })),
    }),
  ),
};
