import { expect, it, vi } from "vitest";
import { findSource } from "../../../firmware/cli/support/find-source.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { parseRtlTcpAddress } from "../../../hal/sdr/rtl-tcp-address.ts";
import { RtlTcpSource } from "../../../hal/sdr/rtl-tcp.ts";
import { seededRandom } from "../../support/random.ts";
import { startRtlTcpServer } from "../../support/rtl-tcp-server.ts";
import { drain } from "./drain.ts";

const samples = Buffer.from(seededRandom(1).bytes(200));

it("delivers whole samples however the bytes are cut, and ends when the server closes", async () => {
  const server = await startRtlTcpServer(samples, { chunkBytes: 5, bytesPerSecond: 2000 });
  const feed = (await findSource(server.url, {})).open();
  const chunks = [];
  for (let chunk = await feed.read(); chunk; chunk = await feed.read()) chunks.push(chunk);
  expect(feed.live).toBe(true);
  expect(Buffer.concat(chunks)).toEqual(samples);
  expect(chunks.filter((chunk) => chunk.length % 2 === 1)).toEqual([]);
});

it.each([
  ["", [[2, 2_048_000]]],
  [
    "?gain=auto&bias=0",
    [
      [2, 2_048_000],
      [3, 0],
      [14, 0],
    ],
  ],
  [
    "/?frequency=557.142857M&rate=2.4e+6&gain=49.6&ppm=-23&bias=1",
    [
      [5, -23],
      [2, 2_400_000],
      [1, 556_822_857],
      [3, 1],
      [4, 496],
      [14, 1],
    ],
  ],
])("sends rtl_tcp's commands for %j", async (query, expected) => {
  const server = await startRtlTcpServer(samples, { ending: "stay" });
  const feed = new RtlTcpSource(server.url + query).open();
  await feed.read();
  await vi.waitFor(() => expect(server.commands.map(({ code, value }) => [code, value])).toEqual(expected));
  feed.close();
  await server.firstClientLeft;
});

it.each([1.2e6, 2.048e6, 3.2e6])("keeps the centre segment off DC and inside the band at %d S/s", (rate) => {
  const { offsetHz = NaN, centreHz = NaN } = new RtlTcpSource("rtl_tcp://127.0.0.1?frequency=557M", { rate }).samples;
  expect(centreHz + offsetHz).toBe(557e6);
  expect(Math.abs(offsetHz)).toBeGreaterThan(230e3);
  expect(Math.abs(offsetHz) + 214e3).toBeLessThan(0.4 * rate);
});

it("tunes straight to the signal when the rate leaves no room beside it", () => {
  const { samples } = new RtlTcpSource("rtl_tcp://127.0.0.1?frequency=557M&rate=1.024M");
  expect(samples).toEqual({ encoding: "cu8", rateHz: 1_024_000, centreHz: 557e6, offsetHz: 0 });
});

it("has a default port, takes IPv6, and lets --rate override the address", () => {
  expect(parseRtlTcpAddress("RTL_TCP://[::1]/?Rate=1M", { rate: 2e6 })).toMatchObject({
    host: "::1",
    port: 1234,
    rateHz: 2e6,
  });
});

it.each([
  ["", /the form is/],
  ["127.0.0.1:99999", /the form is/],
  ["127.0.0.1/frequency=557M", /the form is/],
  ["127.0.0.1?rate=900k", /rate must be above 900k/],
  ["127.0.0.1?rate=8M", /rate must be .* at most 3.2M/],
  ["127.0.0.1?frequency=557", /frequency must be from 1M/],
  ["127.0.0.1?gain=loud", /gain must be auto/],
  ["127.0.0.1?bias=0.5", /bias must be 0 or 1/],
  ["127.0.0.1?freq=557M", /no setting "freq", only frequency/],
])("refuses the address %j", (rest, message) => {
  expect(() => parseRtlTcpAddress(`rtl_tcp://${rest}`)).toThrow(message);
});

it("refuses any format but cu8", () => {
  expect(() => parseRtlTcpAddress("rtl_tcp://127.0.0.1", { format: "ci8" })).toThrow(/sends cu8/);
});

it("drops the oldest whole samples for a slow reader", async () => {
  const long = Buffer.from(seededRandom(2).bytes(1_000_000));
  const server = await startRtlTcpServer(long, { chunkBytes: 9999 });
  const feed = new RtlTcpSource(server.url, {}, { backlogBytes: 200_000 }).open();
  await server.firstClientLeft;
  const kept = await drain(feed);
  expect(kept.length).toSatisfy((length: number) => length > 100_000 && length <= 200_000 && length % 2 === 0);
  expect(kept.equals(long.subarray(-kept.length))).toBe(true);
});

it.each(["the server resets", "the feed is closed"])("ends a waiting read cleanly when %s", async (event) => {
  const server = await startRtlTcpServer(samples, { ending: "stay" });
  const feed = new RtlTcpSource(server.url).open();
  await feed.read();
  const waiting = feed.read();
  if (event === "the server resets") await server.stop();
  else feed.close();
  expect(await waiting).toBeUndefined();
});

it.each([
  [/is not rtl_tcp$/, { greeting: Buffer.from("SSH-2.0\r\n") }, 5000],
  [/hung up without/, { greeting: Buffer.from("RTL0") }, 5000],
  [/no greeting after 0.2 s/, { greeting: Buffer.alloc(0), ending: "stay" }, 200],
  [/sent no samples for 0.2 s/, { ending: "stay" }, 200],
] as const)("fails with %s", async (message, options, patienceMs) => {
  const server = await startRtlTcpServer(new Uint8Array(), options);
  const reading = new RtlTcpSource(server.url, {}, { patienceMs }).open().read();
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toBeInstanceOf(SourceError);
});

it("names a refused connection", async () => {
  const server = await startRtlTcpServer(samples);
  await server.stop();
  await expect(new RtlTcpSource(server.url).open().read()).rejects.toThrow(/the connection was refused/);
});
