// Channel lists against libdvbv5, through dvb-format-convert from Debian's dvb-tools.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { rooftop } from "../support/cli.ts";
import { scratchFolder } from "../support/scratch.ts";

const path = scratchFolder();
let count = 0;

function convert(text: string, from: string, to: string, system: string) {
  writeFileSync(path("from"), text);
  execFileSync("dvb-format-convert", ["-I", from, "-O", to, "-s", system, path("from"), path("to")], { stdio: "pipe" });
  return readFileSync(path("to"), "utf8");
}

/** Imports into an empty box, and returns a function that runs `rooftop channels` on it. */
function imported(text: string) {
  const state = ["--state", path(`state-${count++}`)];
  expect(rooftop(["channels", "import", "-", ...state], Buffer.from(text))).toMatchObject({ status: 0, stderr: "" });
  return (...args: string[]) => rooftop(["channels", ...args, ...state]).stdout;
}

describe.each([
  [
    "DVBT",
    "Süd 1:474000000:INVERSION_AUTO:BANDWIDTH_8_MHZ:FEC_2_3:FEC_1_2:QAM_64:TRANSMISSION_MODE_8K:GUARD_INTERVAL_1_4:HIERARCHY_NONE:101:102:769\n",
    { name: "Süd 1", serviceId: 769, tuning: { system: "dvb-t", frequencyHz: 474e6, bandwidthHz: 8e6 } },
  ],
  [
    "DVBC/ANNEX_A",
    "3sat:394000000:INVERSION_OFF:6900000:FEC_NONE:QAM_256:210:220:28007\n",
    { name: "3sat", serviceId: 28007, tuning: { system: "dvb-c", frequencyHz: 394e6 } },
  ],
  [
    "ATSC",
    "WNET-HD:213000000:8VSB:49:52:3\n",
    { name: "WNET-HD", serviceId: 3, tuning: { system: "atsc", frequencyHz: 213e6 } },
  ],
])("%s", (system, zap, channel) => {
  const theirs = () => convert(zap, "ZAP", "DVBV5", system);

  it.each(["DVBV5", "ZAP", "VDR"])("reads the %s that libdvbv5 writes", (format) => {
    const run = imported(convert(theirs(), "DVBV5", format, system));
    expect(JSON.parse(run("--json")).channels).toMatchObject([channel]);
  });

  it("writes dvbv5 from which libdvbv5 gets the zap line back", () => {
    expect(convert(imported(zap)("export"), "DVBV5", "ZAP", system)).toBe(convert(zap, "ZAP", "ZAP", system));
  });

  it("loses nothing of that line on a way through VDR", () => {
    const vdr = imported(theirs())("export", "--format", "vdr");
    expect(convert(imported(vdr)("export"), "DVBV5", "ZAP", system)).toBe(convert(zap, "ZAP", "ZAP", system));
  });
});

it.each([
  [
    "DVBS2",
    "ZDF HD;ZDF:11362:HC23M5O35P0S1:S19.2E:22000:6110=27:6120=deu@3:0:0:11110:1:1011:0",
    ["FREQUENCY = 11362000", "POLARIZATION = HORIZONTAL", "SYMBOL_RATE = 22000000", "MODULATION = PSK/8"],
  ],
  [
    "DVBT2",
    "BBC:474000:B8G19128M256P1S1T32:T:0:101:102:0:0:17540:9018:16515:0",
    ["STREAM_ID = 1", "= 19/128", "= 32K"],
  ],
  ["ISDBT", "ＮＨＫ総合:DTV_DELIVERY_SYSTEM=8|DTV_FREQUENCY=557142857:1024", ["[ＮＨＫ総合]", "FREQUENCY = 557142857"]],
  ["ATSC", "#EXTINF:0,[A] = B] #1\natsc://frequency=213000000:program=3", ["[［A］ = B］ #1]", "SERVICE_ID = 3"]],
])("writes %s as libdvbv5 reads it", (system, list, lines) => {
  const understood = convert(imported(list)("export"), "DVBV5", "DVBV5", system);
  for (const line of [`DELIVERY_SYSTEM = ${system}`, ...lines]) expect(understood).toContain(line);
});
