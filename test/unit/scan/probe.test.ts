import { describe, expect, it, onTestFinished, vi } from "vitest";
import type { ProbeResult } from "../../../app/api/channels.ts";
import { ProgramTables } from "../../../firmware/runtime/reception/program-tables.ts";
import { probe } from "../../../firmware/runtime/scan/probe.ts";
import { TEST_STATION } from "../../../firmware/station/station.ts";
import { FileClock } from "../../../hal/file/clock.ts";
import { NoSignalError, SourceError, type Feed } from "../../../hal/ports/tuner.ts";

function start(feed: Partial<Feed>, tables = new ProgramTables()) {
  const close = vi.fn();
  const source = { name: "source", repeatable: false, open: () => ({ ...TEST_STATION.open(), ...feed, close }) };
  const [clock, stop, reports] = [new FileClock(), new AbortController(), [] as ProbeResult[]];
  const result = probe(source, tables, { clock, signal: stop.signal, progress: (found) => reports.push(found) });
  return { result, close, clock, stop, reports, tables };
}

const never = () => new Promise<never>(() => undefined);

describe("probing a multiplex", () => {
  it("finds the services, tells of them on the way, and holds the clock until it is done", async () => {
    const { result, close, clock, reports, tables } = start({});
    await clock.runUntil(1);
    expect(close).toHaveBeenCalledOnce();
    const { services, failure } = await result;
    expect(services.map(({ name }) => name)).toEqual(["Rooftop HD", "Rooftop Wide", "Rooftop Classic"]);
    expect(services[0]).toMatchObject({ serviceId: 1, type: "tv", scrambled: false, unlisted: false, offAir: false });
    expect(failure).toBeUndefined();
    expect(reports.at(-1)?.services).toEqual(services);
    expect(new Set(reports.map((report) => JSON.stringify(report))).size).toBe(reports.length);
    expect(tables.service(2)?.name).toBe("Rooftop Wide");
  });

  it("lets the event loop turn between reads of a source that never waits", async () => {
    const read = vi.fn(TEST_STATION.open().read);
    const { result, stop } = start({ read });
    setImmediate(() => stop.abort());
    await result;
    expect(read).toHaveBeenCalledOnce();
  });

  it("does not take the tables of an earlier tuning for a signal", async () => {
    const first = start({});
    await first.result;
    const { result } = start({ read: () => Promise.resolve(undefined) }, first.tables);
    expect(await result).toEqual({ services: [] });
  });

  it.each([
    ["an empty channel", true, new NoSignalError("no signal"), undefined],
    ["an unreadable recording", false, new SourceError("gone"), undefined],
    ["a tuner that is not there", true, new SourceError("connection refused"), "connection refused"],
  ])("gives no services for %s", async (_, live, error, failure) => {
    const { result, close } = start({ live, read: () => Promise.reject(error) });
    expect(await result).toEqual({ services: [], failure });
    expect(close).toHaveBeenCalledOnce();
  });

  it("stops in the middle of a read when it is aborted", async () => {
    const { result, close, stop } = start({
      read: () => {
        queueMicrotask(() => stop.abort());
        return never();
      },
    });
    expect(await result).toEqual({ services: [] });
    expect(close).toHaveBeenCalledOnce();
  });

  it.each([
    ["stalls", never],
    ["gives nothing but empty reads", () => Promise.resolve(new Uint8Array())],
  ])("gives up on a live source that %s", async (_, read) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    onTestFinished(() => void vi.useRealTimers());
    const { result, close } = start({ live: true, read });
    for (let second = 0; second < 20; second++) await vi.advanceTimersByTimeAsync(1000);
    expect(await result).toEqual({ services: [] });
    expect(close).toHaveBeenCalledOnce();
  });
});
