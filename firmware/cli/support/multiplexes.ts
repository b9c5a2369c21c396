import { withoutCredentials } from "../../../hal/network/url-names.ts";
import { SourceError, type DeliverySystem, type Source } from "../../../hal/ports/tuner.ts";
import { gather, MOST_SECONDS, type Gathered, type Goal } from "../../runtime/information/gather.ts";
import { warnOfExcesses } from "./damage.ts";
import { endedBy, onInterruption } from "./interruption.ts";
import { clearProgress, list, warn } from "./messages.ts";
import { Progress } from "./progress.ts";
import { levelText } from "./signal-text.ts";
import { filesIn, kindOf } from "./source-paths.ts";
import { notBroadcast, openContent, regionOf, type InputOptions } from "./sources.ts";

export interface Multiplex extends Gathered {
  readonly source: string;
  /** For one that came as a radio signal. */
  readonly merDb: number | undefined;
  /** The centre of that signal, if the source says where it was tuned. */
  readonly frequencyHz: number | undefined;
  /** What was received there. */
  readonly system?: DeliverySystem;
  /** Reading was stopped before the tables had had their time, so there may be more services. */
  readonly cutShort: boolean;
}

/** A source that stalls, or has no clock to time it by, gets this much longer than its tables should take. */
const GRACE_SECONDS = 10;

async function readOne(name: string, goal: Goal, options: InputOptions, interrupted: AbortSignal): Promise<Multiplex> {
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  const giveUp = (seconds: number): NodeJS.Timeout | undefined =>
    kindOf(name) ? undefined : setTimeout(abort, (seconds + GRACE_SECONDS) * 1000);
  const [deadline, silence] = [giveUp(MOST_SECONDS[goal]), giveUp(MOST_SECONDS.services)];
  interrupted.addEventListener("abort", abort);
  try {
    let frequencyHz: number | undefined;
    const wrap = (source: Source): Source => {
      const { centreHz, offsetHz = 0 } = source.samples ?? {};
      if (centreHz) frequencyHz = Math.round(centreHz + offsetHz + (options.offset ?? 0));
      return endedBy(stop.signal, new Progress(`Reading ${source.name}`).track(source));
    };
    const { content, peek, radio } = await openContent(name, options, { threading: "split", wrap });
    if (content.kind !== "transport-stream") {
      peek.close();
      throw notBroadcast(peek.source.name, content.kind);
    }
    const gathered = await gather(peek.rewind(), goal, regionOf(options), () => silence?.refresh());
    warnOfExcesses(peek.source.name, gathered.tables.excesses);
    const report = radio?.report;
    if (report?.tuner) {
      frequencyHz = report.tuner.frequencyHz;
      warn(`${name}: ${list(report.standard.toUpperCase(), levelText(report))}`);
    }
    return {
      ...gathered,
      source: withoutCredentials(name),
      merDb: report?.mer,
      frequencyHz,
      system: report?.standard,
      cutShort: stop.signal.aborted,
    };
  } finally {
    clearTimeout(deadline);
    clearTimeout(silence);
    interrupted.removeEventListener("abort", abort);
    clearProgress();
  }
}

/** Reads each source, and each recording in a folder. The strongest signals come first. Ctrl-C keeps what was found. */
export async function readMultiplexes(
  names: readonly string[],
  goal: Goal,
  options: InputOptions,
): Promise<Multiplex[]> {
  const interruption = new AbortController();
  const { signal } = interruption;
  onInterruption(() => interruption.abort());
  const found: Multiplex[] = [];
  for (const name of names) {
    const folder = kindOf(name) === "folder";
    const before = found.length;
    for (const path of folder ? filesIn(name) : [name]) {
      if (signal.aborted) break;
      try {
        found.push(await readOne(path, goal, options, signal));
      } catch (error) {
        if (!(error instanceof SourceError) || !(folder || interruption.signal.aborted)) throw error;
        warn(`skipped: ${error.message}`);
      }
    }
    if (found.length === before && !signal.aborted) throw new SourceError(`${name} holds no recordings`);
  }
  return found.sort((a, b) => (b.merDb ?? 0) - (a.merDb ?? 0));
}
