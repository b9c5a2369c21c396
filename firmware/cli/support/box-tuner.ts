// From the sources that the user names to the tuner of a box.
import type { ChannelRef } from "../../../app/api.ts";
import { UNKNOWN_SERVICE } from "../../../app/channels/channel-list.ts";
import { HTTP_SCHEME } from "../../../hal/network/http.ts";
import { UDP_SCHEME } from "../../../hal/network/udp-address.ts";
import { SourceError, type Source, type Tuner } from "../../../hal/ports/tuner.ts";
import type { Survey } from "../../runtime/reception/survey.ts";
import { isBand, openBand, type RadioBand } from "./band.ts";
import { UsageError, warn } from "./messages.ts";
import { addressOf, filesIn, kindOf } from "./source-paths.ts";
import { notBroadcast, openBroadcast, openContent, type Handling, type InputOptions } from "./sources.ts";
import { releasedIfUnused } from "./unused-feed.ts";

interface Entry {
  readonly name: string;
  readonly source: Source;
  /** The recordings of a folder are left for a scan to look into. */
  readonly survey?: Survey;
}

export interface BoxTuner extends Tuner {
  readonly band: RadioBand | undefined;
  readonly surveys: readonly (Survey | undefined)[];
  readonly firstChannel: ChannelRef | undefined;
}

const HANDLING = { threading: "apart", controls: true } as const;

const isOnNetwork = (name: string): boolean => UDP_SCHEME.test(name) || HTTP_SCHEME.test(name);

async function openFolder(folder: string, options: InputOptions): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const name of filesIn(folder)) {
    try {
      const { content, peek } = await openContent(name, options, HANDLING);
      peek.close();
      if (content.kind !== "transport-stream") throw notBroadcast(name, content.kind);
      entries.push({ name, source: peek.source });
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      warn(`skipped: ${error.message}`);
    }
  }
  if (entries.length === 0) throw new SourceError(`${folder} holds no recordings`);
  return entries;
}

/** Says that a signal gives no picture, and returns the service to wait for. */
export function warningsOnly(name: string, wanted = UNKNOWN_SERVICE): number {
  warn(
    `no service can be received from ${name}, but its warnings can: the signal is too weak, or too wide for its sample rate`,
  );
  return wanted;
}

/** The first channel that can be shown, or else one that has a guide or warnings. Throws the first source's reason if there is none. */
function firstChannel(entries: readonly Entry[], wanted: number | undefined): ChannelRef | undefined {
  const refusals: unknown[] = [];
  for (const [multiplex, { survey }] of entries.entries()) {
    try {
      if (survey)
        return { multiplex, serviceId: (wanted === undefined ? survey.chooseAny() : survey.choose(wanted)).serviceId };
    } catch (error) {
      refusals.push(error);
    }
  }
  for (const [multiplex, { survey }] of entries.entries()) {
    const serviceId = survey?.chooseListed(wanted);
    if (serviceId !== undefined) return { multiplex, serviceId };
  }
  const multiplex = entries.findIndex(({ survey }) => survey?.warningsOnly);
  if (multiplex >= 0) return { multiplex, serviceId: warningsOnly(entries[multiplex]?.source.name ?? "", wanted) };
  if (wanted !== undefined && refusals.length === 0)
    throw new SourceError("--service needs a source that is not a folder or a whole band");
  if (wanted !== undefined || (refusals.length > 0 && refusals.length === entries.length)) throw refusals[0];
  return undefined;
}

/** A radio with no frequency becomes the tuner's band, for the box to scan. */
export async function openBoxTuner(
  names: readonly string[],
  options: InputOptions,
  station: Pick<Handling, "stationTime" | "drillWanted"> = {},
): Promise<BoxTuner> {
  const [radio, second] = names.filter(isBand);
  if (second !== undefined) throw new UsageError(`the box tunes one radio, so give ${second} a frequency`);
  const entries: Entry[] = [];
  for (const name of names.filter((other) => other !== radio)) {
    if (kindOf(name) === "folder") entries.push(...(await openFolder(name, options)));
    else entries.push({ name, ...(await openBroadcast(name, options, { ...HANDLING, ...station })) });
  }
  return {
    sources: entries.map(({ name, source }) => (isOnNetwork(name) ? releasedIfUnused(source) : source)),
    addresses: entries.map(({ name }) => addressOf(name)),
    surveys: entries.map(({ survey }) => survey),
    firstChannel: firstChannel(entries, options.service),
    band: radio === undefined ? undefined : await openBand(radio, options, HANDLING),
  };
}
