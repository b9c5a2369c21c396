import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseY4m, readPng, rooftop } from "../support/cli.ts";
import { sharedPath } from "../support/corpus.ts";
import { ffmpeg } from "../support/ffmpeg.ts";
import { psnrDb } from "../support/measure.ts";
import { seededRandom } from "../support/random.ts";
import { scratchFolder } from "../support/scratch.ts";

const scratch = scratchFolder();
const recording = (name: string) => sharedPath(`iq/${name}.sigmf-meta`);

function demod(name: string, ...options: string[]) {
  const { status, stdout } = rooftop(["demod", recording(name), "-o", scratch("out.m2t"), "--json", ...options]);
  expect(status).toBe(0);
  return { packets: readFileSync(scratch("out.m2t")), report: JSON.parse(stdout) };
}

/** Which packets of the source these are. They must be one unbroken run, which may go round the end of a loop. */
function runWithin(source: Buffer, packets: Buffer) {
  const first = Buffer.concat([source, source]).indexOf(packets) / 188;
  expect(packets.length > 0 && Number.isInteger(first) && first >= 0).toBe(true);
  return { first, last: first + packets.length / 188 - 1, share: packets.length / source.length };
}

describe("recordings from gr-isdbt's transmitter", () => {
  it.each([
    ["isdbt-mode3", "a", 71, 464],
    ["isdbt-mode3", "b", 3797, 20226],
    ["isdbt-mode1", "a", 57, 297],
    ["isdbt-mode1", "b", 109, 1218],
    ["isdbt-mode1", "c", 828, 3465],
  ])("gives %s layer %s byte for byte, and all that gr-isdbt's receiver does", (name, layer, first, last) => {
    const run = runWithin(
      readFileSync(sharedPath(`iq/${name}.layer-${layer}.m2t`)),
      demod(name, "--layer", layer).packets,
    );
    expect(run.first).toBeLessThanOrEqual(first);
    expect(run.last).toBeGreaterThanOrEqual(last);
  });

  it("reports the signal as it was made, and merges its layers evenly", () => {
    const { packets, report } = demod("isdbt-mode3");
    expect(report).toMatchObject({
      standard: "isdb-t",
      mode: 3,
      guard: "1/8",
      frequencyOffset: 0,
      layers: [
        { name: "a", segments: 1, modulation: "QPSK", rate: "2/3", interleaving: 4, uncorrectable: 0 },
        { name: "b", segments: 12, modulation: "64QAM", rate: "3/4", interleaving: 2, uncorrectable: 0 },
      ],
    });
    // Noise at 30 dB, less the pilots' share of the power and the rounding to eight bits.
    expect(Math.abs(report.mer - 29.2)).toBeLessThan(0.6);
    expect(packets.length / 188).toBe(report.layers[0].packets + report.layers[1].packets);
  });

  // The noise and the echo are made here, so that neither our transmitter nor our channel simulator is a judge.
  it.each([
    ["a", 6.1, 0, 0],
    ["b", 19.6, 0, 0],
    ["b", 27, 100, -3],
    ["b", 27, -60, -6],
  ])("gives layer %s whole at %f dB, with an echo at %i µs of %i dB", (layer, cnDb, delayUs, levelDb) => {
    const rateHz = 512e6 / 63;
    const direct = new Int8Array(readFileSync(sharedPath("iq/isdbt-mode3.sigmf-data")));
    const [lag, gain] = [2 * Math.round((delayUs * rateHz) / 1e6), delayUs === 0 ? 0 : 10 ** (levelDb / 20)];
    const signalPower = 30 ** 2 * (1 + gain ** 2);
    const sigma = Math.sqrt((signalPower * (10 ** (-cnDb / 10) - 1e-3) * (rateHz / 5.572e6)) / 2);
    const { fraction } = seededRandom(13);
    const gaussian = () => Math.sqrt(-2 * Math.log(1 - fraction())) * Math.cos(2 * Math.PI * fraction());
    const noisy = new Int16Array(direct.length).map((_, at) =>
      Math.round(32 * (direct[at] + gain * (direct[at - lag] ?? 0) + sigma * gaussian())),
    );

    const args = ["demod", "-", "--format", "ci16", "--rate", String(rateHz), "--layer", layer, "-o", "-"];
    const { output } = rooftop(args, new Uint8Array(noisy.buffer));
    expect(runWithin(readFileSync(sharedPath(`iq/isdbt-mode3.layer-${layer}.m2t`)), output).share).toBeGreaterThan(
      0.74,
    );
  });

  it("decodes and shows the picture that went in", async () => {
    const ours = parseY4m(rooftop(["decode", recording("isdbt-mode3"), "--video", "-"]).output).frames;
    const source = sharedPath("iq/isdbt-mode3.layer-b.m2t");
    const theirs = parseY4m(ffmpeg(["-i", source], "-map 0:v -vsync 0 -f yuv4mpegpipe -")).frames;
    expect(ours.length).toBeGreaterThan(25);
    expect(Math.max(...theirs.map((frame) => psnrDb(ours[10], frame)))).toBeGreaterThan(60);

    rooftop(["snapshot", recording("isdbt-mode3"), "--no-osd", "--size", "160x90", "-o", scratch("shot.png")]);
    const last = ffmpeg(
      ["-i", source],
      "-map 0:v -ss 1.6 -frames:v 1 -vf scale=160:90:in_color_matrix=bt709 -pix_fmt rgba -f rawvideo -",
    );
    expect(psnrDb((await readPng(scratch("shot.png"))).data, last)).toBeGreaterThan(20);
  });
});

describe("recordings from a second transmitter", () => {
  it.each([
    ["isdbt-dqpsk", "--layer=a", "iq/isdbt-dqpsk.layer-a.m2t", 0.75],
    ["isdbt-dqpsk", "--layer=b", "iq/isdbt-dqpsk.layer-b.m2t", 0.95],
    ["isdbt-dqpsk", "--layer=c", "iq/isdbt-dqpsk.layer-c.m2t", 0.5],
    ["isdb-tmm", "--offset=-6000000", "iq/isdb-tmm.third-single.m2t", 0.8],
    ["isdb-tmm", "--offset=-1285714", "iq/isdb-tmm.lower-13.m2t", 0.95],
  ])("gives %s with %s byte for byte", (name, option, source, leastShare) => {
    expect(runWithin(readFileSync(sharedPath(source)), demod(name, option).packets).share).toBeGreaterThan(leastShare);
  });

  it("gives the centre segment from 1 MS/s", () => {
    const { packets, report } = demod("isdbt-warning");
    const source = readFileSync(sharedPath("corpus/isdb-uy-oneseg.m2t")).subarray(0, 1024 * 188);
    expect(runWithin(source, packets).share).toBeGreaterThan(0.875);
    expect(report).toMatchObject({ segments: 13, receivedSegments: 1, partialReception: true });
  });

  it("finds every one-segment signal of the connected transmission, each on its sub-channel", () => {
    const found = [0, 1, 2, 3, 4, 5, 6].map(
      (index) => demod("isdb-tmm", "--offset", String(((index - 16) * 6e6) / 14)).report,
    );
    // They are on 1, 4 … 19, and the pilots tell only the group of three.
    expect(found.map(({ subchannel, uncorrectable }) => [subchannel, uncorrectable])).toEqual(
      [0, 3, 6, 9, 12, 15, 18].map((middle) => [middle, 0]),
    );
  });
});

it.each(["atsc-8vsb", "isdb-tmm"])("finds no ISDB signal in the middle of %s", (name) => {
  const { status, stderr } = rooftop(["demod", recording(name), "--standard", "isdb", "-o", scratch("none.m2t")]);
  expect([status, stderr.split("\n")]).toEqual([1, [expect.stringContaining("no signal found"), ""]]);
});
