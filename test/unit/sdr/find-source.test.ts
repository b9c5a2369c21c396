import { writeFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, it, onTestFinished, vi } from "vitest";
import { parseHertz } from "../../../firmware/cli/support/arguments.ts";
import { findSource } from "../../../firmware/cli/support/find-source.ts";
import { seededRandom } from "../../support/random.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { drain } from "./drain.ts";

const path = scratchFolder();
const noise = Buffer.from(seededRandom(1).bytes(20_000));

function file(name: string, bytes: Uint8Array = noise) {
  writeFileSync(path(name), bytes);
  return path(name);
}

function nullPackets(size: number) {
  const packet = Buffer.alloc(size, 0xff);
  packet.set([0x47, 0x1f, 0xff, 0x10]);
  return Buffer.concat(Array.from({ length: 100 }, () => packet));
}

it.each([
  ["a.cu8", "cu8"],
  ["a.ci8", "ci8"],
  ["a.CS8", "ci8"],
  ["a.ci16", "ci16"],
  ["a.cs16", "ci16"],
  ["a.cf32", "cf32"],
  ["a.cfile", "cf32"],
])("takes %s for %s, unless --format says otherwise", async (name, encoding) => {
  const source = await findSource(file(name), { rate: 2e6 });
  expect(source.samples).toEqual({ encoding, rateHz: 2e6 });
  expect((await drain(source.open())).equals(noise)).toBe(true);
  expect((await findSource(path(name), { rate: 2e6, format: "ci16" })).samples?.encoding).toBe("ci16");
});

it.each([
  ["a.cu8", {}, /needs --rate HZ$/],
  ["a.bin", { format: "ci8" }, /needs --rate HZ$/],
  ["a.bin", { rate: 2e6 }, /needs --format cu8\|ci8\|ci16\|cf32$/],
  ["a.iq", {}, /needs --format .* and --rate/],
  ["a.raw", { rate: 2e6 }, /needs --format/],
  ["a.cu8", { rate: 2.048 }, /outside 0.4 to 64 MS\/s/],
] as const)("refuses %s with %j", async (name, options, message) => {
  await expect(findSource(file(name), options)).rejects.toThrow(message);
});

it("names an empty file, a missing one and an unknown scheme", async () => {
  await expect(findSource(file("empty.cu8", new Uint8Array()), { rate: 2e6 })).rejects.toThrow(/is empty/);
  await expect(findSource(path("gone.cu8"), {})).rejects.toThrow(/no such file/);
  await expect(findSource("gopher://127.0.0.1", {})).rejects.toThrow(/gopher sources are not supported/);
});

it.each([
  ["a.cu8", 188],
  ["a.iq", 192],
  ["a.sigmf-data", 204],
  ["a.sigmf-meta", 188],
])("knows a cut transport stream named %s by its %i-byte packets", async (name, size) => {
  const stream = file(name, nullPackets(size).subarray(77));
  expect((await findSource(stream, {})).samples).toBeUndefined();
  expect((await findSource(stream, { format: "ci8", rate: 8e6 })).samples).toBeUndefined();
});

it("leaves other files to be known by their content", async () => {
  const damaged = Buffer.concat([noise, nullPackets(188)]);
  expect((await findSource(file("damaged.raw", damaged), {})).samples).toBeUndefined();
  expect((await findSource(file("noise.bin"), {})).samples).toBeUndefined();
});

it.each([0, 60_000])("does not take large floats around %i for packets", async (middle) => {
  const floats = seededRandom(2)
    .floats(8000)
    .map((value) => middle + (65_000 - middle) * value);
  const source = await findSource(file("loud.cf32", new Uint8Array(floats.buffer)), { rate: 8e6 });
  expect(source.samples?.encoding).toBe("cf32");
});

it("reads standard input as samples only when told to", async () => {
  const stdin = vi.spyOn(process, "stdin", "get").mockImplementation(() => Readable.from([noise]) as never);
  onTestFinished(() => stdin.mockRestore());
  expect((await findSource("-", {})).samples).toBeUndefined();
  await expect(findSource("-", { format: "cu8" })).rejects.toThrow(/standard input: raw I\/Q needs --rate/);
  const source = await findSource("-", { format: "cu8", rate: 1e6 });
  expect(source.samples).toEqual({ encoding: "cu8", rateHz: 1e6 });
  expect((await drain(source.open())).equals(noise)).toBe(true);
});

it.each([
  ["2048000", 2_048_000],
  ["2.048e6", 2_048_000],
  ["2.048M", 2_048_000],
  ["1.001 MHz", 1_001_000],
  ["250k", 250_000],
  ["-6M", -6e6],
  ["512000000/63", 512e6 / 63],
])("reads %s as hertz", (text, hertz) => {
  expect(parseHertz(text)).toBe(hertz);
});

it.each(["", "M", "2,048M", "0x10", "1/0", "1e999", "fast"])("refuses %j as hertz", (text) => {
  expect(() => parseHertz(text)).toThrow(/Give a number of hertz/);
});
