// Real threads that throw, exit or hang.
import { writeFileSync } from "node:fs";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { DemodulatedSource } from "../../../firmware/runtime/radio/demodulated-source.ts";
import { HUNG_AFTER } from "../../../firmware/runtime/threads/job.ts";
import { STATION_FORMAT, STATION_ON_AIR } from "../../../firmware/station/on-air.ts";
import { TEST_STATION } from "../../../firmware/station/station.ts";
import { ROOFTOP, rooftop } from "../../support/cli.ts";
import { run } from "../../support/network.ts";
import { scratchFolder } from "../../support/scratch.ts";
import { startTestBox } from "../../support/test-box.ts";
import { sabotage } from "../../support/thread-faults.ts";
import { TINY_CHANNEL, tinyBroadcast } from "../../support/tiny-broadcast.ts";
import { memorySource } from "../../support/transport.ts";

const preload = vi.hoisted(() => ({ script: "" }));
vi.mock("node:worker_threads", async (original) => {
  const threads = await original<typeof import("node:worker_threads")>();
  class Worker extends threads.Worker {
    constructor(file: string, options: object) {
      super(file, { ...options, execArgv: ["--require", preload.script] });
    }
  }
  return { ...threads, Worker };
});
afterEach(() => void vi.useRealTimers());

const scratch = scratchFolder();
const SAID = { throws: "failed (sabotage)", exits: "stopped", hangs: "hung" } as const;
type Fault = keyof typeof SAID;

/** The wait for a thread that hangs is cut short, once it has. */
function bringDown(name: string, fault: Fault, request: number) {
  const { script, happened } = sabotage(scratch("fault-"), name, fault, request);
  preload.script = script;
  if (fault !== "hangs") return;
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  // By the second look the other threads have answered what they owed.
  let looks = 0;
  const look = () => {
    if (happened() && ++looks === 2) vi.advanceTimersByTime(1000 * (HUNG_AFTER.later + 1));
    else timer = setTimeout(look, 500);
  };
  let timer = setTimeout(look);
  onTestFinished(() => clearTimeout(timer));
}

describe("the box", () => {
  it.each(["video", "audio"].flatMap((name) => Object.keys(SAID).map((fault) => [name, fault as Fault] as const)))(
    "replaces the %s thread when it %s, and the other plays on",
    async (name, fault) => {
      bringDown(name, fault, 12);
      const tv = await startTestBox({
        sources: [memorySource(tinyBroadcast(9))],
        channel: TINY_CHANNEL,
        decoders: true,
      });
      await tv.run(9);
      expect(tv.warnings).toEqual([`a decoder failed and is started again: the ${name} thread has ${SAID[fault]}`]);
      const [picturesFrom, soundFrom] = name === "video" ? [5, 1] : [1, 5];
      expect(tv.pictures(picturesFrom + 0.05, 8.05).length).toBe(5 * (8 - picturesFrom));
      expect([tv.soundGaps(soundFrom, 8) < 1e-6, tv.sounds(7, 8).length > 45]).toEqual([true, true]);
      expect(tv.lipSync(6).map((error) => Math.abs(error) < 0.02)).toEqual([true]);
    },
  );

  it.each([
    ["receiver", "throws", "apart"],
    ["receiver", "hangs", "apart"],
    ["layers", "exits", "split"],
    ["on-air", "throws", "apart"],
  ] as const)("tunes again when the %s thread %s", async (name, fault, threading) => {
    bringDown(name, fault, 3);
    const tv = await startTestBox({
      sources: [new DemodulatedSource(STATION_ON_AIR, STATION_FORMAT, { threading })],
      surveyed: [TEST_STATION],
      channel: { multiplex: 0, serviceId: 3 },
      loop: true,
    });
    await tv.run(2);
    expect([tv.box.status.state, ...tv.warnings]).toEqual(["no-signal", `the ${name} thread has ${SAID[fault]}`]);
    await tv.run(2.6);
    expect([tv.box.status.state, tv.pictures(4.2).length > 20, tv.sounds(4.2).length > 15]).toEqual([
      "playing",
      true,
      true,
    ]);
  });
});

describe("a command", () => {
  const [stream, signal] = [scratch("tiny.m2t"), scratch("tiny.sigmf-meta")];
  writeFileSync(stream, tinyBroadcast(5));
  rooftop(["transmit", stream, "--sub-channel", "22", "--rate", "1.024M", "-o", signal]);
  const decode = ["decode", stream, "--threads", "2", "--video", scratch("out.y4m"), "--audio", scratch("out.wav")];
  const demod = ["demod", signal, "--threads", "2", "-o", scratch("out.m2t")];

  it("ends with one line when a thread dies or hangs", async () => {
    const cases = [
      [decode, "video", "throws"],
      [decode, "video", "hangs"],
      [decode, "video", "exits"],
      [demod, "layers", "throws"],
      [demod, "layers", "hangs"],
    ] as const;
    const results = await Promise.all(
      cases.map(([args, name, fault]) =>
        run(process.execPath, ["--require", sabotage(scratch("fault-"), name, fault, 2).script, ROOFTOP, ...args]),
      ),
    );
    expect(results.map(({ status, stderr }) => [status, stderr])).toEqual(
      cases.map(([, name, fault]) => [1, `rooftop: the ${name} thread has ${SAID[fault]}\n`]),
    );
  });
});
