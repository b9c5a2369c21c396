import { EVENT_GROUP, SHARED_EVENT } from "../../signalling/arib/descriptors.ts";
import { parseEit, type Eit } from "../../signalling/dvb/eit.ts";
import { SHORT_EVENT } from "../../signalling/dvb/event-descriptors.ts";
import { describeEvent } from "../../signalling/dvb/event-listing.ts";
import type { EventListing } from "../../signalling/listings.ts";
import { findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { LongSection } from "../../signalling/mpeg/section.ts";
import { toUtc, type Region } from "../../signalling/region.ts";
import { BoundedMap } from "./bounded-map.ts";
import { idsOf, type ServiceIds } from "./service-ids.ts";

/** An event as one table gives it. */
export interface Announcement extends ServiceIds {
  readonly eventId: number;
  readonly startTime: number | undefined;
  readonly duration: number | undefined;
  readonly descriptors: readonly Descriptor[];
}

const MOST_SECTION_BYTES = 48 * 1024 * 1024;
const MOST_CURRENT_BYTES = 16 * 1024 * 1024;
/** About what an object costs besides the bytes that it holds. */
export const OVERHEAD_BYTES = 256;
/** An event whose id is on the air this near to its scheduled time has been moved. Further off, the id is reused. */
const LONGEST_MOVE = 6 * 3600;

function announcements({ serviceId, transportStreamId, originalNetworkId, events }: Eit): Announcement[] {
  return events.map(({ eventId, startTime, duration, descriptors }) => {
    return { serviceId, transportStreamId, originalNetworkId, eventId, startTime, duration, descriptors };
  });
}

/** The events of DVB and ARIB: the schedule as it now stands, and all that have been present or following. */
export class EventStore {
  private readonly sections = new BoundedMap<LongSection>(MOST_SECTION_BYTES);
  private readonly current = new BoundedMap<Announcement>(MOST_CURRENT_BYTES);

  add(section: LongSection): Eit {
    const eit = parseEit(section);
    const key = `${idsOf(eit)} ${eit.tableId} ${eit.sectionNumber}`;
    this.sections.set(key, section, section.body.length + OVERHEAD_BYTES);
    if (!eit.schedule) for (const event of announcements(eit)) this.addCurrent(event);
    return eit;
  }

  addCurrent(event: Announcement): void {
    if (event.startTime === undefined) return;
    // Some multiplexers give every event the same id, so the name is part of what tells them apart.
    const name = findDescriptors(event.descriptors, SHORT_EVENT)[0]?.eventName.join() ?? "";
    const weight = event.descriptors.reduce((sum, { body }) => sum + body.length + OVERHEAD_BYTES, OVERHEAD_BYTES);
    this.current.set(`${idsOf(event)} ${event.eventId} ${name}`, event, weight);
  }

  /** The latest of each section. */
  get tables(): Eit[] {
    return this.sections.values.map(parseEit);
  }

  /** Present and following overrule the schedule, and later sections earlier ones. Events with no start are left out. */
  list(region: Region): EventListing[] {
    type Merged = Omit<Announcement, "descriptors"> & { readonly startTime: number; loops: (readonly Descriptor[])[] };
    const byStart = new Map<string, Merged>();
    const currentById = new Map<string, Merged>();
    const merge = ({ descriptors, startTime, ...event }: Announcement, current: boolean): void => {
      if (startTime === undefined) return;
      const startKey = `${idsOf(event)} ${startTime}`;
      const idKey = `${idsOf(event)} ${event.eventId}`;
      const onAir = current ? undefined : currentById.get(idKey);
      const moved = onAir && Math.abs(onAir.startTime - startTime) < LONGEST_MOVE ? onAir : undefined;
      const known = moved ?? byStart.get(startKey);
      if (!known) {
        const merged = { ...event, startTime, loops: [descriptors] };
        byStart.set(startKey, merged);
        if (current) currentById.set(idKey, merged);
      } else if (known.eventId === event.eventId) {
        // ARIB sends an event's name and its long text in different tables.
        known.loops.push(descriptors);
      }
    };
    for (const event of this.current.values.reverse()) merge(event, true);
    for (const section of this.sections.values.reverse()) {
      const eit = parseEit(section);
      if (eit.schedule) for (const event of announcements(eit)) merge(event, false);
    }
    const sharedLoops = (event: Merged): Merged["loops"] =>
      findDescriptors(region.standard === "isdb" ? event.loops.flat() : [], EVENT_GROUP)
        .flatMap(({ groupType, events }) => (groupType === SHARED_EVENT ? events : []))
        .flatMap(({ serviceId }) => byStart.get(`${idsOf({ ...event, serviceId })} ${event.startTime}`)?.loops ?? []);
    return Array.from(byStart.values(), (event) => {
      const { serviceId, transportStreamId, originalNetworkId, eventId, duration } = event;
      const start = toUtc(event.startTime, region);
      const details = describeEvent([...event.loops, ...sharedLoops(event)], region);
      return { serviceId, transportStreamId, originalNetworkId, eventId, start, duration, ...details };
    });
  }
}
