import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openBand } from "../../../firmware/cli/support/band.ts";
import { openBoxTuner } from "../../../firmware/cli/support/box-tuner.ts";
import { STATION_NAME } from "../../../firmware/cli/support/sources.ts";
import { gather } from "../../../firmware/runtime/information/gather.ts";
import { EmptyChannelError } from "../../../firmware/runtime/radio/squelch.ts";
import { NoSignalError } from "../../../hal/ports/tuner.ts";
import { RtlTcpTuner } from "../../../hal/sdr/rtl-tcp-tuner.ts";
import { ROOFTOP, rooftop } from "../../support/cli.ts";
import { startRadioMock, stationSamples } from "../../support/radio-mock.ts";
import { scratchFolder } from "../../support/scratch.ts";

const path = scratchFolder();
/** The centre of a UHF channel in Japan. */
const hertz = (channel: number) => 473_142_857 + 6e6 * (channel - 13);
const tuning = (channel: number) => ({ system: "isdb-t", frequencyHz: hertz(channel) }) as const;
/** QPSK 1/2 starts to lose packets at 2.7 dB. */
const STATIONS = new Map([
  [hertz(14), stationSamples({ serviceId: 1, name: "Strong", cnDb: 25 })],
  [hertz(16), stationSamples({ serviceId: 2, name: "Weak", cnDb: 3 })],
]);

async function startRadio(options = {}) {
  const radio = await startRadioMock(STATIONS, options);
  onTestFinished(radio.stop);
  return radio;
}

async function startBand(options = {}, query = "") {
  const radio = await startRadio(options);
  const band = await openBand(radio.url + query, {}, { threading: "apart" });
  onTestFinished(band.close);
  const names = async (channel: number) =>
    (await gather(band.tune(tuning(channel)), "services", {})).services.map(({ name }) => name);
  return { radio, band, names };
}

/** The mock shares this thread, so the command must not block it. */
function start(...args: string[]) {
  let child;
  const result = new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    child = execFile(process.execPath, [ROOFTOP, ...args], (_, stdout, stderr) =>
      resolve({ status: child.exitCode, stdout, stderr }),
    );
  });
  return { child, result };
}

describe("the band of a software radio", () => {
  it("receives a strong and a weak station, with nothing between, on one connection", async () => {
    const { radio, names } = await startBand();
    await expect(names(13)).rejects.toThrow(EmptyChannelError);
    expect(await names(14)).toEqual(["Strong"]);
    await expect(names(15)).rejects.toThrow(EmptyChannelError);
    expect(await names(16)).toEqual(["Weak"]);
    expect(radio.tunedHz).toEqual([13, 14, 15, 16].map(hertz));
    expect(radio.clients).toHaveLength(1);
  });

  it("waits for a slow link as long as it is told to", async () => {
    const { names } = await startBand({ tuningMs: 500 }, "/?settle=700ms");
    expect(await names(16)).toEqual(["Weak"]);
    await expect(names(17)).rejects.toThrow(EmptyChannelError);
  });

  it("ends a feed when the next is opened, and is not upset when that one is closed late", async () => {
    const { band, names } = await startBand();
    const first = band.tune(tuning(14)).open();
    const waiting = first.read();
    const second = names(16);
    expect(await waiting).toBeUndefined();
    first.close();
    expect(await second).toEqual(["Weak"]);
  });

  it("does not take a lost server for an empty channel, and connects again", async () => {
    const { radio, names } = await startBand();
    const lost = names(13).catch((error) => error);
    radio.hangUp();
    expect(await lost).not.toBeInstanceOf(NoSignalError);
    expect((await lost).message).toMatch(/hung up/);
    expect(await names(14)).toEqual(["Strong"]);
  });

  it("refuses a system that it cannot receive", async () => {
    const { band } = await startBand();
    await expect(band.tune({ system: "atsc", frequencyHz: 57e6 }).open().read()).rejects.toThrow(/ATSC is not/);
  });

  it("leaves the server to other clients when it is idle", async () => {
    const radio = await startRadio();
    await new RtlTcpTuner(radio.url, {}, 10).check();
    await vi.waitFor(() => expect(radio.clients[0].destroyed).toBe(true), 10_000);
  });
});

describe("scan --band", () => {
  const stored = (state: string) => JSON.parse(readFileSync(path(`${state}/channels.json`), "utf8")).channels;
  const scan = (url: string, state: string) => start("scan", url, "--band", "japan", "--json", "--state", path(state));

  it("lists and stores the stations of a whole band", async () => {
    const radio = await startRadio();
    const { status, stdout, stderr } = await scan(radio.url, "whole").result;
    expect(status).toBe(0);
    expect(radio.tunedHz).toEqual(Array.from({ length: 40 }, (_, index) => hertz(13 + index)));
    expect(stderr).toMatch(/^.*channel 14 \(479.143 MHz\): 1 service, MER 2\d.*\n.*channel 16 .*\n$/);
    expect(JSON.parse(stdout).services).toMatchObject([
      { number: "1", name: "Strong", source: `${radio.url}/?frequency=${hertz(14)}` },
      { number: "2", name: "Weak" },
    ]);
    expect(stored("whole").map(({ name, tuning, source }) => [name, tuning.frequencyHz, source])).toEqual([
      ["Strong", hertz(14), undefined],
      ["Weak", hertz(16), undefined],
    ]);
  });

  it.each([
    ["Ctrl-C", 0, ({ child }) => child.kill("SIGINT")],
    ["a lost server", 1, ({ radio }) => radio.stop()],
  ])("keeps what it found before %s", async (state, expected, interrupt) => {
    const radio = await startRadio();
    const { child, result } = scan(radio.url, state);
    await vi.waitFor(() => expect(radio.tunedHz).toContain(hertz(15)), 30_000);
    await interrupt({ child, radio });
    const { status, stdout } = await result;
    expect([status, JSON.parse(stdout).services[0].name, stored(state)[0].name]).toEqual([
      expected,
      "Strong",
      "Strong",
    ]);
    expect(radio.tunedHz.length).toBeLessThan(40);
  });

  it("gives one line for what it cannot do", async () => {
    const { url, stop } = await startRadio();
    await stop();
    const cases = [
      [["scan", url, "--band", "japan"], 1, /refused/],
      [["scan", url, "--band", "europe"], 1, /DVB-T is not received/],
      [["scan", url, "--band", "mars"], 2, /japan, latin-america/],
      [["scan", `${url}/?frequency=557M`, "--band", "japan"], 2, /no frequency/],
      [["scan", "station:", "--band", "japan"], 2, /needs one source/],
      [["scan", url, "--band", "japan", "--offset", "1k"], 2, /--offset needs a frequency/],
      [["watch", url, "--no-open"], 1, /refused/],
      [["watch", url, `${url}/?gain=1`, "--no-open"], 2, /one radio/],
    ] as const;
    for (const [args, status, message] of cases) {
      const result = rooftop([...args]);
      expect([result.status, result.stderr.trim().split("\n")]).toEqual([status, [expect.stringMatching(message)]]);
    }
  });
});

describe("the tuner of watch", () => {
  it("has a radio with no frequency as its band, beside its other sources", async () => {
    const radio = await startRadio();
    const tuner = await openBoxTuner([radio.url, STATION_NAME], {}, { stationTime: () => 2e9 });
    onTestFinished(tuner.band.close);
    expect(tuner).toMatchObject({ addresses: [STATION_NAME], band: { systems: ["isdb-t"] } });
    expect((await gather(tuner.sources[0], "services", {})).information.time).toBe(2e9);
  });
});
