import { lineUp } from "../runtime/information/line-up.ts";
import { inColumns } from "./support/columns.ts";
import { list, warn } from "./support/messages.ts";
import { readMultiplexes } from "./support/multiplexes.ts";
import type { InputOptions } from "./support/sources.ts";

export interface ScanOptions extends InputOptions {
  readonly json?: boolean;
}

/** What is not known is `null`, so that every record has every field. */
export function listingsJson(listings: object): string {
  return JSON.stringify(listings, (_, value: unknown) => value ?? null, 2);
}

export async function scan(names: readonly string[], options: ScanOptions): Promise<void> {
  const multiplexes = await readMultiplexes(names, "services", options);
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
