import { BitReader } from "../../signalling/bit-reader.ts";
import { parseEit, type Eit } from "../../signalling/dvb/eit.ts";
import type { EventListing } from "../../signalling/listings.ts";
import type { LongSection } from "../../signalling/mpeg/section.ts";
import type { Region } from "../../signalling/region.ts";
import type { EventFields } from "./announcement.ts";
import { BoundedMap } from "./bounded-map.ts";
import type { Allowance, ServiceEvents } from "./service-events.ts";
import { idsOf, type ServiceIds } from "./service-ids.ts";
import { ServiceSchedule } from "./service-schedule.ts";

const MOST_BYTES = 96 * 1024 * 1024;
const MOST_BORROWINGS = 4096;
/** They are gone through together, whenever one has news. */
const MOST_NAMESAKES = 256;
/** With its descriptors written out, an event takes some kilobytes. */
const MOST_SHOWN_EVENTS = 100_000;

/** The services that have one service id, in whichever multiplex. */
interface Namesakes {
  readonly serviceId: number;
  readonly schedules: Map<string, ServiceSchedule>;
  bytes: number;
}

/** The events of DVB and ARIB, by service. Past its limit it forgets the services that have had no news for longest. */
export class EventStore {
  private readonly byServiceId = new BoundedMap<Namesakes>(MOST_BYTES);
  /** For a service id, those of the services whose shared events it describes. */
  private readonly borrowers = new BoundedMap<Set<number>>(MOST_BORROWINGS);
  private latestPresent: number | undefined;
  private earliest: number | undefined;
  private refused = false;

  /** `onNews` is told the id of each service whose events may have changed. */
  constructor(private readonly onNews: (serviceId: number) => void) {}

  /** Undefined for a section that is held already. `time` is the latest that the broadcast gave, on its own clock. */
  add(section: LongSection, time?: number): Eit | undefined {
    const body = new BitReader(section.body);
    const ids = {
      serviceId: section.tableIdExtension,
      transportStreamId: body.bits(16),
      originalNetworkId: body.bits(16),
    };
    if (this.find(ids)?.sections.has(section)) return undefined;
    const eit = parseEit(section);
    const present = !eit.schedule && eit.sectionNumber === 0;
    this.noteStarts(eit.events, eit.actual && present);
    this.change(ids, (schedule) => {
      schedule.actual ||= eit.actual;
      if (!schedule.sections.add(section, eit, time)) this.refused = true;
      if (!eit.schedule) for (const event of eit.events) schedule.addCurrent(event, present ? "present" : "following");
    });
    return eit;
  }

  /** The event that is on now, as a SIT gives it. */
  addPresent(ids: ServiceIds, event: EventFields): void {
    this.noteStarts([event], true);
    this.change(ids, (schedule) => {
      schedule.actual = true;
      schedule.addCurrent(event, "present");
    });
  }

  /** What a service of this multiplex was last said to have on. */
  presentOf(serviceId: number): EventFields | undefined {
    const schedules = this.byServiceId.get(String(serviceId))?.schedules.values() ?? [];
    return [...schedules].find(({ actual }) => actual)?.present;
  }

  /** On the broadcaster's clock: the latest start of a present event of this multiplex, or else the earliest of all. */
  get presentStart(): number | undefined {
    return this.latestPresent ?? this.earliest;
  }

  /** Some events have been forgotten or refused for want of room. */
  get overflowed(): boolean {
    return this.refused || this.byServiceId.overflowed;
  }

  get serviceIds(): number[] {
    return this.byServiceId.values.map(({ serviceId }) => serviceId);
  }

  /** The latest of each section, until they have `MOST_SHOWN_EVENTS`. */
  listTables(): Eit[] {
    const schedules = this.byServiceId.values.flatMap((namesakes) => [...namesakes.schedules.values()]);
    const tables: Eit[] = [];
    let events = 0;
    for (const section of schedules.flatMap(({ sections }) => sections.sections)) {
      const eit = parseEit(section);
      events += eit.events.length;
      this.refused ||= events > MOST_SHOWN_EVENTS;
      if (events > MOST_SHOWN_EVENTS) break;
      tables.push(eit);
    }
    return tables;
  }

  /** Every service with this id. Undefined if the allowance runs out first; the next call goes on from there. */
  eventsOf(serviceId: number, region: Region, allowance: Allowance): ServiceEvents[] | undefined {
    const services: ServiceEvents[] = [];
    for (const schedule of this.byServiceId.get(String(serviceId))?.schedules.values() ?? []) {
      const events = schedule.list(region, allowance);
      if (!events) return undefined;
      services.push(events);
    }
    return services;
  }

  /** Present and following overrule the schedule, and later sections earlier ones. Events with no start are left out. */
  list(region: Region): EventListing[] {
    return this.serviceIds
      .flatMap((serviceId) => this.eventsOf(serviceId, region, { left: Infinity }) ?? [])
      .flatMap(({ events }) => events.map(({ listing }) => listing));
  }

  private find(ids: ServiceIds): ServiceSchedule | undefined {
    return this.byServiceId.get(String(ids.serviceId))?.schedules.get(idsOf(ids));
  }

  private lend(serviceId: number, borrower: ServiceIds): ServiceSchedule | undefined {
    const borrowers = (this.borrowers.get(String(serviceId)) ?? new Set<number>()).add(borrower.serviceId);
    this.borrowers.set(String(serviceId), borrowers, borrowers.size);
    return this.find({ ...borrower, serviceId });
  }

  private change(ids: ServiceIds, apply: (schedule: ServiceSchedule) => void): void {
    const { serviceId } = ids;
    const known = this.find(ids);
    const schedule = known ?? new ServiceSchedule(ids, (lender) => this.lend(lender, ids));
    const namesakes: Namesakes = this.byServiceId.get(String(serviceId)) ?? {
      serviceId,
      schedules: new Map(),
      bytes: 0,
    };
    if (!known && namesakes.schedules.size >= MOST_NAMESAKES) {
      this.refused = true;
      return;
    }
    namesakes.schedules.set(idsOf(ids), schedule);
    namesakes.bytes -= known?.bytes ?? 0;
    apply(schedule);
    namesakes.bytes += schedule.bytes;
    this.byServiceId.set(String(serviceId), namesakes, namesakes.bytes);
    for (const changed of [serviceId, ...(this.borrowers.get(String(serviceId)) ?? [])]) this.onNews(changed);
  }

  private noteStarts(events: readonly EventFields[], present: boolean): void {
    for (const { startTime } of events) {
      if (startTime === undefined) continue;
      this.earliest = Math.min(startTime, this.earliest ?? Infinity);
      if (present) this.latestPresent = Math.max(startTime, this.latestPresent ?? -Infinity);
    }
  }
}
