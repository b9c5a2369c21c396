// `npm run bench` runs every benchmark; `npm run bench -- NAME...` runs those alone.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { alerts, falseAlarms, warningSensitivity } from "./alerts.ts";
import { atsc, atscSensitivity } from "./atsc.ts";
import { guide, zapping } from "./box.ts";
import { chain } from "./chain.ts";
import { audio, memory, video } from "./decoders.ts";
import { isdb } from "./isdb.ts";
import { deinterlacing, display } from "./picture.ts";
import { recording } from "./recording.ts";
import { scan, startUp } from "./scan.ts";
import { sensitivity } from "./sensitivity.ts";
import type { Benchmark } from "./measure.ts";

const BENCHMARKS: Record<string, Benchmark> = {
  video,
  audio,
  recording,
  deinterlacing,
  display,
  memory,
  chain,
  isdb,
  sensitivity,
  atsc,
  "atsc-sensitivity": atscSensitivity,
  "start-up": startUp,
  scan,
  guide,
  zapping,
  alerts,
  "warning-sensitivity": warningSensitivity,
  "false-alarms": falseAlarms,
};
const WIDTHS = [40, 26, 6, 18, 0];

const print = (...cells: string[]) => console.log(cells.map((cell, index) => cell.padEnd(WIDTHS[index])).join("  "));

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!names.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}.`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "rooftop-bench-"));
try {
  console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.version}\n`);
  print("Work", "Against", "Ratio", "Wanted", "Ours and theirs");
  for (const name of names) {
    for await (const { work, against, ratio, wanted, detail } of BENCHMARKS[name]((file) => join(folder, file))) {
      print(work, against, ratio.toFixed(2), wanted, detail);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
