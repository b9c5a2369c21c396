// The commands, run in this process on an adapter that receives the test station.
import { readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { bandPlan } from "../../../app/scan/band-plans.ts";
import { scanStops } from "../../../app/scan/scanner.ts";
import { demod } from "../../../firmware/cli/demod.ts";
import { inspect } from "../../../firmware/cli/inspect.ts";
import { scan } from "../../../firmware/cli/scan.ts";
import { openBoxTuner } from "../../../firmware/cli/support/box-tuner.ts";
import { parseDvbAddress } from "../../../firmware/cli/support/dvb-address.ts";
import { findSource } from "../../../firmware/cli/support/find-source.ts";
import { TEST_STATION } from "../../../firmware/station/station.ts";
import { linux } from "../../../hal/linux/linux.ts";
import * as dvb from "../../../hal/linux/uapi/dvb.ts";
import { FakeAdapter } from "../../support/fake-dvb.ts";
import { FakeLinux, pass, useFakeTime } from "../../support/fake-linux.ts";
import { scratchFolder } from "../../support/scratch.ts";

vi.mock("../../../hal/linux/linux.ts", async () => {
  const { FakeLinux } = await import("../../support/fake-linux.ts");
  return { linux: new FakeLinux() };
});
useFakeTime();

const scratch = scratchFolder();
const STATION_BYTES = 12e6;
const chunks: Uint8Array[] = [];
for (let feed = TEST_STATION.open(), total = 0; total < STATION_BYTES; total += chunks.at(-1).length) {
  chunks.push((await feed.read()).slice());
}
const broadcast = Buffer.concat(chunks);

let adapter: FakeAdapter;
let onEnd: (() => void) | undefined;
let [output, messages] = ["", ""];

beforeEach(() => {
  if (!(linux instanceof FakeLinux)) throw new Error("the real devices must not be reached");
  adapter = new FakeAdapter(linux, [dvb.SYS_DVBT, dvb.SYS_DVBT2, dvb.SYS_DVBC_ANNEX_A]).plug();
  let position = 0;
  onEnd = undefined;
  adapter.transmitters.push({
    needs: { [dvb.DTV_DELIVERY_SYSTEM]: dvb.SYS_DVBT2, [dvb.DTV_FREQUENCY]: 506e6 },
    read: (most) => {
      if (position >= broadcast.length) onEnd?.();
      return broadcast.subarray(position, (position += most));
    },
  });
  adapter.statistics.set(dvb.DTV_STAT_CNR, [dvb.FE_SCALE_DECIBEL, 24_500]);
  adapter.statistics.set(dvb.DTV_STAT_SIGNAL_STRENGTH, [dvb.FE_SCALE_DECIBEL, -52_000]);
  [output, messages] = ["", ""];
  vi.spyOn(console, "log").mockImplementation((text) => (output += `${text}\n`));
  vi.spyOn(process.stderr, "write").mockImplementation((text) => Boolean((messages += text)));
});
afterEach(() => vi.restoreAllMocks());

async function run<T>(work: Promise<T>) {
  let settled = false;
  const outcome = work.finally(() => (settled = true));
  outcome.catch(() => undefined);
  while (!settled) await pass(0.05);
  return outcome;
}

describe("scan", () => {
  it("goes through a band, and lists and stores what it finds with its signal", async () => {
    await run(scan(["dvb://"], { band: "europe", json: true, state: scratch("state") }));
    expect(JSON.parse(output).services.length).toBeGreaterThan(2);
    expect(messages).toMatch(/^.*channel 25 \(506.000 MHz\): \d services, DVB-T2, C\/N 24.5 dB, strength -52.0 dBm\n$/);
    expect(new Set(adapter.tunings.map((set) => set.get(dvb.DTV_FREQUENCY))).size).toBe(bandPlan("europe").length);
    expect(readFileSync(scratch("state/channels.json"), "utf8")).toContain("506000000");
  });

  it("reads one frequency", async () => {
    await run(scan(["dvb://0/?frequency=506M"], { json: true }));
    expect(JSON.parse(output).services.length).toBeGreaterThan(2);
    expect(messages).toContain("DVB-T2, C/N 24.5 dB");
  });

  it("reads two frequencies in turn with one tuner", async () => {
    const [{ needs, read }] = adapter.transmitters;
    adapter.transmitters.push({ needs: { ...needs, [dvb.DTV_FREQUENCY]: 514e6 }, read });
    await run(scan(["dvb://?frequency=506M", "dvb://?frequency=514M"], {}));
    expect(messages.match(/5\d\dM: DVB-T2/g)).toEqual(["506M: DVB-T2", "514M: DVB-T2"]);
  });

  it("names what is wrong", async () => {
    await expect(run(scan(["dvb://"], { band: "japan" }))).rejects.toThrow(
      /not receive ISDB-T, only DVB-T, DVB-T2, DVB-C/,
    );
    await expect(run(scan(["dvb://"], {}))).rejects.toThrow(/needs a frequency.*--band/);
    await expect(run(scan(["dvb://?frequency=474M"], {}))).rejects.toThrow("no signal found in dvb://?frequency=474M");
  });
});

function interruptAtEnd() {
  const before = process.listeners("SIGINT");
  onEnd = () => process.listeners("SIGINT").find((listener) => !before.includes(listener))?.("SIGINT");
}

it("demod saves the whole multiplex until Ctrl-C", async () => {
  interruptAtEnd();
  await run(demod("dvb://?frequency=506M", { output: scratch("all.m2t"), json: true }));
  expect(readFileSync(scratch("all.m2t")).equals(broadcast)).toBe(true);
  expect(JSON.parse(output)).toMatchObject({ standard: "dvb-t2", mer: 24.5, packets: broadcast.length / 188 });
});

it("inspect shows the tuner's signal", async () => {
  interruptAtEnd();
  await run(inspect("dvb:///?frequency=506M&system=dvb-t2", {}));
  expect(output).toContain("DVB-T2: 506.000 MHz, Fake demodulator\nTuning: locked, C/N 24.5 dB, strength -52.0 dBm");
});

describe("the box's band", () => {
  const systemsScanned = async (name: string) => {
    const { band } = await run(openBoxTuner([name], {}));
    const stops = scanStops({ sources: [], systems: band.systems }, "DE");
    return [...new Set(stops.map(({ multiplex }) => multiplex.system))];
  };

  it("is terrestrial unless the address asks for cable", async () => {
    expect(await systemsScanned("dvb://0")).toEqual(["dvb-t"]);
    expect(await systemsScanned("dvb://0/?system=dvb-t2")).toEqual(["dvb-t"]);
    expect(await systemsScanned("dvb://0/?system=dvb-c")).toEqual(["dvb-c"]);
  });

  it.each([
    ["europe-cable", "D114", 114e6],
    ["europe-cable", "D346", 346e6],
    ["europe-cable", "D858", 858e6],
    ["north-america-cable", "95", 93e6],
    ["north-america-cable", "14", 123e6],
    ["north-america-cable", "23", 219e6],
    ["north-america-cable", "100", 651e6],
    ["north-america-cable", "158", 999e6],
  ] as const)("%s has channel %s at %d Hz", (name, label, frequencyHz) => {
    expect(bandPlan(name).find((channel) => channel.label === label)?.tuning.frequencyHz).toBe(frequencyHz);
  });
});

describe("addresses", () => {
  it("are read in any letter case and the usual spellings", () => {
    expect(parseDvbAddress("DVB://adapter1?Frequency=346MHz&system=DVBC&modulation=256QAM&symbol-rate=6900k")).toEqual({
      adapter: 1,
      frequencyHz: 346e6,
      system: "dvb-c",
      parameters: { MODULATION: "QAM/256", SYMBOL_RATE: "6900000" },
    });
  });

  it("imply their system", async () => {
    const source = await findSource("dvb://?frequency=506M&plp=0", {});
    await run(source.open().read());
    expect(adapter.tunings.map((set) => [set.get(dvb.DTV_DELIVERY_SYSTEM), set.get(dvb.DTV_STREAM_ID)])).toEqual([
      [dvb.SYS_DVBT2, 0],
    ]);
  });

  it.each([
    ["dvb://tuner", /the form is dvb:\/\/\[ADAPTER\]/],
    ["dvb://?frequency=474", /frequency must be from 40M to 1100M, such as 474M, not "474"/],
    ["dvb://?freq=474M", /there is no setting "freq", only frequency, /],
    ["dvb://?system=dvb-s2", /system must be one of isdb-t, atsc, /],
    ["dvb://?plp=1.5", /plp must be a whole number/],
  ])("%s is refused with its cause", (name, cause) => {
    expect(() => parseDvbAddress(name)).toThrow(cause);
  });
});
