import { lineUp } from "../runtime/information/line-up.ts";
import { idsOf } from "../runtime/information/service-ids.ts";
import { isoTime } from "../signalling/dvb/time.ts";
import { formatXmltv } from "../signalling/export/xmltv.ts";
import type { EventListing, ServiceListing } from "../signalling/listings.ts";
import { listingsJson } from "./scan.ts";
import { inColumns } from "./support/columns.ts";
import { printable, warn } from "./support/messages.ts";
import { readMultiplexes } from "./support/multiplexes.ts";
import type { InputOptions } from "./support/sources.ts";

export interface GuideOptions extends InputOptions {
  readonly json?: boolean;
  readonly xmltv?: boolean;
}

/** By service, in the order of `services` and then any others, and by time. Of two copies, the fuller is kept. */
function byService(services: readonly ServiceListing[], events: readonly EventListing[]): EventListing[][] {
  const groups = new Map(services.map((service) => [idsOf(service), new Map<string, EventListing>()]));
  for (const event of events) {
    const group = groups.get(idsOf(event)) ?? new Map<string, EventListing>();
    groups.set(idsOf(event), group);
    const key = `${event.start} ${event.title}`;
    if (event.description.length > (group.get(key)?.description.length ?? -1)) group.set(key, event);
  }
  return Array.from(groups.values(), (group) => [...group.values()].sort((a, b) => a.start - b.start));
}

function guideText(services: readonly ServiceListing[], groups: readonly EventListing[][]): string {
  const named = new Map(services.map((service) => [idsOf(service), service]));
  const blocks = groups.flatMap((events) => {
    const [first] = events;
    if (!first) return [];
    const { number, name } = named.get(idsOf(first)) ?? {};
    const rows = events.map(({ start, duration, title }) => [
      `  ${isoTime(start).slice(0, 16).replace("T", " ")} UTC`,
      (duration === undefined ? "" : `${Math.round(duration / 60)} min`).padStart(7),
      title,
    ]);
    return `${printable([number, name, `(service ${first.serviceId})`].filter(Boolean).join(" "))}\n${inColumns(rows)}`;
  });
  return blocks.join("\n\n");
}

export async function guide(names: readonly string[], options: GuideOptions): Promise<void> {
  const multiplexes = await readMultiplexes(names, "events", options);
  const own = lineUp(multiplexes.flatMap(({ services }) => services));
  const others = lineUp(multiplexes.flatMap(({ information }) => information.otherServices));
  const all = multiplexes.flatMap(({ information }) => information.listEvents());
  const guided = new Set(all.map(idsOf));
  const received = new Set(own.map(idsOf));
  const services = [...own, ...others.filter((other) => guided.has(idsOf(other)) && !received.has(idsOf(other)))];
  const groups = byService(services, all);
  const events = groups.flat();
  if (events.length === 0) warn("no programmes found");
  if (options.xmltv) process.stdout.write(formatXmltv(services, events));
  else if (options.json)
    console.log(listingsJson({ events: events.map((event) => ({ ...event, start: isoTime(event.start) })) }));
  else if (events.length > 0) console.log(guideText(services, groups));
}
