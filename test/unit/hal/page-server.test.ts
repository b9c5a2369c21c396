import { once } from "node:events";
import { get } from "node:http";
import { afterAll, describe, expect, it, vi } from "vitest";
import { WebSocket } from "ws";
import { openDesktopBoard } from "../../../boards/desktop/board.ts";

const size = { width: 1280, height: 720 };
const board = await openDesktopBoard({ sources: [], size, port: 0, stateFolder: undefined });
const { origin, port } = new URL(board.url);
afterAll(() => board.close());

async function statusOf(path: string, headers = {}) {
  const [response] = await once(get({ host: "127.0.0.1", port, path, headers }), "response");
  response.resume();
  return response.statusCode;
}

async function connect(options: object = { origin }) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`, options);
  const messages = [];
  socket.on("message", (data, binary) => binary || messages.push(JSON.parse(data.toString()).type));
  await once(socket, "open");
  return { socket, messages };
}

describe("the desktop board's server", () => {
  it("listens on loopback, and serves its own files alone", async () => {
    expect(board.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await statusOf("/")).toBe(200);
    expect(await statusOf("/main.js", { host: `localhost:${port}` })).toBe(200);
    expect(await statusOf("/../app.js")).toBe(404);
  });

  it("refuses another Host or Origin", async () => {
    expect(await statusOf("/", { host: `rebound.example:${port}` })).toBe(403);
    expect(await statusOf("/", { origin: "http://other.example" })).toBe(403);
    expect(await statusOf("/screen")).toBe(403);
    for (const options of [
      {},
      { origin: "http://other.example" },
      { origin: "http://127.0.0.1:1" },
      { origin, headers: { host: "rebound.example" } },
    ]) {
      await expect(connect(options)).rejects.toThrow("403");
    }
  });

  it("passes real keys and ignores everything else", async () => {
    const keys = [];
    board.remote.onKey((key) => keys.push(key));
    const { socket } = await connect();
    for (const message of [
      "{",
      "null",
      '{"type":"key","key":"nonsense"}',
      Buffer.from([1]),
      '{"type":"key","key":"ok"}',
    ])
      socket.send(message);
    await vi.waitFor(() => expect(keys).toEqual(["ok"]));
    socket.close();
  });

  it("holds back pictures from a page that has fallen behind, but not sound", async () => {
    const { socket, messages } = await connect();
    expect(board.display.ready).toBe(false);
    const [screen] = await once(get(`${origin}/screen`, { headers: { origin } }), "response");
    const image = { data: new Uint8Array(1280 * 720 * 1.5), matrix: "bt709" } as const;
    let sent = 0;
    for (; sent < 100 && board.display.ready; sent++) board.display.showVideo(image, 0);
    expect(sent).toBeGreaterThan(0);
    expect(sent).toBeLessThan(20);
    board.audio.play({ sampleRate: 48_000, channels: 2, samples: new Int16Array(64) }, 0);
    await vi.waitFor(() => expect(messages).toEqual(["sound"]));
    screen.resume();
    await vi.waitFor(() => expect(board.display.ready).toBe(true));
    screen.destroy();
    socket.close();
  });
});
