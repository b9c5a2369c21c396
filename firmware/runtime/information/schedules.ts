// Sorting the events of several multiplexes by station, though unrelated stations may share every id.
import { identityOf } from "../../../app/api/channels.ts";
import type { Schedule } from "../../signalling/export/xmltv.ts";
import type { EventListing, ServiceListing } from "../../signalling/listings.ts";
import { rank } from "./line-up.ts";
import { idsOf } from "./service-ids.ts";

/** What one multiplex says of itself and of others. */
export interface Announced {
  readonly services: readonly ServiceListing[];
  readonly otherServices: readonly ServiceListing[];
  readonly events: readonly EventListing[];
}

type Service = Schedule["service"];

interface Station {
  service: Service;
  readonly received: boolean;
  readonly events: Map<string, EventListing>;
}

const agree = (a: string | undefined, b: string | undefined): boolean => a === undefined || b === undefined || a === b;

/** Of two received services with the same ids. One capture may lack a table that the other has. */
function isOneStation(a: Service, b: Service): boolean {
  return agree(a.name, b.name) && agree(a.number, b.number) && (identityOf(a) ?? identityOf(b)) !== undefined;
}

/** Of two copies of a programme, the fuller is kept. */
function addEvent({ events }: Station, event: EventListing): void {
  const key = `${event.start} ${event.title}`;
  if (event.description.length > (events.get(key)?.description.length ?? -1)) events.set(key, event);
}

/** The received services by number, then those that are only announced and have programmes. Events go by time. */
export function listSchedules(multiplexes: readonly Announced[]): Schedule[] {
  const byIds = new Map<string, Station[]>();
  const stationOf = (service: Service, received: boolean): Station => {
    const sharers = byIds.get(idsOf(service)) ?? [];
    byIds.set(idsOf(service), sharers);
    const known = sharers.find((station) =>
      received ? isOneStation(station.service, service) : agree(station.service.name, service.name),
    );
    const station = known ?? { service, received, events: new Map<string, EventListing>() };
    if (!known) sharers.push(station);
    const { name = service.name, number = service.number } = station.service;
    station.service = { ...station.service, name, number };
    return station;
  };

  // What a multiplex says of others is placed only when all that were received are known.
  const placed = multiplexes.map((multiplex) => ({
    ...multiplex,
    stations: new Map(multiplex.services.map((service) => [idsOf(service), stationOf(service, true)])),
  }));
  for (const { stations, otherServices, events } of placed) {
    const others = new Map(otherServices.map((service) => [idsOf(service), service]));
    for (const event of events) {
      const { serviceId, transportStreamId, originalNetworkId } = event;
      const ids = idsOf(event);
      const station =
        stations.get(ids) ?? stationOf(others.get(ids) ?? { serviceId, transportStreamId, originalNetworkId }, false);
      stations.set(ids, station);
      addEvent(station, event);
    }
  }
  return [...byIds.values()]
    .flat()
    .sort((a, b) => Number(b.received) - Number(a.received) || rank(a.service) - rank(b.service))
    .map(({ service, events }) => ({ service, events: [...events.values()].sort((a, b) => a.start - b.start) }));
}
