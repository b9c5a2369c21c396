// The sections of one service's EIT, and the periods that they speak for (TS 101 211 clause 4.1.4).
import type { Eit } from "../../signalling/dvb/eit.ts";
import type { LongSection } from "../../signalling/mpeg/section.ts";
import { announcementsOf, OVERHEAD_BYTES, type Announcement } from "./announcement.ts";
import type { Period } from "./service-events.ts";

const DAY = 86400;
const SEGMENT_SECONDS = 3 * 3600;
const SEGMENT_SECTIONS = 8;
const TABLE_SECTIONS = 256;
const TABLE_SECONDS = 4 * DAY;
/** Where `segment_last_section_number` lies in a section's body. */
const SEGMENT_LAST_AT = 4;
/** ARIB starts again from the first day in the upper eight tables, which add to the events of the lower eight. */
const BASIC_TABLES = 8;
/** A service's events are gone through together whenever it has news. */
const MOST_EVENTS = 8192;
/** What an event comes to besides its text, once it is decoded and in the guide. */
const EVENT_BYTES = 512;

interface Held {
  readonly section: LongSection;
  /** Those of the schedule; none for present and following. */
  readonly events: readonly Announcement[];
  /** The midnight from which the schedule's segments count, if it is known and they are laid out by it. */
  readonly midnight: number | undefined;
  readonly bytes: number;
}

const keyOf = (tableId: number, sectionNumber: number): number => tableId * TABLE_SECTIONS + sectionNumber;
const segmentOf = ({ sectionNumber }: LongSection): number => Math.floor(sectionNumber / SEGMENT_SECTIONS);
const tableIndex = ({ tableId }: LongSection): number => tableId & 0x0f;
const sinceMidnight = (section: LongSection): number =>
  tableIndex(section) * TABLE_SECONDS + segmentOf(section) * SEGMENT_SECONDS;
const segmentLast = ({ body, sectionNumber }: LongSection): number =>
  Math.max(sectionNumber, body[SEGMENT_LAST_AT] ?? 0);

/** All times here are on the broadcaster's clock. */
export class ScheduleSections {
  bytes = 0;
  private eventCount = 0;
  /** The latest last. */
  private readonly held = new Map<number, Held>();
  /** The latest of each table. */
  private readonly versions = new Map<number, number>();
  private lastMidnight: number | undefined;

  has({ tableId, sectionNumber, version, body }: LongSection): boolean {
    const held = this.held.get(keyOf(tableId, sectionNumber))?.section;
    return held?.version === version && Buffer.compare(held.body, body) === 0;
  }

  /** `time` is the broadcast's, which says what day an empty segment is about. False if there is no room. */
  add(section: LongSection, eit: Eit, time: number | undefined): boolean {
    this.dropReplaced(section);
    const events = eit.schedule ? announcementsOf(section, eit) : [];
    if (this.eventCount + events.length > MOST_EVENTS) return false;
    const basic = eit.schedule && tableIndex(section) < BASIC_TABLES;
    const midnight = basic ? this.midnightOf(section, events[0], time) : undefined;
    const bytes = section.body.length + OVERHEAD_BYTES + events.length * EVENT_BYTES;
    this.held.set(keyOf(section.tableId, section.sectionNumber), { section, events, midnight, bytes });
    this.versions.set(section.tableId, section.version);
    this.bytes += bytes;
    this.eventCount += events.length;
    return true;
  }

  get sections(): LongSection[] {
    return Array.from(this.held.values(), ({ section }) => section);
  }

  /** The events of each section, the latest section first. */
  get announced(): { events: readonly Announcement[]; superseded: boolean }[] {
    return Array.from(this.held.values(), (held) => ({
      events: held.events,
      superseded: this.isSuperseded(held),
    })).reverse();
  }

  get shifting(): boolean {
    return [...this.held.values()].some(({ midnight }) => midnight !== undefined && midnight !== this.lastMidnight);
  }

  /** The three hours of each segment that has come whole, and otherwise the time between a section's events. */
  get covered(): Period[] {
    return [...this.held.values()].flatMap((held) => {
      const { section, events, midnight } = held;
      if (this.isSuperseded(held) || tableIndex(section) >= BASIC_TABLES) return [];
      if (midnight !== undefined && this.isWhole(section)) {
        const from = midnight + sinceMidnight(section);
        return [{ from, to: from + SEGMENT_SECONDS }];
      }
      const [first, last] = [events[0], events.at(-1)];
      return first && last ? [{ from: first.startTime, to: last.startTime }] : [];
    });
  }

  private isSuperseded({ section }: Held): boolean {
    return section.version !== this.versions.get(section.tableId);
  }

  private isWhole(section: LongSection): boolean {
    for (let number = segmentOf(section) * SEGMENT_SECTIONS; number <= segmentLast(section); number++) {
      if (this.held.get(keyOf(section.tableId, number))?.section.version !== section.version) return false;
    }
    return true;
  }

  private midnightOf(
    section: LongSection,
    first: Announcement | undefined,
    time: number | undefined,
  ): number | undefined {
    if (!first) return time === undefined ? this.lastMidnight : (this.lastMidnight = time - (time % DAY));
    const midnight = first.startTime - (first.startTime % SEGMENT_SECONDS) - sinceMidnight(section);
    return midnight % DAY === 0 ? (this.lastMidnight = midnight) : undefined;
  }

  /** The section of that number, and those of an older version for which the new one has no number. */
  private dropReplaced(fresh: LongSection): void {
    const { tableId, sectionNumber, version } = fresh;
    this.drop(keyOf(tableId, sectionNumber));
    const dropOlder = (first: number, end: number): void => {
      for (let key = keyOf(tableId, first); key < keyOf(tableId, end); key++) {
        if (this.held.get(key)?.section.version !== version) this.drop(key);
      }
    };
    dropOlder(segmentLast(fresh) + 1, (segmentOf(fresh) + 1) * SEGMENT_SECTIONS);
    if ((this.versions.get(tableId) ?? version) !== version) dropOlder(fresh.lastSectionNumber + 1, TABLE_SECTIONS);
  }

  private drop(key: number): void {
    this.bytes -= this.held.get(key)?.bytes ?? 0;
    this.eventCount -= this.held.get(key)?.events.length ?? 0;
    this.held.delete(key);
  }
}
