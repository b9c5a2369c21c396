// `npm run bench` measures speed; `npm run bench -- NAME...` runs those benchmarks, and `all` every one.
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
import { soak } from "./soak.ts";
import type { Benchmark } from "./measure.ts";

const SPEED: Record<string, Benchmark> = { isdb, atsc, video, recording, audio, chain, "start-up": startUp };
const BENCHMARKS: Record<string, Benchmark> = {
  ...SPEED,
  deinterlacing,
  display,
  memory,
  scan,
  guide,
  zapping,
  alerts,
  sensitivity,
  "atsc-sensitivity": atscSensitivity,
  "warning-sensitivity": warningSensitivity,
  "false-alarms": falseAlarms,
  soak,
};
const WIDTHS = [40, 26, 6, 18, 0];

const print = (...cells: string[]) => console.log(cells.map((cell, index) => cell.padEnd(WIDTHS[index])).join("  "));

const asked = process.argv.slice(2);
const names = asked.includes("all") ? Object.keys(BENCHMARKS) : asked.length > 0 ? asked : Object.keys(SPEED);
if (!names.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are: all, ${Object.keys(BENCHMARKS).join(", ")}.`);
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
