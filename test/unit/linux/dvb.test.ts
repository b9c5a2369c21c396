import { describe, expect, it } from "vitest";
import { DvbBand, findTuner, NoCarrierError } from "../../../hal/linux/dvb/band.ts";
import * as dvb from "../../../hal/linux/uapi/dvb.ts";
import { NoSignalError, type Feed, type Tuning } from "../../../hal/ports/tuner.ts";
import { FakeAdapter } from "../../support/fake-dvb.ts";
import { FakeLinux, finish, now, pass, useFakeTime } from "../../support/fake-linux.ts";

useFakeTime();

const SYS_DVBS = 5;
const CHANNEL_21: Tuning = { system: "dvb-t", frequencyHz: 474e6, bandwidthHz: 8e6 };
const packetOf = (mark: number) => Uint8Array.from({ length: 188 }, (_, at) => (at === 0 ? 0x47 : mark));
const transmitter = (system: number, frequencyHz: number, mark = 1, needs = {}) => ({
  needs: { [dvb.DTV_DELIVERY_SYSTEM]: system, [dvb.DTV_FREQUENCY]: frequencyHz, ...needs },
  faint: false,
  read: () => packetOf(mark),
});

async function setUp(systems = [dvb.SYS_DVBT, dvb.SYS_DVBT2]) {
  const linux = new FakeLinux();
  const adapter = new FakeAdapter(linux, systems).plug();
  const station = transmitter(systems[0], 474e6);
  adapter.transmitters.push(station);
  const warnings: string[] = [];
  const band = await DvbBand.open({ system: linux, warn: (message) => warnings.push(message) });
  const open = (tuning: Partial<Tuning> = {}) => band.tune({ ...CHANNEL_21, ...tuning }).open();
  return { linux, adapter, station, band, warnings, open };
}

const read = (feed: Feed) => finish(feed.read());
const refusal = (feed: Feed) => read(feed).then(undefined, (error: unknown) => error);
async function readFor(feed: Feed, seconds: number) {
  for (const end = now() + seconds; now() < end;) await read(feed);
}

describe("tuning", () => {
  it.each([
    ["isdb-t", dvb.SYS_ISDBT, { [dvb.DTV_BANDWIDTH_HZ]: 6e6, [dvb.DTV_ISDBT_LAYER_ENABLED]: 7 }],
    ["atsc", dvb.SYS_ATSC, { [dvb.DTV_MODULATION]: dvb.VSB_8 }],
    ["qam-b", dvb.SYS_DVBC_ANNEX_B, { [dvb.DTV_MODULATION]: dvb.QAM_64 }],
    ["dvb-t", dvb.SYS_DVBT, { [dvb.DTV_BANDWIDTH_HZ]: 8e6, [dvb.DTV_GUARD_INTERVAL]: dvb.GUARD_INTERVAL_AUTO }],
    ["dvb-t2", dvb.SYS_DVBT2, { [dvb.DTV_STREAM_ID]: 0xffffffff }],
    ["dvb-c", dvb.SYS_DVBC_ANNEX_A, { [dvb.DTV_SYMBOL_RATE]: 6_875_000, [dvb.DTV_MODULATION]: dvb.QAM_64 }],
  ] as const)("receives %s given only its frequency", async (system, code, needs) => {
    const { adapter, open } = await setUp([code]);
    adapter.transmitters = [transmitter(code, 474e6, 9, needs)];
    const feed = open({ system, bandwidthHz: undefined });
    expect(await read(feed)).toEqual(packetOf(9));
    expect(feed.signal?.()).toMatchObject({ standard: system, locked: true });
  });

  it("uses what a channel list says of a cable multiplex, and tries nothing else", async () => {
    const { adapter, open } = await setUp([dvb.SYS_DVBC_ANNEX_A]);
    await refusal(
      open({ system: "dvb-c", frequencyHz: 306e6, parameters: { SYMBOL_RATE: "5156000", MODULATION: "QAM/128" } }),
    );
    expect(adapter.tunings.map((set) => [set.get(dvb.DTV_SYMBOL_RATE), set.get(dvb.DTV_MODULATION)])).toEqual([
      [5_156_000, dvb.QAM_128],
    ]);
  });

  it("tries DVB-T2 where DVB-T finds nothing, and goes straight to it the next time", async () => {
    const { adapter, open } = await setUp();
    adapter.transmitters = [transmitter(dvb.SYS_DVBT2, 474e6, 2)];
    expect(await read(open())).toEqual(packetOf(2));
    expect(await read(open())).toEqual(packetOf(2));
    const systems = adapter.tunings.map((set) => set.get(dvb.DTV_DELIVERY_SYSTEM));
    expect(systems).toEqual([dvb.SYS_DVBT, dvb.SYS_DVBT2, dvb.SYS_DVBT2]);
  });

  it("leaves an empty channel within a second, though the driver takes noise for a signal", async () => {
    const { open } = await setUp([dvb.SYS_DVBT]);
    const start = now();
    expect(await refusal(open({ frequencyHz: 482e6 }))).toBeInstanceOf(NoCarrierError);
    expect(now() - start).toBeLessThan(1);
  });

  it("tells a channel out of range and a faint one from a broken tuner", async () => {
    const { station, open } = await setUp();
    expect(await refusal(open({ frequencyHz: 57e6 }))).toBeInstanceOf(NoCarrierError);
    station.faint = true;
    const error = await refusal(open());
    expect(error).toBeInstanceOf(NoSignalError);
    expect(String(error)).toMatch(/too weak to lock/);
  });

  it("ends a feed when the next is opened, even while it is locking", async () => {
    const { adapter, open } = await setUp();
    adapter.transmitters.push(transmitter(dvb.SYS_DVBT, 490e6, 3));
    const first = open();
    const pending = first.read();
    await pass(0.1);
    const second = open({ frequencyHz: 490e6 });
    expect(await finish(pending)).toBeUndefined();
    first.close();
    expect(await read(second)).toEqual(packetOf(3));
  });

  it("takes the first adapter that is free and has the system", async () => {
    const { linux, adapter, open } = await setUp();
    adapter.busy = true;
    expect(String(await refusal(open()))).toMatch(/another program is using the tuner/);
    new FakeAdapter(linux, [dvb.SYS_ATSC]).plug(1);
    new FakeAdapter(linux, [dvb.SYS_DVBT]).plug(2).transmitters.push(transmitter(dvb.SYS_DVBT, 474e6, 4));
    expect(await read(open())).toEqual(packetOf(4));
  });

  it("names the systems that it has", async () => {
    const { open } = await setUp();
    expect(String(await refusal(open({ system: "atsc" })))).toMatch(/does not receive ATSC, only DVB-T, DVB-T2$/);
  });

  it("keeps the front end awake between tunings, and then lets it go", async () => {
    const { linux, open } = await setUp();
    const feed = open();
    await read(feed);
    feed.close();
    await pass(1);
    expect(linux.openPaths).toEqual(["/dev/dvb/adapter0/frontend0"]);
    await pass(10);
    expect(linux.openPaths).toEqual([]);
  });
});

describe("statistics", () => {
  it("gives decibels, and error rates over the last moments", async () => {
    const { adapter, open } = await setUp();
    const count = (errors: number, bits: number, blocks: number) => {
      adapter.statistics.set(dvb.DTV_STAT_POST_ERROR_BIT_COUNT, [dvb.FE_SCALE_COUNTER, errors]);
      adapter.statistics.set(dvb.DTV_STAT_POST_TOTAL_BIT_COUNT, [dvb.FE_SCALE_COUNTER, bits]);
      adapter.statistics.set(dvb.DTV_STAT_ERROR_BLOCK_COUNT, [dvb.FE_SCALE_COUNTER, blocks]);
    };
    adapter.statistics.set(dvb.DTV_STAT_CNR, [dvb.FE_SCALE_DECIBEL, 27_250]);
    adapter.statistics.set(dvb.DTV_STAT_SIGNAL_STRENGTH, [dvb.FE_SCALE_DECIBEL, -48_500]);
    count(9e6, 1e10, 500);
    const feed = open();
    await read(feed);
    expect(feed.signal?.()).toMatchObject({ mer: 27.25, uncorrectable: 0, tuner: { strengthDbm: -48.5 } });
    count(9e6 + 20, 1e10 + 1e6, 503);
    await readFor(feed, 0.7);
    expect(feed.signal?.()).toMatchObject({ berAfterViterbi: 2e-5, berBeforeViterbi: undefined, uncorrectable: 3 });
  });

  it("does not pass a driver's own scale off as decibels", async () => {
    const { adapter, open } = await setUp();
    adapter.statistics.set(dvb.DTV_STAT_CNR, [dvb.FE_SCALE_RELATIVE, 0x3333]);
    adapter.oldStrength = 0xcccc;
    const feed = open();
    await read(feed);
    expect(feed.signal?.()).toMatchObject({ mer: undefined, tuner: { quality: 0.2, strength: 0.8 } });
  });
});

describe("trouble", () => {
  it("reports a lost signal, and goes on when it is back", async () => {
    const { station, open } = await setUp();
    const feed = open();
    await read(feed);
    station.faint = true;
    await readFor(feed, 20);
    expect(feed.signal?.()).toMatchObject({ locked: false, lockLosses: 1 });
    station.faint = false;
    expect(await read(feed)).toEqual(packetOf(1));
  });

  it("reads on after overflows, counts them, and says so once", async () => {
    const { adapter, warnings, open } = await setUp();
    const feed = open();
    for (let round = 0; round < 2; round++) {
      adapter.overflowed = true;
      await readFor(feed, 1);
    }
    expect(await read(feed)).toEqual(packetOf(1));
    expect(feed.signal?.()?.tuner?.overflows).toBe(2);
    expect(warnings).toEqual([expect.stringMatching(/packets were lost/)]);
  });

  it("lets go of an unplugged tuner at once, and finds it again under another number", async () => {
    const { linux, adapter, open } = await setUp();
    const feed = open();
    await read(feed);
    adapter.unplug();
    const error = await refusal(feed);
    expect(error).not.toBeInstanceOf(NoSignalError);
    expect(String(error)).toMatch(/unplugged/);
    await pass(0);
    expect(linux.openPaths).toEqual([]);
    expect(String(await refusal(open()))).toMatch(/unplugged/);

    adapter.plug(1);
    linux.forbidden.add("/dev/dvb/adapter1/frontend0");
    setTimeout(() => linux.forbidden.clear(), 1500);
    expect(await read(open())).toEqual(packetOf(1));
  });

  it("finds a tuner that was unplugged and put back between two tunings", async () => {
    const { adapter, open } = await setUp();
    const feed = open();
    await read(feed);
    feed.close();
    adapter.unplug();
    adapter.plug();
    expect(await read(open())).toEqual(packetOf(1));
  });

  it("says that a tuner cannot pass a whole multiplex, whether it refuses or stays silent", async () => {
    const { adapter, station, open } = await setUp();
    adapter.wholeStream = false;
    expect(String(await refusal(open()))).toMatch(/: the tuner cannot pass a whole multiplex/);
    adapter.wholeStream = true;
    station.read = () => new Uint8Array();
    expect(String(await refusal(open()))).toMatch(/locks and gives no packets.*whole multiplex/);
  });
});

describe("finding a tuner", () => {
  it("passes over a satellite adapter, and counts in numbers", async () => {
    const system = new FakeLinux();
    expect(await findTuner(system)).toBeUndefined();
    new FakeAdapter(system, [SYS_DVBS]).plug(0);
    expect(await findTuner(system)).toBeUndefined();
    for (const number of [10, 2]) new FakeAdapter(system, [dvb.SYS_ISDBT]).plug(number);
    expect(await findTuner(system)).toBe("dvb://2");
    expect(system.openPaths).toEqual([]);
  });

  it("says why there is none", async () => {
    const system = new FakeLinux();
    const open = (adapter?: number) => finish(DvbBand.open({ system, adapter, warn: () => undefined }));
    await expect(open()).rejects.toThrow("cannot use dvb://: there is no tuner in /dev/dvb");
    new FakeAdapter(system, [SYS_DVBS]).plug();
    await expect(open(3)).rejects.toThrow("there is no /dev/dvb/adapter3");
    await expect(open()).rejects.toThrow("Fake demodulator receives no terrestrial or cable system");
    system.forbidden.add("/dev/dvb/adapter0/frontend0");
    await expect(open()).rejects.toThrow(/permission denied.*"video"/);
  });
});
