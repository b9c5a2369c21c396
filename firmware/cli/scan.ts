import { isAbsolute } from "node:path";
import { mergeFinds, type Find } from "../../app/channels/merge.ts";
import { lineUp } from "../runtime/information/line-up.ts";
import { serviceInfos } from "../runtime/scan/service-infos.ts";
import { recordingExtras } from "./channels/recording-extras.ts";
import { ChannelStore } from "./channels/store.ts";
import { inColumns } from "./support/columns.ts";
import { list, warn } from "./support/messages.ts";
import { addressOf, kindOf, readMultiplexes, type Multiplex } from "./support/multiplexes.ts";
import type { InputOptions } from "./support/sources.ts";

export interface ScanOptions extends InputOptions {
  readonly json?: boolean;
  readonly state?: string;
}

/** What is not known is `null`, so that every record has every field. */
export function listingsJson(listings: object): string {
  return JSON.stringify(listings, (_, value: unknown) => value ?? null, 2);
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

async function keep(store: ChannelStore, multiplexes: readonly Multiplex[]): Promise<void> {
  await store.change((stored) =>
    mergeFinds(stored, multiplexes.map(findOf), {
      scanned: !multiplexes.some(({ cutShort }) => cutShort),
      reachable: ({ source = "" }) => !isAbsolute(source) || kindOf(source) !== undefined,
    }),
  );
}

export async function scan(names: readonly string[], options: ScanOptions): Promise<void> {
  const store = options.state === undefined ? undefined : await ChannelStore.open(options.state);
  const multiplexes = await readMultiplexes(names, "services", options);
  if (store) await keep(store, multiplexes);
  const services = lineUp(
    multiplexes.flatMap(({ services: found, information: { region }, source }) =>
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
}
