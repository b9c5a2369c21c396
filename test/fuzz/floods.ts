// Runs the commands on each flood that is named, or on all, and prints the CPU time and the peak memory of each.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOFTOP } from "../support/cli.ts";
import { FLOODS } from "../support/floods.ts";

const MEGABYTES = Number(process.env.ROOFTOP_MEGABYTES ?? 20);
const PATIENCE_SECONDS = 90;
/** The peak that `resourceUsage` gives would be this program's, which a child inherits. */
const METER = `import { readFileSync, writeSync } from "node:fs";
process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  const peakKiB = /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  writeSync(3, ((user + system) / 1e6).toFixed(1) + " s, " + (peakKiB >> 10) + " MiB");
});`;

const folder = mkdtempSync(join(tmpdir(), "rooftop-"));
const COMMANDS = {
  scan: [],
  guide: ["--json"],
  inspect: ["--json"],
  alerts: [],
  record: ["-o", join(folder, "out.m2t")],
  decode: ["--threads", "1", "--video", "-"],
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
      ...(command === "decode" && /subtitle|caption/.test(flood) ? ["--captions", join(folder, "out.vtt")] : []),
    ];
    const { status, signal, output } = spawnSync(process.execPath, args, {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      timeout: 1000 * PATIENCE_SECONDS,
      killSignal: "SIGKILL",
      maxBuffer: 2 ** 30,
      encoding: "utf8",
    });
    const cost = output[3] || signal;
    console.log(`${flood}, ${command}: exit ${status}, ${cost}. ${output[2].split("\n")[0].replaceAll(folder, "")}`);
  }
}
rmSync(folder, { recursive: true });
