// From the EITs and ETTs of all three-hour windows to event listings.
import type { EventListing, ServiceListing } from "../listings.ts";
import { findDescriptors } from "../mpeg/descriptors.ts";
import { standInServiceId, type Channel } from "./channels.ts";
import { CONTENT_ADVISORY, minimumAge } from "./content-advisory.ts";
import type { Eit, EitEvent } from "./eit.ts";
import type { Ett } from "./ett.ts";
import { GENRE, genreOf } from "./genre.ts";
import { chooseString, type MultipleString } from "./multiple-string.ts";
import { gpsToUtc } from "./stt.ts";

const UNDEFINED_LENGTH = 0xfffff;

export interface Windowed<T> {
  readonly window: number;
  readonly table: T;
}

export interface GuideTables {
  readonly channels: readonly Channel[];
  readonly eits: readonly Windowed<Eit>[];
  readonly etts: readonly Windowed<Ett>[];
  readonly gpsUtcOffset: number;
}

/** An event, and every window that lists it. */
interface Showing {
  readonly event: EitEvent;
  readonly entries: { readonly window: number; readonly eventId: number }[];
}

function groupBy<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return groups;
}

const overlap = (a: EitEvent, b: EitEvent): boolean =>
  a.startTime < b.startTime + b.lengthInSeconds && b.startTime < a.startTime + a.lengthInSeconds;

/**
 * An event that spans windows is in each of them, and the nearest is believed. The id alone does not identify it, since
 * a station may number each window afresh: it is the same event if it has the same start, or the same id and overlaps.
 */
function mergeWindows(eits: readonly Windowed<Eit>[]): Showing[] {
  const byStart = new Map<number, Showing>();
  const lastById = new Map<number, Showing>();
  for (const { window, table } of [...eits].sort((a, b) => a.window - b.window)) {
    for (const event of table.events) {
      const namesake = lastById.get(event.eventId);
      const moved = namesake?.entries.at(-1)?.window !== window && namesake && overlap(namesake.event, event);
      const showing = byStart.get(event.startTime) ?? (moved ? namesake : { event, entries: [] });
      showing.entries.push({ window, eventId: event.eventId });
      byStart.set(showing.event.startTime, showing);
      lastById.set(event.eventId, showing);
    }
  }
  return [...byStart.values()].sort((a, b) => a.event.startTime - b.event.startTime);
}

/** Finds an event's text in the ETT of one of its windows, or in any ETT if no other event has its id. */
function textFinder(showings: readonly Showing[], etts: readonly Windowed<Ett>[]): (of: Showing) => MultipleString {
  const textsById = groupBy(etts, ({ table }) => table.eventId);
  const showingsById = groupBy(showings, ({ event }) => event.eventId);
  return ({ event, entries }) => {
    for (const { window, eventId } of entries) {
      const text = textsById.get(eventId)?.find((ett) => ett.window === window);
      if (text) return text.table.text;
    }
    const findable = event.etmLocation !== 0 && showingsById.get(event.eventId)?.length === 1;
    return (findable ? textsById.get(event.eventId)?.[0]?.table.text : undefined) ?? [];
  };
}

type Programme = Omit<EventListing, "serviceId" | "transportStreamId" | "originalNetworkId" | "start">;

function toProgramme(event: EitEvent, text: MultipleString, language: string | undefined): Programme {
  const { eventId, lengthInSeconds, descriptors } = event;
  const title = chooseString(event.title, language);
  const description = chooseString(text, language, title?.language);
  return {
    eventId,
    duration: lengthInSeconds === 0 || lengthInSeconds === UNDEFINED_LENGTH ? undefined : lengthInSeconds,
    title: title?.text.replaceAll("\n", " ") ?? "",
    description: description?.text ?? "",
    language: /^[a-z]{3}$/.exec((title ?? description)?.language ?? "")?.[0],
    genre: genreOf(findDescriptors(descriptors, GENRE).flatMap(({ attributes }) => attributes)),
    minimumAge: minimumAge(findDescriptors(descriptors, CONTENT_ADVISORY).flatMap(({ regions }) => regions)),
  };
}

/** Bounds the guide, since each channel that shares a source repeats all its events. */
const MAX_CHANNELS_PER_SOURCE = 4;
/** Source ids from here on are unique in a whole region; lower ones only within a multiplex. */
const FIRST_REGIONAL_SOURCE_ID = 0x1000;

function servicesOf(
  sourceId: number,
  channels: readonly Channel[] | undefined,
): Pick<ServiceListing, "serviceId" | "transportStreamId">[] {
  if (!channels) return [{ serviceId: standInServiceId(sourceId), transportStreamId: undefined }];
  const localOnly = sourceId < FIRST_REGIONAL_SOURCE_ID && channels.some(({ here }) => here);
  return channels
    .filter(({ here, inGuide }) => inGuide && (here || !localOnly))
    .slice(0, MAX_CHANNELS_PER_SOURCE)
    .map(({ service }) => service);
}

/** By source, then by start. An event with no start is left out. */
export function listEvents(tables: GuideTables, language: string | undefined): EventListing[] {
  const channels = groupBy(tables.channels, ({ sourceId }) => sourceId);
  const etts = groupBy(tables.etts, ({ table }) => table.sourceId);
  const sources = [...groupBy(tables.eits, ({ table }) => table.sourceId)].sort(([a], [b]) => a - b);
  return sources.flatMap(([sourceId, eits]) => {
    const showings = mergeWindows(eits);
    const textOf = textFinder(showings, etts.get(sourceId) ?? []);
    const programmes = showings.flatMap((showing) => {
      const start = gpsToUtc(showing.event.startTime, tables.gpsUtcOffset);
      return start === undefined ? [] : [{ start, ...toProgramme(showing.event, textOf(showing), language) }];
    });
    return servicesOf(sourceId, channels.get(sourceId)).flatMap(({ serviceId, transportStreamId }) =>
      programmes.map((programme) => ({ serviceId, transportStreamId, originalNetworkId: undefined, ...programme })),
    );
  });
}
