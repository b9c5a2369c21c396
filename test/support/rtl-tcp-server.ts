import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

/** "RTL0", then tuner type 5 (an R820T) and its 29 gains. */
export const GREETING = Buffer.from("52544c30" + "00000005" + "0000001d", "hex");
const COMMAND_BYTES = 5;

export interface RtlTcpServerOptions {
  greeting?: Uint8Array;
  /** The size of each write, the greeting's included. */
  chunkBytes?: number;
  /** Without it the bytes go as fast as they can, and a client that is slower drops some. */
  bytesPerSecond?: number;
  /** What to do after the last byte. */
  ending?: "close" | "stay";
  /** By default, any that is free. */
  port?: number;
}

/** An rtl_tcp server on loopback. Each client gets `samples` from their start. */
export async function serveRtlTcp(samples: Uint8Array, options: RtlTcpServerOptions = {}) {
  const { greeting = GREETING, chunkBytes = 65536, bytesPerSecond, ending = "close" } = options;
  const stream = Buffer.concat([greeting, samples]);
  const commands: { code: number; value: number }[] = [];
  const clients = new Set<Socket>();

  async function serve(socket: Socket) {
    const started = performance.now();
    for (let at = 0; at < stream.length && !socket.destroyed; at += chunkBytes) {
      if (bytesPerSecond) await sleep(Math.max(0, started + (1000 * at) / bytesPerSecond - performance.now()));
      await new Promise((resolve) => socket.write(stream.subarray(at, at + chunkBytes), resolve));
    }
    if (ending === "close") socket.end();
  }

  const server = createServer({ noDelay: true }, (socket) => {
    let pending = Buffer.alloc(0);
    clients.add(socket);
    socket.on("error", () => socket.destroy());
    socket.on("data", (bytes: Buffer) => {
      pending = Buffer.concat([pending, bytes]);
      for (; pending.length >= COMMAND_BYTES; pending = pending.subarray(COMMAND_BYTES)) {
        commands.push({ code: pending[0], value: pending.readInt32BE(1) });
      }
    });
    void serve(socket);
  });
  const firstClientLeft = new Promise((resolve) => server.once("connection", (socket) => socket.on("close", resolve)));
  await once(server.listen(options.port ?? 0, "127.0.0.1"), "listening");

  /** Resets every connection, as the real server does when it stops. */
  async function stop() {
    for (const socket of clients) {
      if (socket.writable) socket.resetAndDestroy();
      else socket.destroy();
    }
    await new Promise((resolve) => server.close(resolve));
  }
  return { url: `rtl_tcp://127.0.0.1:${(server.address() as AddressInfo).port}`, commands, firstClientLeft, stop };
}

/** The same, for the length of the test. */
export async function startRtlTcpServer(samples: Uint8Array, options: RtlTcpServerOptions = {}) {
  const server = await serveRtlTcp(samples, options);
  onTestFinished(server.stop);
  return server;
}
