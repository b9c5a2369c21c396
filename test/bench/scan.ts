import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bandPlan } from "../../app/scan/band-plans.ts";
import { openBand } from "../../firmware/cli/support/band.ts";
import { ProgramTables } from "../../firmware/runtime/reception/program-tables.ts";
import { probe } from "../../firmware/runtime/scan/probe.ts";
import { SystemClock } from "../../hal/system/clock.ts";
import { rooftop } from "../support/cli.ts";
import { corpusPath, sharedPath } from "../support/corpus.ts";
import { startRadioMock } from "../support/radio-mock.ts";
import { cost, rooftopCommand, type Benchmark } from "./measure.ts";

const LIMIT_MS = 300;
const ANSWER_SECONDS = 0.5;

/** The wall time of `scan` on each recording of a folder, start-up included. The best of three runs counts. */
export const startUp: Benchmark = function* () {
  for (const [kind, folder, ending] of [
    ["streams", corpusPath(""), ".m2t"],
    ["I/Q files", sharedPath("iq"), ".sigmf-meta"],
  ]) {
    const times = readdirSync(folder)
      .filter((name) => name.endsWith(ending) && rooftop(["scan", join(folder, name)]).status === 0)
      .map((name) => Math.min(...[1, 2, 3].map(() => cost(rooftopCommand("scan", join(folder, name))).wall)))
      .sort((a, b) => a - b);
    yield {
      work: `The slowest scan of ${times.length} ${kind}`,
      against: `${ANSWER_SECONDS} s`,
      ratio: times.at(-1) / ANSWER_SECONDS,
      wanted: "≤ 1",
      detail: `median ${times[times.length >> 1]} s, slowest ${times.at(-1)} s`,
    };
  }
};

/** The wall time of the box's probe on each channel of Japan's band, from a mock that has only noise. */
export const scan: Benchmark = async function* () {
  const radio = await startRadioMock(new Map());
  const band = await openBand(radio.url, {}, { threading: "apart", controls: true });
  const options = { clock: new SystemClock(), signal: new AbortController().signal, progress: () => undefined };
  const times: number[] = [];
  try {
    for (const { tuning } of bandPlan("japan")) {
      const start = performance.now();
      const { failure } = await probe(band.tune(tuning), new ProgramTables(), options);
      times.push(performance.now() - start);
      if (failure) throw new Error(failure);
    }
  } finally {
    band.close();
    await radio.stop();
  }
  times.sort((a, b) => a - b);
  const [median, slowest] = [times[times.length >> 1], times.at(-1)];
  yield {
    work: "Leaving an empty channel, rtl_tcp",
    against: `${LIMIT_MS} ms`,
    ratio: slowest / LIMIT_MS,
    wanted: "≤ 1",
    detail: `median ${median.toFixed(0)} ms, slowest ${slowest.toFixed(0)} ms of ${times.length} channels`,
  };
};
