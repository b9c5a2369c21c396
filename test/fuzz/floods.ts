// Runs the commands on each flood that is named, or on all, and prints the CPU time and the peak memory of each.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOFTOP } from "../support/cli.ts";
import { FLOODS } from "../support/floods.ts";

const MEGABYTES = Number(process.env.ROOFTOP_MEGABYTES ?? 20);
const PATIENCE_SECONDS = Number(process.env.ROOFTOP_PATIENCE ?? 120);
const METER = `import { writeSync } from "node:fs";
process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

const folder = mkdtempSync(join(tmpdir(), "rooftop-"));
const COMMANDS = {
  scan: [],
  guide: ["--json"],
  inspect: ["--json"],
  alerts: [],
  record: ["-o", join(folder, "out.m2t")],
  decode: ["--threads", "1", "--video", "-", "--captions", join(folder, "out.vtt")],
  snapshot: ["--keys", "subtitle@0.1,guide", "-o", join(folder, "out.png")],
};
const named = (names: string[]) =>
  names.some((name) => process.argv.includes(name)) ? names.filter((name) => process.argv.includes(name)) : names;

for (const flood of named(Object.keys(FLOODS))) {
  const source = join(folder, "source");
  writeFileSync(source, FLOODS[flood](MEGABYTES));
  for (const command of named(Object.keys(COMMANDS))) {
    const args = [
      "--import",
      `data:text/javascript,${encodeURIComponent(METER)}`,
      ROOFTOP,
      command,
      source,
      ...COMMANDS[command],
    ];
    const { status, signal, output } = spawnSync(process.execPath, args, {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      timeout: 1000 * PATIENCE_SECONDS,
      killSignal: "SIGKILL",
      encoding: "utf8",
    });
    const usage = output[3] && JSON.parse(output[3]);
    const cost = usage
      ? `${((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1)} s, ${usage.maxRSS >> 10} MiB`
      : signal;
    console.log(`${flood}, ${command}: exit ${status}, ${cost}. ${output[2].split("\n")[0].replaceAll(folder, "")}`);
  }
}
rmSync(folder, { recursive: true });
