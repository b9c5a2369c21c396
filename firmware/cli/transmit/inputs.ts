import type { Source } from "../../../hal/ports/tuner.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import type { Service } from "../../runtime/reception/service.ts";
import { Demand } from "../../station/demand.ts";
import type { Need } from "../../station/isdb/choice.ts";
import { oneSegmentPids, pidOf } from "../../station/isdb/routing.ts";
import { Timeline } from "../../station/timeline.ts";
import { Progress } from "../support/progress.ts";
import { openBroadcast } from "../support/sources.ts";

/** How much is read of a source that cannot be read twice, or has no end, to learn its rate. */
const SAMPLE = { seconds: 3, bytes: 24 * 1024 * 1024 };

export interface MeasuredSource {
  readonly source: Source;
  readonly services: readonly Service[];
  readonly oneSegmentPids: ReadonlySet<number>;
  readonly need: Need;
  /** How many it will give, if it was read to its end. */
  readonly packets: number | undefined;
}

async function measure(
  read: () => Promise<Uint8Array | undefined>,
  pids: ReadonlySet<number>,
  paced: boolean,
  limits: typeof SAMPLE,
): Promise<Pick<MeasuredSource, "need" | "packets">> {
  const timeline = new Timeline(paced);
  const [whole, oneSegment, rest] = [new Demand(), new Demand(), new Demand()];
  let [packets, total, reached, ended] = [0, 0, 0, false];
  while (!ended && total < limits.bytes && reached < limits.seconds) {
    const bytes = await read();
    ended = !bytes;
    total += bytes?.length ?? 0;
    for (const { bytes: packet, due } of timeline.accept(bytes)) {
      packets++;
      reached = due ?? 0;
      if (due === undefined || due >= limits.seconds) continue;
      whole.add(due);
      (pids.has(pidOf(packet)) ? oneSegment : rest).add(due);
    }
  }
  const need = { whole: whole.bitsPerSecond(), oneSegment: oneSegment.bitsPerSecond(), rest: rest.bitsPerSecond() };
  return { need, packets: ended ? packets : undefined };
}

/** Opens a source and learns what its first `seconds` need: from all of them for a file, from the start of any other. */
export async function openMeasured(name: string, paced: boolean, seconds: number): Promise<MeasuredSource> {
  const { source, survey } = await openBroadcast(name);
  const { services } = survey.tables;
  const pids = oneSegmentPids(services);
  const sample = { seconds: Math.min(seconds, SAMPLE.seconds), bytes: paced ? SAMPLE.bytes : 0 };
  if (!source.repeatable) {
    const peek = new Peek(source);
    let chunks = 0;
    const measured = await measure(() => peek.chunk(chunks++), pids, paced, sample);
    return { ...measured, source: peek.rewind(), services, oneSegmentPids: pids };
  }
  const feed = new Progress("Measuring").track(source).open();
  try {
    const measured = await measure(() => feed.read(), pids, paced, feed.size ? { seconds, bytes: Infinity } : sample);
    return { ...measured, source, services, oneSegmentPids: pids };
  } finally {
    feed.close();
  }
}
