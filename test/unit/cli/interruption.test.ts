import { expect, it, onTestFinished, vi } from "vitest";
import { onInterruption } from "../../../firmware/cli/support/interruption.ts";

it("takes a Ctrl-C that npm passes on as the same one, and leaves a later one to kill the process", () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const others = process.listeners("SIGINT");
  const ours = () => process.listeners("SIGINT").filter((listener) => !others.includes(listener));
  const stop = vi.fn();
  onInterruption(stop);

  ours()[0]("SIGINT");
  vi.advanceTimersByTime(50);
  expect(ours()).toHaveLength(1);
  ours()[0]("SIGINT");
  vi.advanceTimersByTime(500);
  expect([ours(), stop.mock.calls.length]).toEqual([[], 1]);
});
