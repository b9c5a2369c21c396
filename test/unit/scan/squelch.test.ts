import { describe, expect, it } from "vitest";
import { EmptyChannelError, squelched } from "../../../firmware/runtime/radio/squelch.ts";
import { hierarchyOf, partialHierarchyOf, receiveSamples } from "../../support/isdb-reception.ts";
import { isdbSignal } from "../../support/isdb-signal.ts";
import { noiseSamples } from "../../support/radio-mock.ts";
import { inChunks } from "../../support/transport.ts";

const FORMAT = { encoding: "cu8", rateHz: 2_048_000, offsetHz: 320e3 } as const;
/** 90 ms. */
const LOOK_BYTES = 368_640;

function listen(samples: Uint8Array) {
  const chunks = inChunks(samples, 16_384);
  const read = async () => chunks.shift();
  const open = () => ({ live: true, read, close: () => undefined });
  return squelched({ name: "the radio", repeatable: false, open }, FORMAT).open();
}

function signalOf(options, cnDb: number) {
  const signal = isdbSignal({ ...options, channel: { ...FORMAT, cnDb } });
  return { ...signal, samples: Buffer.concat(Array.from(signal.chunks, (chunk) => chunk.slice())) };
}

describe("the squelch", () => {
  it("knows noise from 90 ms of it, every time", async () => {
    for (let seed = 1; seed <= 30; seed++)
      await expect(listen(noiseSamples(0.09, seed)).read()).rejects.toThrow(EmptyChannelError);
  });

  it.each([
    ["a dead input", () => new Uint8Array(LOOK_BYTES).fill(127)],
    ["a spur", () => noiseSamples(0.09).map((x, at) => x + 40 * Math.cos(1.1 * (at >> 1) - ((at & 1) * Math.PI) / 2))],
  ])("takes %s for an empty channel", async (_, samples) => {
    await expect(listen(samples()).read()).rejects.toThrow(EmptyChannelError);
  });

  it.each([
    [3, "1/8", 6, 8],
    [1, "1/32", 6, 30],
    [2, "1/16", 8, 16],
  ])("opens at any moment of mode %i, guard %s in %i MHz, so weak that packets are lost", async (...row) => {
    const [mode, guard, bandwidth, frames] = row;
    const options = {
      ofdm: { mode, guard, bandwidth },
      hierarchy: hierarchyOf("1 QPSK 1/2 0"),
      subChannel: 21,
      frames,
    };
    const { samples, tally, sent } = signalOf(options, 2);
    expect(tally((await receiveSamples(FORMAT, [samples])).packets).lost[0]).toBeGreaterThan(sent()[0] / 10);
    for (let at = 0; at + LOOK_BYTES <= samples.length; at += LOOK_BYTES)
      expect(await listen(samples.subarray(at, at + LOOK_BYTES)).read()).toBeDefined();
  });

  it("passes on every sample of the centre of 13 weak segments", async () => {
    const hierarchy = partialHierarchyOf("1 QPSK 2/3 0", "12 64QAM 3/4 0");
    const { samples } = signalOf({ ofdm: { mode: 3, guard: "1/8" }, hierarchy, frames: 1, runOut: false }, 3);
    const feed = listen(samples);
    const chunks = [];
    for (let chunk = await feed.read(); chunk; chunk = await feed.read()) chunks.push(chunk);
    expect(Buffer.concat(chunks).equals(samples)).toBe(true);
  });
});
