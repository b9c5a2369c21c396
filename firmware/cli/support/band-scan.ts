// Goes through a band plan with a tuner, and says on standard error what it meets.
import { bandPlan, type BandChannel, type BandName } from "../../../app/scan/band-plans.ts";
import { NoCarrierError, notOffered } from "../../../hal/linux/dvb/band.ts";
import { NoSignalError, SourceError, type Band, type Tuning } from "../../../hal/ports/tuner.ts";
import { gather } from "../../runtime/information/gather.ts";
import { EmptyChannelError } from "../../runtime/radio/squelch.ts";
import { boundedFeed } from "../../runtime/scan/bounded-feed.ts";
import { PROBE_BOUNDS } from "../../runtime/scan/probe.ts";
import { isBand, notReceived, openBand } from "./band.ts";
import { DVB_SCHEME } from "./dvb-address.ts";
import { onInterruption } from "./interruption.ts";
import { clearProgress, counted, list, UsageError, warn } from "./messages.ts";
import type { Multiplex } from "./multiplexes.ts";
import { Progress } from "./progress.ts";
import { levelText } from "./signal-text.ts";
import { regionOf, type InputOptions } from "./sources.ts";

export interface BandScan {
  /** Each frequency that was tried, the strongest signals first. */
  readonly places: readonly { readonly tuning: Tuning; readonly multiplex: Multiplex | undefined }[];
  /** Why the radio could not go on. */
  readonly failure: SourceError | undefined;
}

const titleOf = ({ label, tuning }: BandChannel): string =>
  `channel ${label} (${(tuning.frequencyHz / 1e6).toFixed(3)} MHz)`;

async function readChannel(
  band: Band,
  channel: BandChannel,
  options: InputOptions,
  signal: AbortSignal,
): Promise<Multiplex | undefined> {
  const { frequencyHz } = channel.tuning;
  const source = band.tune(channel.tuning);
  const feed = boundedFeed(source.open(), { ...PROBE_BOUNDS, signal });
  try {
    const gathered = await gather({ ...source, open: () => feed }, "services", regionOf(options));
    const report = feed.signal?.();
    const services = counted(gathered.services.length, "service");
    if (report?.tuner) warn(`${titleOf(channel)}: ${list(services, report.standard.toUpperCase(), levelText(report))}`);
    else if (report?.mer !== undefined) warn(`${titleOf(channel)}: ${list(services, levelText(report))}`);
    return { ...gathered, source: source.name, merDb: report?.mer, frequencyHz, cutShort: signal.aborted };
  } catch (error) {
    if (!(error instanceof NoSignalError)) throw error;
    const empty = error instanceof EmptyChannelError || error instanceof NoCarrierError;
    if (!empty) warn(`${titleOf(channel)} is in use, but ${error.message}`);
    return undefined;
  }
}

/** Ctrl-C keeps what was found, and so does a radio that fails on the way. */
export async function scanBand(names: readonly string[], plan: BandName, options: InputOptions): Promise<BandScan> {
  const [name = ""] = names;
  if (names.length > 1 || !isBand(name))
    throw new UsageError("--band needs one source, dvb:// or rtl_tcp://HOST with no frequency");
  const channels = bandPlan(plan);
  const foreign = channels.find(({ tuning }) => tuning.system !== "isdb-t");
  if (foreign && !DVB_SCHEME.test(name)) throw notReceived(name, foreign.tuning.system);

  const band = await openBand(name, options, { threading: "inline" });
  const lacking = channels.find(({ tuning }) => !band.systems.includes(tuning.system));
  if (lacking) throw notOffered(name, lacking.tuning.system, band.systems);
  const interruption = new AbortController();
  onInterruption(() => interruption.abort());
  const progress = new Progress("Scanning");
  const places: BandScan["places"][number][] = [];
  let failure: SourceError | undefined;
  try {
    for (const [index, channel] of channels.entries()) {
      if (interruption.signal.aborted) break;
      progress.update(index / channels.length, titleOf(channel));
      places.push({
        tuning: channel.tuning,
        multiplex: await readChannel(band, channel, options, interruption.signal),
      });
    }
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    failure = error;
  } finally {
    band.close();
    clearProgress();
  }
  return { places: places.sort((a, b) => (b.multiplex?.merDb ?? 0) - (a.multiplex?.merDb ?? 0)), failure };
}
