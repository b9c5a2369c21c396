import { expect, it } from "vitest";
import { ProgramClock } from "../../../firmware/runtime/playback/program-clock.ts";

/** A clock with no delay that has run for a moment, and what it makes of a time stamp of so many seconds. */
function running() {
  const clock = new ProgramClock(0);
  const timeOf = (stamp: number, arrival: number) => clock.timeOf(1, stamp * 90_000, stamp * 90_000, arrival, "leader");
  clock.followPcr(0, 0, false);
  timeOf(0.4, 0);
  return { clock, timeOf };
}

it("believes no time stamps that have leapt until the PCR has come, as where a recording lost its signal", () => {
  const { clock, timeOf } = running();
  expect([5.4, 5.42, 5.44, 5.46].map((stamp) => timeOf(stamp, 0.05))).toEqual(Array(4).fill(undefined));
  clock.followPcr(5.1 * 90_000, 0.1, false);
  expect(timeOf(5.5, 0.1)).toBeCloseTo(0.5);
});

it("believes them if the PCR goes on as it was, or has stopped", () => {
  const [steady, stopped] = [running(), running()];
  for (const { timeOf } of [steady, stopped]) for (const stamp of [5.4, 5.42]) timeOf(stamp, 0.05);
  steady.clock.followPcr(0.1 * 90_000, 0.1, false);
  expect([steady.timeOf(5.5, 0.1), stopped.timeOf(6.5, 1.1)]).toEqual([expect.closeTo(5.5), expect.closeTo(6.5)]);
});
