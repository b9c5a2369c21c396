import { EVENT_GROUP, SHARED_EVENT } from "../../signalling/arib/descriptors.ts";
import type { Eit } from "../../signalling/dvb/eit.ts";
import type { EventListing } from "../../signalling/listings.ts";
import { findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { LongSection } from "../../signalling/mpeg/section.ts";
import type { Region } from "../../signalling/region.ts";

/** About what an object costs besides the bytes that it holds. */
export const OVERHEAD_BYTES = 256;

export interface EventFields {
  readonly eventId: number;
  /** On the broadcaster's clock. */
  readonly startTime: number | undefined;
  readonly duration: number | undefined;
  readonly descriptors: readonly Descriptor[];
}

/** An event as one table gives it. */
export interface Announcement {
  readonly eventId: number;
  readonly startTime: number;
  readonly duration: number | undefined;
  /** Its descriptors, or the section to read them from: parsed, those of a schedule take many times its size. */
  readonly source: readonly Descriptor[] | LongSection;
  /** Its place among the section's events. */
  readonly index: number;
  /** In ARIB, the services whose event at this time is the same programme, and describes it. */
  readonly sharedWith: readonly number[];
  /** What it came to when it was last decoded, and the other announcements that had a part in that. */
  decoded: { listing: EventListing; region: Region; others: readonly Announcement[] } | undefined;
}

const NO_SERVICES: readonly number[] = [];

/** Undefined for an event with no start. */
export function announce(event: EventFields, source: Announcement["source"], index = 0): Announcement | undefined {
  const { eventId, startTime, duration, descriptors } = event;
  if (startTime === undefined) return undefined;
  const shared = findDescriptors(descriptors, EVENT_GROUP).find(({ groupType }) => groupType === SHARED_EVENT);
  const sharedWith = shared?.events.map(({ serviceId }) => serviceId) ?? NO_SERVICES;
  return { eventId, startTime, duration, source, index, sharedWith, decoded: undefined };
}

export function announcementsOf(section: LongSection, { events }: Eit): Announcement[] {
  return events.map((event, index) => announce(event, section, index)).filter((event) => event !== undefined);
}
