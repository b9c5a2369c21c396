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
  /** For each start, the multiplex that first gave it a title. */
  readonly tellers: Map<number, Announced>;
}

const agree = (a: string | undefined, b: string | undefined): boolean => a === undefined || b === undefined || a === b;

/** Of two received services with the same ids. One capture may lack a table that the other has. */
function isOneStation(a: Service, b: Service): boolean {
  return agree(a.name, b.name) && agree(a.number, b.number) && (identityOf(a) ?? identityOf(b)) !== undefined;
}

/** Of two copies of a programme, the fuller is kept. Where multiplexes disagree on what starts, the first is believed. */
function addEvent({ events, tellers }: Station, event: EventListing, teller: Announced): void {
  const key = `${event.start} ${event.title}`;
  if (!events.has(key) && (tellers.get(event.start) ?? teller) !== teller) return;
  if (event.title !== "" && !tellers.has(event.start)) tellers.set(event.start, teller);
  if (event.description.length > (events.get(key)?.description.length ?? -1)) events.set(key, event);
}

/**
 * The received services by number, then those that are only announced and have programmes. Events go by time.
 * `multiplexes` are given strongest first.
 */
export function listSchedules(multiplexes: readonly Announced[]): Schedule[] {
  const byIds = new Map<string, Station[]>();
  const stationOf = (service: Service, received: boolean): Station => {
    const sharers = byIds.get(idsOf(service)) ?? [];
    byIds.set(idsOf(service), sharers);
    const known = sharers.find((station) =>
      received ? isOneStation(station.service, service) : agree(station.service.name, service.name),
    );
    const station = known ?? {
      service,
      received,
      events: new Map<string, EventListing>(),
      tellers: new Map<number, Announced>(),
    };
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
  for (const multiplex of placed) {
    for (const event of multiplex.events) {
      const station = multiplex.stations.get(idsOf(event));
      if (station) addEvent(station, event, multiplex);
    }
  }
  for (const multiplex of placed) {
    const others = new Map(multiplex.otherServices.map((service) => [idsOf(service), service]));
    const stations = new Map<string, Station>();
    for (const event of multiplex.events) {
      const { serviceId, transportStreamId, originalNetworkId } = event;
      const ids = idsOf(event);
      if (multiplex.stations.has(ids)) continue;
      const station =
        stations.get(ids) ?? stationOf(others.get(ids) ?? { serviceId, transportStreamId, originalNetworkId }, false);
      stations.set(ids, station);
      addEvent(station, event, multiplex);
    }
  }
  return [...byIds.values()]
    .flat()
    .sort((a, b) => Number(b.received) - Number(a.received) || rank(a.service) - rank(b.service))
    .map(({ service, events }) => ({ service, events: [...events.values()].sort((a, b) => a.start - b.start) }));
}
