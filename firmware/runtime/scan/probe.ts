import type { ProbeResult } from "../../../app/api/channels.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import { NoSignalError, type Feed, type Source } from "../../../hal/ports/tuner.ts";
import { observeFrame, type Observation } from "../alerts/observation.ts";
import { Gathering, MOST_SECONDS } from "../information/gather.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import { givesWarningsOnly } from "../reception/survey.ts";
import { boundedFeed } from "./bounded-feed.ts";
import { serviceInfos } from "./service-infos.ts";

export interface ProbeOptions {
  /** It is held until the probe is over. */
  readonly clock: Clock;
  /** Ends the probe at once, with what has been found. */
  readonly signal: AbortSignal;
  /** Called when the signal or the services have changed, and never after an abort. */
  progress(found: ProbeResult): void;
  /** Is told what the control carriers of a live signal say meanwhile. A recording's are not news. */
  observed?(observation: Observation): void;
}

/** Longer than a driver waits, since a driver can name the cause. */
const STALL_SECONDS = 8;
/** For a live signal to be locked to, on top of the time that its tables take. */
const LOCK_SECONDS = 4;
export const PROBE_BOUNDS = { stallSeconds: STALL_SECONDS, liveSeconds: LOCK_SECONDS + MOST_SECONDS.services };

async function examine(source: Source, tables: ProgramTables, options: ProbeOptions): Promise<ProbeResult> {
  const { signal } = options;
  // The tables may be those of an earlier tuning, so they count only once this one has added to them.
  let heard = false;
  let changed = false;
  let merDb: number | undefined;
  let reported = JSON.stringify({ services: [] });
  const gathering = new Gathering(tables, "services", () => (heard = changed = true));
  const found = (): ProbeResult => ({ services: heard ? serviceInfos(tables, gathering.services) : [], merDb });

  const report = (feed: Feed): void => {
    const latestDb = feed.signal?.()?.mer ?? merDb;
    if (signal.aborted || (!changed && latestDb === merDb)) return;
    [changed, merDb] = [false, latestDb];
    const result = found();
    const text = JSON.stringify(result);
    if (text !== reported) options.progress(result);
    reported = text;
  };

  let isTuner = true;
  try {
    const feed = boundedFeed(source.open(), { ...PROBE_BOUNDS, signal });
    isTuner = feed.live;
    if (feed.live) feed.controls?.onFrame((frame) => observeFrame(frame).forEach((seen) => options.observed?.(seen)));
    const read = (): Promise<Uint8Array | undefined> => {
      report(feed);
      return givesWarningsOnly(feed, tables) ? Promise.resolve(undefined) : feed.read();
    };
    await gathering.read({ ...feed, read });
    merDb = feed.signal?.()?.mer ?? merDb;
  } catch (error) {
    const result = found();
    if (isTuner && !(error instanceof NoSignalError) && result.services.length === 0) {
      return { ...result, failure: error instanceof Error ? error.message : String(error) };
    }
  }
  return found();
}

/**
 * Reads a multiplex into `tables` until its services are known, a recording as fast as it comes. It never rejects: an
 * empty channel or an unusable recording has no services, and a tuner that cannot be used has a `failure`.
 */
export function probe(source: Source, tables: ProgramTables, options: ProbeOptions): Promise<ProbeResult> {
  return options.clock.hold(examine(source, tables, options));
}
