// How each command ends when it is stopped: by Ctrl-C, or by a reader that goes away.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { createStationMultiplexer } from "../../../firmware/station/station.ts";
import { parseWav, parseY4m, readPng, ROOFTOP, rooftop } from "../../support/cli.ts";
import { hierarchyOf } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { inChunks, packet } from "../../support/transport.ts";

const scratch = scratchFolder();
const station = Buffer.from(createStationMultiplexer().take(4000));
const ofdm = { mode: 1, guard: "1/4" } as const;
const channel = { rateHz: 2.048e6, encoding: "cf32" } as const;
const samples = Buffer.concat([
  ...isdbSignal({ ofdm, hierarchy: hierarchyOf("1 QPSK 2/3 0"), subChannel: 22, frames: 12, channel }).chunks,
]);
const RAW = "--format cf32 --rate 2.048M";
/** More than a pipe holds, so that writing it ends only once the command has read what came before. */
const nulls = Buffer.concat(Array(5000).fill(packet(0x1fff, 0, [])));

function start(call: string) {
  const folder = mkdtempSync(scratch("出力 50% #"));
  const child = spawn(process.execPath, [ROOFTOP, ...call.split(" ")], { cwd: folder });
  onTestFinished(() => void child.kill("SIGKILL"));
  child.stdin.on("error", () => undefined);
  return {
    child,
    ended: once(child, "exit").then(([code, signal]) => code ?? signal),
    feed: (bytes: Uint8Array) => new Promise((resolve) => child.stdin.write(bytes, resolve)),
    files: () => readdirSync(folder),
    read: (name: string) => readFileSync(join(folder, name)),
  };
}

type Read = (name: string) => Buffer;

function expectPackets(bytes: Buffer) {
  expect(new Set(inChunks(bytes, 188).map((each) => `${each[0]} ${each.length}`))).toEqual(new Set(["71 188"]));
}

const expectChannels = (read: Read) =>
  expect(JSON.parse(String(read("box/channels.json"))).channels[0]).toMatchObject({ serviceId: 1 });

const WRITERS: [call: string, check: (read: Read) => unknown][] = [
  [
    "decode - --service 3 --video v.y4m --audio a.wav --captions c.vtt",
    (read) => {
      expect(parseY4m(read("v.y4m")).frames.length).toBeGreaterThan(0);
      expect(parseWav(read("a.wav")).statedBytes).toBe(parseWav(read("a.wav")).samples.byteLength);
      expect(String(read("c.vtt"))).toMatch(/^WEBVTT\n/);
    },
  ],
  ["record - -o o.m2t", (read) => expectPackets(read("o.m2t"))],
  [
    "snapshot - --service 3 --size 64x36 -o o.png",
    async (read) => expect((await readPng(read("o.png"))).width).toBe(64),
  ],
  ["inspect - --pcap o.pcap", (read) => expect(read("o.pcap").toString("hex")).toMatch(/^d4c3b2a1.{40}$/)],
];

describe("Ctrl-C on a pipe that has fallen silent", () => {
  async function interrupt(call: string, input: Uint8Array) {
    const run = start(call);
    await run.feed(input);
    run.child.kill("SIGINT");
    return { ...run, status: await run.ended };
  }

  describe.each([
    ["during the survey", Buffer.concat([station.subarray(0, 1500 * 188), nulls])],
    ["after the survey", Buffer.concat([station, nulls])],
  ])("%s", (_, input) => {
    it.each(WRITERS)("leaves whole files: %s", async (call, check) => {
      const { status, read } = await interrupt(call, input);
      expect(status).toBe(0);
      await check(read);
    });
  });

  it("leaves whole packets: demod", async () => {
    const { status, read } = await interrupt(`demod - ${RAW} -o o.m2t`, samples);
    expect(status).toBe(0);
    expectPackets(read("o.m2t"));
  });

  it("leaves a SigMF recording of whole samples: transmit", async () => {
    const call = "transmit - --back-to-back --layer 13:64QAM:7/8:0 --lead-in 0 --rate 1M -o o.sigmf-meta";
    const { status, read } = await interrupt(call, Buffer.concat([station, nulls]));
    expect(JSON.parse(String(read("o.sigmf-meta"))).global["core:datatype"]).toBe("ci16_le");
    expect([status, read("o.sigmf-data").length > 0, read("o.sigmf-data").length % 4]).toEqual([0, true, 0]);
  });

  it("stores what was found: scan", async () => {
    const { status, read } = await interrupt("scan - --state box", Buffer.concat([station.subarray(0, 18_800), nulls]));
    expect(status).toBe(0);
    expectChannels(read);
  });

  it("stores the settings and channels: watch", async () => {
    const run = start("watch - --no-open --no-set-up --port 0 --state box");
    void run.feed(station);
    await once(run.child.stdout, "data");
    run.child.kill("SIGINT");
    expect(await run.ended).toBe(0);
    expect(JSON.parse(String(run.read("box/settings.json")))).toMatchObject({ version: 2 });
  });

  it.each(["record - -o o.m2t", "transmit - -o o.sigmf-meta", "channels import - --state box"])(
    "makes no file if nothing of use has come: %s",
    async (call) => {
      const { status, files } = await interrupt(call, nulls);
      expect([status === 0, files()]).toEqual([false, []]);
    },
  );

  it("ends although a named pipe is still open", async () => {
    execFileSync("mkfifo", [scratch("fifo")]);
    const run = start(`record ${scratch("fifo")} -o o.m2t`);
    const writer = await open(scratch("fifo"), "w");
    onTestFinished(() => writer.close());
    await writer.writeFile(station);
    // Once nearly all is written, the command is waiting for more.
    const whole = rooftop(["record", "-", "-o", "-"], station).output;
    await vi.waitFor(() => expect(run.read("o.m2t").length).toBeGreaterThan(0.98 * whole.length), 20_000);
    run.child.kill("SIGINT");
    expect(await run.ended).toBe(0);
    expectPackets(run.read("o.m2t"));
  });
});

describe("a closed pipe", () => {
  const [recording, box] = [scratch("short.m2t"), scratch("box")];
  writeFileSync(recording, station.subarray(0, 1500 * 188));
  writeFileSync(scratch("list.m3u"), `#EXTM3U\n#EXTINF:-1,One\n${recording}\n`);
  rooftop(["channels", "import", scratch("list.m3u"), "--state", box]);

  it.each([
    "--help",
    "watch station: --no-open --port 0",
    "scan station:",
    "guide station: --xmltv",
    `channels --state ${box}`,
    `channels export --state ${box} --format m3u`,
    "decode station: --audio -",
    `snapshot ${recording} --service 3 --size 64x36 -o -`,
    "demod station:air -o -",
    "record station: -o -",
    "transmit station: -o -",
    `inspect ${recording}`,
  ])("on standard output ends quietly: %s", async (call) => {
    const { child, ended } = start(call);
    child.stdout.destroy();
    expect([(await child.stderr.toArray()).join(""), await ended]).toEqual(["", 0]);
  });

  it("on standard error does not cut a file short", async () => {
    const { child, ended, read } = start("transmit station: --duration 0.3 --lead-in 0 --rate 1M -o o.ci16");
    child.stderr.destroy();
    const [report] = await child.stdout.toArray();
    const seconds = Number(/in ([\d.]+) s/.exec(String(report))?.[1]);
    expect([await ended, read("o.ci16").length / 4e6]).toEqual([0, expect.closeTo(seconds, 1)]);
  });

  it.each([
    ["scan missing.m2t", 1],
    ["scan --wrong", 2],
  ])("on both leaves the exit code of a failure: %s", async (call, code) => {
    const { child, ended } = start(call);
    child.stdout.destroy();
    child.stderr.destroy();
    expect(await ended).toBe(code);
  });
});
