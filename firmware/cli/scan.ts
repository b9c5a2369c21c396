import { isAbsolute } from "node:path";
import { mergeFinds, type Find } from "../../app/channels/merge.ts";
import type { BandName } from "../../app/scan/band-plans.ts";
import { lineUp } from "../runtime/information/line-up.ts";
import { serviceInfos } from "../runtime/scan/service-infos.ts";
import { recordingExtras } from "./channels/recording-extras.ts";
import { ChannelStore } from "./channels/store.ts";
import { scanBand } from "./support/band-scan.ts";
import { inColumns } from "./support/columns.ts";
import { listingsJson } from "./support/listings-json.ts";
import { list, warn } from "./support/messages.ts";
import { readMultiplexes, type Multiplex } from "./support/multiplexes.ts";
import { addressOf, kindOf } from "./support/source-paths.ts";
import type { InputOptions } from "./support/sources.ts";

export interface ScanOptions extends InputOptions {
  readonly json?: boolean;
  readonly state?: string;
  readonly band?: BandName;
}

function findOf(multiplex: Multiplex): Find {
  const { source, merDb, tables, services } = multiplex;
  const extrasOf = recordingExtras(multiplex);
  return {
    source: addressOf(source),
    merDb,
    services: serviceInfos(tables, services).map((service) => ({ ...service, extras: extrasOf(service) })),
  };
}

interface Scanned {
  readonly multiplexes: readonly Multiplex[];
  readonly finds: readonly Find[];
  readonly failure?: Error;
}

async function fromSources(names: readonly string[], options: ScanOptions): Promise<Scanned> {
  const multiplexes = await readMultiplexes(names, "services", options);
  return { multiplexes, finds: multiplexes.map(findOf) };
}

/** The channels are stored by frequency alone, so that any tuner can reach them. An empty frequency is a find too. */
async function fromBand(names: readonly string[], band: BandName, options: ScanOptions): Promise<Scanned> {
  const { places, failure } = await scanBand(names, band, options);
  const multiplexes = places.flatMap(({ multiplex }) => multiplex ?? []);
  if (failure && multiplexes.length === 0) throw failure;
  const finds = places.map(({ tuning, multiplex }) => ({
    ...(multiplex ? findOf(multiplex) : { services: [] }),
    source: undefined,
    tuning,
  }));
  return { multiplexes, finds, failure };
}

async function keep(store: ChannelStore, { multiplexes, finds }: Scanned): Promise<void> {
  await store.change((stored) =>
    mergeFinds(stored, finds, {
      scanned: !multiplexes.some(({ cutShort }) => cutShort),
      reachable: ({ source = "" }) => !isAbsolute(source) || kindOf(source) !== undefined,
    }),
  );
}

export async function scan(names: readonly string[], options: ScanOptions): Promise<void> {
  const store = options.state === undefined ? undefined : await ChannelStore.open(options.state);
  const scanned = await (options.band ? fromBand(names, options.band, options) : fromSources(names, options));
  if (store) await keep(store, scanned);
  const services = lineUp(
    scanned.multiplexes.flatMap(({ services: found, information: { region }, source }) =>
      found.map((service) => ({ ...service, standard: region.standard, country: region.country, source })),
    ),
  );
  if (services.length === 0) warn("no services found");
  const rows = services.map(({ number, name, serviceId, transportStreamId, type, scrambled, hidden }) => [
    number ?? "-",
    String(serviceId),
    String(transportStreamId ?? "-"),
    list(type, scrambled && "scrambled", hidden && "hidden"),
    name ?? "-",
  ]);
  if (options.json) console.log(listingsJson({ services }));
  else if (rows.length > 0) console.log(inColumns([["Number", "Service", "Stream", "Type", "Name"], ...rows]));
  if (scanned.failure) throw scanned.failure;
}
