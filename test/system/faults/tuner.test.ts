// Each kind of tuner goes away under the whole box, and comes back. They run in real time, side by side.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { DemodulatedSource } from "../../../firmware/runtime/radio/demodulated-source.ts";
import { FolderRecordings } from "../../../hal/file/recordings.ts";
import { DvbBand } from "../../../hal/linux/dvb/band.ts";
import * as dvb from "../../../hal/linux/uapi/dvb.ts";
import { openHttpSource } from "../../../hal/network/http.ts";
import { UdpSource } from "../../../hal/network/udp.ts";
import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import { RtlTcpSource } from "../../../hal/sdr/rtl-tcp.ts";
import { SystemClock } from "../../../hal/system/clock.ts";
import { rooftop } from "../../support/cli.ts";
import { FakeAdapter } from "../../support/fake-dvb.ts";
import { FakeLinux } from "../../support/fake-linux.ts";
import { freeUdpPort } from "../../support/network.ts";
import { serveRtlTcp } from "../../support/rtl-tcp-server.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startTestBox } from "../../support/test-box.ts";
import { TINY_CHANNEL, tinyBroadcast, tuneToTinyBroadcast } from "../../support/tiny-broadcast.ts";
import { inChunks, memorySource } from "../../support/transport.ts";

const scratch = scratchFolder();
const PATIENCE = { timeout: 90_000, interval: 100 };
const quiet = () => undefined;

interface Tuner {
  source: Source;
  unplug(): unknown;
  plug(): unknown;
}

/** Sends the broadcast until what it returns is called. */
function broadcast(send: (packets: Uint8Array) => void) {
  const next = tuneToTinyBroadcast();
  const timer = setInterval(() => send(next()), 20);
  return () => clearInterval(timer);
}

async function dvbTuner(): Promise<Tuner> {
  const linux = new FakeLinux();
  const adapter = new FakeAdapter(linux, [dvb.SYS_DVBT]).plug();
  let next = tuneToTinyBroadcast();
  adapter.transmitters.push({ needs: {}, read: (most) => next().subarray(0, most) });
  const band = await DvbBand.open({ system: linux, warn: quiet });
  const plug = () => {
    next = tuneToTinyBroadcast();
    adapter.plug(1);
  };
  return { source: band.tune({ system: "dvb-t", frequencyHz: 506e6 }), unplug: () => adapter.unplug(), plug };
}

async function rtlTcpTuner(): Promise<Tuner> {
  const rateHz = 1_024_000;
  writeFileSync(scratch("tiny.m2t"), tinyBroadcast(15));
  rooftop(["transmit", scratch("tiny.m2t"), "--sub-channel", "22", "--rate", `${rateHz}`, "-o", scratch("air.cu8")]);
  const serve = (port = 0) => serveRtlTcp(readFileSync(scratch("air.cu8")), { bytesPerSecond: 2 * rateHz, port });
  let server = await serve();
  const radio = new RtlTcpSource(`${server.url}/?rate=${rateHz}`);
  return {
    source: new DemodulatedSource(radio, radio.samples, { threading: "apart" }),
    unplug: () => server.stop(),
    plug: async () => (server = await serve(Number(server.url.split(":").at(-1)))),
  };
}

async function httpTuner(): Promise<Tuner> {
  const server = createServer((_, response) =>
    response.on(
      "close",
      broadcast((packets) => response.write(packets)),
    ),
  );
  const listen = (port: number) => once(server.listen(port, "127.0.0.1"), "listening");
  await listen(0);
  const { port } = server.address() as AddressInfo;
  return {
    source: await openHttpSource(`http://127.0.0.1:${port}/`, quiet, { retryMs: 300 }),
    unplug: () => server.close().closeAllConnections(),
    plug: () => listen(port),
  };
}

async function udpTuner(): Promise<Tuner> {
  const port = await freeUdpPort();
  const socket = createSocket("udp4");
  onTestFinished(() => void socket.close());
  const start = () =>
    broadcast((packets) => inChunks(packets, 7 * 188).forEach((part) => socket.send(part, port, "127.0.0.1")));
  let stop = start();
  return {
    source: new UdpSource(`udp://127.0.0.1:${port}?timeout=1000000`, quiet),
    unplug: () => stop(),
    plug: () => (stop = start()),
  };
}

async function loseAndRegain(name: string, tuner: Tuner) {
  const [clock, folder] = [new SystemClock(), mkdtempSync(scratch("disk-"))];
  const surveyed = [memorySource(tinyBroadcast(2))];
  const opened = vi.fn(() => tuner.source.open());
  const sources = [{ name, repeatable: false, open: opened }];
  const recordings = new FolderRecordings(folder);
  const tv = await startTestBox({ clock: clock as never, sources, surveyed, channel: TINY_CHANNEL, recordings });
  const until = (what: string, isSo: () => boolean) =>
    vi.waitFor(() => expect(isSo(), `${name}: ${what}`).toBe(true), PATIENCE);
  const plays = (since: number) => until("plays", () => tv.pictures(since).length > 5 && tv.sounds(since).length > 40);
  const recorded = () => tv.box["library"].recordings.map((one) => statSync(join(folder, `${one.name}.m2t`)).size);

  await plays(0);
  tv.press("record");
  await plays(clock.now());
  await tuner.unplug();
  await until("tries in vain", () => opened.mock.calls.length > 1 && tv.box.status.state === "no-signal");
  const [before] = recorded();
  await tuner.plug();
  await plays(clock.now());
  await until("goes on with the same recording", () => recorded().length === 1 && recorded()[0] > before + 10_000);
  await tv.box.stop();
  await tuner.unplug();
}

it("television and its recording come back with a dvb://, rtl_tcp://, http:// or udp:// tuner", async () => {
  const tuners = {
    rtl_tcp: await rtlTcpTuner(),
    dvb: await dvbTuner(),
    http: await httpTuner(),
    udp: await udpTuner(),
  };
  await Promise.all(Object.entries(tuners).map(([name, tuner]) => loseAndRegain(name, tuner)));
});

it("a recording that the box loops comes back with its disk or server, and each loss is told once", async () => {
  const file = memorySource(tinyBroadcast(2));
  let gone = false;
  const open = () =>
    gone ? { ...file.open(), read: () => Promise.reject(new SourceError("it has gone")) } : file.open();
  const tv = await startTestBox({ sources: [{ ...file, open }], channel: TINY_CHANNEL, loop: true });
  for (const round of [1, 2]) {
    gone = true;
    await tv.run(10);
    expect([tv.box.status.state, tv.warnings.length]).toEqual(["no-signal", round]);
    gone = false;
    await tv.run(5);
    expect(tv.pictures(tv.clock.now() - 1).length).toBeGreaterThan(0);
  }
});
