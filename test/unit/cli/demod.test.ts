import { execFile } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { ROOFTOP, rooftop } from "../../support/cli.ts";
import { hierarchyOf, partialHierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { seededRandom } from "../../support/random.ts";
import { startRtlTcpServer } from "../../support/rtl-tcp-server.ts";
import { scratchFolder } from "../../support/scratch.ts";

const scratch = scratchFolder();
const output = scratch("out.m2t");
const ofdm = { mode: 1, guard: "1/4" } as const;
const hierarchy = partialHierarchyOf("1 QPSK 2/3 4", "12 16QAM 3/4 0");
const samplesOf = (signal) => Buffer.concat([...signal.chunks]);
const wide = isdbSignal({
  ofdm,
  hierarchy,
  frames: 4,
  channel: { cnDb: 25, rateHz: 10e6, offsetHz: 1_500_310, encoding: "cf32" },
});
const narrow = isdbSignal({
  ofdm,
  hierarchy,
  frames: 8,
  channel: { cnDb: 15, rateHz: 2.048e6, offsetHz: -9000, clockPpm: 40, encoding: "cu8" },
});
const WIDE = ["-", "--format", "cf32", "--rate", "10M", "--offset", "1.5M"];
const NARROW = ["-", "--format", "cu8", "--rate", "2048000"];

describe("demod", () => {
  it("merges the layers of raw samples on standard input, and reports as the contract says", () => {
    const { status, stdout } = rooftop(["demod", ...WIDE, "-o", output, "--json"], samplesOf(wide));
    const report = JSON.parse(stdout);
    expect([status, wide.tally([readFileSync(output)]).lost]).toEqual([0, [0, 0]]);
    expect(report).toMatchObject({
      standard: "isdb-t",
      mode: 1,
      guard: "1/4",
      layers: [{ name: "a", segments: 1, modulation: "QPSK", rate: "2/3" }, { name: "b" }],
    });
    expect(report.frequencyOffset).toBeCloseTo(310, -1);
    expect(report.mer).toBeCloseTo(24.4, 0);
    expect(report.layers[1].constellation.length).toBeGreaterThan(200);
  });

  it("writes one layer to standard output, and its report to standard error", () => {
    const { output: packets, stderr } = rooftop(
      ["demod", ...WIDE, "-o", "-", "--layer", "A", "--threads", "1"],
      samplesOf(wide),
    );
    expect(wide.tally([packets]).lost).toEqual([0, wide.sent()[1]]);
    expect(stderr).toContain("Layer A: 1 segment, partial reception, QPSK 2/3");
  });

  it("receives the centre segment from an rtl_tcp server", async () => {
    const server = await startRtlTcpServer(samplesOf(narrow));
    await promisify(execFile)(process.execPath, [ROOFTOP, "demod", server.url, "-o", output]);
    expect(narrow.tally([readFileSync(output)])).toMatchObject({ lost: [0, narrow.sent()[1]], flagged: 0 });
  });

  const single = isdbSignal({
    ofdm,
    hierarchy: hierarchyOf("13 QPSK 1/2 0"),
    frames: 8,
    channel: { rateHz: 2.048e6, encoding: "cu8" },
  });
  it.each([
    ["no signal found", NARROW, () => seededRandom(11).bytes(4_000_000)],
    ["no signal found", NARROW, () => samplesOf(narrow).subarray(0, 20_000)],
    ["--rate", ["-", "--format", "cu8"], () => new Uint8Array(100)],
    ["--format and --rate", ["-"], () => new Uint8Array(100)],
    ["has no layer c", [...NARROW, "--layer", "c"], () => samplesOf(narrow)],
    ["only the centre segment", [...NARROW, "--layer", "b"], () => samplesOf(narrow)],
    ["only the centre segment", NARROW, () => samplesOf(single)],
    ["lies outside", [...NARROW, "--offset", "3M"], () => new Uint8Array(100)],
  ])("gives one line with %j, exit 1 and no file", (cause, args, input) => {
    const { status, stderr } = rooftop(["demod", ...args, "-o", scratch("none.m2t")], input());
    expect([status, stderr.split("\n"), existsSync(scratch("none.m2t"))]).toEqual([
      1,
      [expect.stringContaining(cause), ""],
      false,
    ]);
  });

  it("does not write over the samples of its source", () => {
    writeFileSync(scratch("kept.sigmf-data"), samplesOf(narrow));
    writeFileSync(
      scratch("kept.sigmf-meta"),
      JSON.stringify({ global: { "core:datatype": "cu8", "core:sample_rate": 2.048e6 } }),
    );
    expect(rooftop(["demod", scratch("kept.sigmf-meta"), "-o", scratch("kept.sigmf-data")]).status).toBe(2);
  });
});

it("inspects the signal as well as the packets", () => {
  const { signal, pids } = JSON.parse(rooftop(["inspect", ...NARROW, "--json"], samplesOf(narrow)).stdout);
  expect(signal).toMatchObject({ locked: true, segments: 13, receivedSegments: 1 });
  expect(signal.berBeforeViterbi).toBeLessThan(1e-3);
  expect(Math.max(...signal.impulseResponse.levelsDb)).toBe(0);
  expect(pids).toContainEqual(expect.objectContaining({ pid: 0x101, packets: narrow.sent()[0] }));
});
