// Addresses are only parsed. The only connections are to servers that a target starts on loopback.
import { deepStrictEqual, ok } from "node:assert";
import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { WebSocket } from "ws";
import { openDesktopBoard } from "../../../boards/desktop/board.ts";
import { catalogueOf } from "../../../firmware/cli/share/catalogue.ts";
import { parseDvbAddress } from "../../../firmware/cli/support/dvb-address.ts";
import { UsageError } from "../../../firmware/cli/support/messages.ts";
import { parseRtp } from "../../../hal/network/rtp-packet.ts";
import { RtpSequencer } from "../../../hal/network/rtp-sequencer.ts";
import { listenForClients } from "../../../hal/network/share/listener.ts";
import { ShareRoutes } from "../../../hal/network/share/routes.ts";
import { parseUdpAddress } from "../../../hal/network/udp-address.ts";
import { parseRtlTcpAddress } from "../../../hal/sdr/rtl-tcp-address.ts";
import { RtlTcpSource } from "../../../hal/sdr/rtl-tcp.ts";
import { readAll } from "../../support/network.ts";
import { GREETING } from "../../support/rtl-tcp-server.ts";
import { u16, u32 } from "../../support/tlv-writer.ts";
import type { Target } from "../harness.ts";
import { assertFinite, unlessRefused } from "../oracles.ts";

const ADDRESSES: [scheme: string, rest: string, parse: (name: string) => unknown][] = [
  ["udp://", "192.0.2.1@239.0.0.1:1234?interface=192.0.2.2", parseUdpAddress],
  ["rtp://", "[ff3e::1]:5004", parseUdpAddress],
  ["rtl_tcp://", "localhost:1234/?frequency=557.142857M&rate=2.048M&gain=20&ppm=1", parseRtlTcpAddress],
  ["dvb://", "0/?frequency=474M&system=dvb-t2&bandwidth=8", parseDvbAddress],
];
const SHARE_PATHS = [
  "/",
  "/channels.m3u",
  "/guide.xml",
  "/lineup.json",
  "/device.xml",
  "/auto/v13.1",
  "/lineup.post?scan=1",
];

const rtpPacket = (sequence: number) =>
  Uint8Array.of(0x80, 33, ...u16(sequence), ...u32(0), ...u32(7), ...u16(sequence));

/** Sends the bytes, and gives all that comes back. */
async function exchange(port: number, request: Uint8Array) {
  const socket = connect(port, "127.0.0.1").end(request);
  return Buffer.concat(await socket.toArray().catch(() => [])).toString("latin1");
}

export const NETWORK_TARGETS: Record<string, Target> = {
  rtp: {
    cases: 60,
    prepare: () => (chance) => {
      const first = chance.integer(0, 0xffff);
      const packets = chance.times(400, (index) => rtpPacket(first + index));
      let last: Uint8Array;
      const sequencer = new RtpSequencer((payload) => (last = payload));
      const damaged = chance.disturb(packets.slice(0, 100), chance.mutate);
      [...damaged, ...packets.slice(100)].forEach((datagram, index) => {
        const packet = parseRtp(Buffer.from(datagram));
        if (packet) sequencer.push(packet, 5 * index);
      });
      deepStrictEqual([...(last ?? [])], u16(first + 399), "Clean packets after the damage are not delivered.");
    },
  },
  addresses: {
    cases: 200,
    prepare: () => async (chance) => {
      const [scheme, rest, parse] = chance.pick(ADDRESSES);
      assertFinite(await unlessRefused(() => parse(scheme + chance.mutateText(rest)), UsageError));
    },
  },
  "rtl-tcp": {
    cases: 20,
    prepare: () => async (chance) => {
      const sent = chance.mutate(Buffer.concat([GREETING, chance.bytes(chance.size(999))]));
      const server = createServer((socket) =>
        socket
          .on("error", () => socket.destroy())
          .resume()
          .end(sent),
      );
      await once(server.listen(0, "127.0.0.1"), "listening");
      const source = new RtlTcpSource(`rtl_tcp://127.0.0.1:${(server.address() as AddressInfo).port}`);
      const feed = source.open();
      const samples = await unlessRefused(() => readAll(feed));
      feed.close();
      server.close();
      ok((samples?.length ?? 0) % 2 === 0, "Half a sample was given.");
    },
  },
  page: {
    cases: 20,
    async prepare() {
      const board = await openDesktopBoard({
        sources: [],
        size: { width: 64, height: 36 },
        port: 0,
        stateFolder: undefined,
      });
      const { origin, port } = new URL(board.url);
      const messages = [{ type: "key", key: "up" }, { type: "speakers", channels: 6, lag: 0.1 }, { type: "drill" }];
      return async (chance) => {
        const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`, { origin });
        await once(socket, "open");
        for (const message of chance.times(20, () => chance.pick(messages))) {
          const text = chance.oneIn(3)
            ? chance.mutateText(JSON.stringify(message))
            : JSON.stringify(chance.mutateJson(message));
          socket.send(text.slice(0, 300));
        }
        const pressed = new Promise<void>((resolve) => board.remote.onKey((key) => key === "blue" && resolve()));
        socket.send(JSON.stringify({ type: "key", key: "blue" }));
        await pressed;
        const { channels, lag = 0 } = board.audio;
        socket.close();
        await once(socket, "close");
        ok(Number.isInteger(channels) && channels >= 1, `The page has ${channels} channels.`);
        ok(Math.abs(lag) <= 60, `The page lags by ${lag} s.`);
        const head = `GET /socket HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nOrigin: ${origin}\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n`;
        const upgrade = `${head}Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${"A".repeat(22)}==\r\n\r\n`;
        await exchange(
          Number(port),
          Buffer.concat([Buffer.from(chance.oneIn(2) ? upgrade : chance.mutateText(upgrade)), chance.bytes(50)]),
        );
      };
    },
  },
  share: {
    cases: 40,
    async prepare() {
      const warnings: string[] = [];
      const box = {
        multiplexes: { placeOf: String },
        guide: { programmes: () => [{ eventId: 1, start: 0, end: 60, title: "News" }], description: () => "" },
        openService: () => ({ close: () => undefined }),
      };
      const catalogue = async () =>
        catalogueOf(box, [{ id: 1, multiplex: 0, serviceId: 5, number: "13.1", name: "One" }]);
      const routes = new ShareRoutes({ token: "token", catalogue, warn: (text) => warnings.push(text) });
      const { port } = await listenForClients(routes, "127.0.0.1", 0);
      return async (chance) => {
        const [path, host] = [chance.pick(SHARE_PATHS), "localhost:80"].map((text) =>
          chance.oneIn(2) ? chance.mutateText(text) : text,
        );
        const request = Buffer.from(
          `${chance.pick(["GET", "HEAD", "POST"])} /token${path} HTTP/1.1\r\nHost: ${host}\r\n\r\n`,
        );
        const answer = await exchange(port, chance.oneIn(4) ? chance.mutate(request) : request);
        deepStrictEqual([answer.startsWith("HTTP/1.1 500"), ...warnings.splice(0)], [false]);
      };
    },
  },
};
