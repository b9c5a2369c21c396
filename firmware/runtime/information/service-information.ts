import { Psip } from "../../signalling/atsc/psip.ts";
import { describeFields } from "../../signalling/descriptors.ts";
import { CABLE_DELIVERY, SATELLITE_DELIVERY } from "../../signalling/dvb/delivery.ts";
import { describeEvent } from "../../signalling/dvb/event-listing.ts";
import { PRIVATE_SECTIONS } from "../../signalling/dvb/int.ts";
import { isoTime } from "../../signalling/dvb/time.ts";
import { LOCAL_TIME_OFFSET } from "../../signalling/dvb/tot.ts";
import type { EventListing, ServiceListing } from "../../signalling/listings.ts";
import { findDescriptors } from "../../signalling/mpeg/descriptors.ts";
import type { Pat } from "../../signalling/mpeg/pat.ts";
import type { Pmt } from "../../signalling/mpeg/pmt.ts";
import { countryOf, toUtc, type Region } from "../../signalling/region.ts";
import { Excess, MOST_SERVICES } from "./excesses.ts";
import { inferRegion } from "./infer-region.ts";
import { listOtherServices, listServices } from "./list-services.ts";
import type { Allowance, ServiceEvents } from "./service-events.ts";
import { idsOf } from "./service-ids.ts";
import { SI_PIDS, SiTables } from "./si-tables.ts";

/** What the PAT and the PMTs say. */
export interface Programs {
  readonly pat: Pat | undefined;
  /** By service id. A PMT is undefined until it has been seen. */
  readonly pmts: ReadonlyMap<number, Pmt | undefined>;
  readonly hasOneSegment: boolean;
}

export interface InformationReport extends Region {
  /** The last time that the broadcast gave, in UTC. */
  readonly clock: string | undefined;
  /** By the table's name. Those that never came are left out. */
  readonly tables: Readonly<Record<string, unknown>>;
}

/** How far local time is ahead of UTC, in seconds, now and from `changeAt` (UTC) on. */
export interface LocalOffset {
  readonly offset: number;
  readonly changeAt?: number;
  readonly nextOffset: number;
}

/** Is told the id of a service whose events may have changed, or no id if the region may have. */
export type EventWatcher = (serviceId?: number) => void;

/** The MGT, the TVCT and the CVCT. */
const PSIP_CHANNEL_TABLES = [0xc7, 0xc8, 0xc9];
/** What it costs to list an ATSC event, whose text is decoded as it comes, in the unit of an `Allowance`. */
const PSIP_EVENT_COST = 100;
/** Analogue and inactive ATSC channels have ids past it. */
const LAST_SERVICE_ID = 0xffff;

/** Gathers the sections of one multiplex, in any standard, into its services and their programmes. */
export class ServiceInformation {
  readonly si = new SiTables((serviceId) => this.tellWatchers(serviceId));
  private readonly psip = new Psip(undefined, (serviceId) => this.tellWatchers(serviceId));
  private readonly watchers = new Set<EventWatcher>();
  private hasPsip = false;
  private hasTooManyServices = false;
  private derived: { region?: Region; services?: ServiceListing[] } = {};

  /** What `given` leaves out is inferred from the stream. Call `programsChanged` when `programs` has news. */
  constructor(
    private readonly programs: () => Programs,
    private readonly given: Partial<Region>,
  ) {}

  /** The PIDs to filter now. */
  get pids(): number[] {
    const streams = [...this.programs().pmts.values()].flatMap((pmt) => pmt?.streams ?? []);
    const tables = streams.filter(({ streamType }) => streamType === PRIVATE_SECTIONS);
    return [...SI_PIDS, ...this.psip.pids, ...tables.map(({ pid }) => pid)];
  }

  /** Returns true if the services or `pids` may have changed. */
  add(pid: number, section: Uint8Array): boolean {
    const isPsip = this.psip.add(pid, section);
    const changed = isPsip ? !this.hasPsip || PSIP_CHANNEL_TABLES.includes(section[0] ?? 0) : this.si.add(pid, section);
    this.hasPsip ||= isPsip;
    if (changed) this.forgetDerived();
    return changed;
  }

  programsChanged(): void {
    this.forgetDerived();
  }

  get region(): Region {
    if (this.derived.region) return this.derived.region;
    const { pmts, hasOneSegment } = this.programs();
    const seen = [...pmts.values()].filter((pmt) => pmt !== undefined);
    return (this.derived.region = inferRegion(
      { si: this.si, pmts: seen, hasPsip: this.hasPsip, hasOneSegment },
      this.given,
    ));
  }

  /** Every table that names and numbers the services has come. */
  get complete(): boolean {
    const { pmts } = this.programs();
    const named = this.region.standard === "atsc" ? this.psip.services.length > 0 : this.si.complete;
    return named && pmts.size > 0 && [...pmts.values()].every(Boolean) && !this.awaitsNumbers;
  }

  /** Those of this multiplex. */
  get services(): readonly ServiceListing[] {
    if (this.derived.services) return this.derived.services;
    const all = this.listServices();
    this.hasTooManyServices ||= all.length > MOST_SERVICES;
    return (this.derived.services = all.slice(0, MOST_SERVICES));
  }

  /** How many ATSC channels are listed, here and in other multiplexes. */
  get channelCount(): number {
    return this.psip.services.length;
  }

  get excesses(): Excess[] {
    return [
      ...this.si.excesses,
      ...(this.hasTooManyServices ? [Excess.services] : []),
      ...(this.si.events.overflowed || this.psip.overflowed ? [Excess.events] : []),
    ];
  }

  /** Those of other multiplexes, of which `events` may tell too. */
  get otherServices(): ServiceListing[] {
    const own = new Set(this.services.map(idsOf));
    const atsc = this.region.standard === "atsc";
    return (atsc ? this.psip.services : listOtherServices(this.si, this.region)).filter(
      (other) => !own.has(idsOf(other)),
    );
  }

  /** Those of every service at once. To keep up with them as they come, use `watchEvents` and `eventsOf`. */
  listEvents(): readonly EventListing[] {
    const atsc = this.region.standard === "atsc" ? this.psip.events : [];
    return atsc.length > 0 ? atsc : this.si.events.list(this.region);
  }

  /** The watcher is called in the middle of `add`, so it should only take note. Returns what ends the watch. */
  watchEvents(watcher: EventWatcher): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  /** The ids for which `eventsOf` may have something. */
  get guidedServiceIds(): number[] {
    return [...this.si.events.serviceIds, ...this.psip.services.map(({ serviceId }) => serviceId)];
  }

  /**
   * The events of every service with this id, here or in another multiplex. Undefined if the allowance runs out first;
   * the next call goes on from there.
   */
  eventsOf(serviceId: number, allowance: Allowance): ServiceEvents[] | undefined {
    const atsc = this.region.standard === "atsc" ? this.psip.eventsOf(serviceId) : [];
    if (atsc.length === 0) return this.si.events.eventsOf(serviceId, this.region, allowance);
    for (const { events } of atsc) allowance.left -= events.length * PSIP_EVENT_COST;
    return atsc.map(({ channel, events, listed }) => ({
      serviceId,
      transportStreamId: channel.service.transportStreamId,
      originalNetworkId: undefined,
      actual: channel.here,
      events: events.map((listing) => ({ listing, standing: "scheduled" })),
      covered: listed,
      shifting: false,
    }));
  }

  /** The programme that a service of this multiplex has on. */
  presentEvent(serviceId: number): Pick<EventListing, "title" | "description" | "language"> | undefined {
    const announced = this.si.events.presentOf(serviceId);
    if (announced) return describeEvent([announced.descriptors], this.region);
    const { time = NaN } = this;
    const events = this.psip.eventsOf(serviceId).flatMap(({ channel, events }) => (channel.here ? events : []));
    return events.find(({ start, duration = 0 }) => start <= time && time < start + duration);
  }

  /** In UTC, the latest start of a present event of this multiplex, or else the earliest start of any event. */
  get presentStart(): number | undefined {
    const { presentStart } = this.si.events;
    const atsc = this.region.standard === "atsc" ? this.psip.firstStart : undefined;
    return atsc ?? (presentStart === undefined ? undefined : toUtc(presentStart, this.region));
  }

  /** What the TOT gives for the region's country, or else first. In ISDB it is not an offset from UTC, and is left out. */
  get localOffset(): LocalOffset | undefined {
    const { standard, country } = this.region;
    const offsets = findDescriptors(this.si.tot?.descriptors ?? [], LOCAL_TIME_OFFSET)
      .flatMap(({ regions }) => regions)
      .filter(({ offsetMinutes }) => !Number.isNaN(offsetMinutes));
    const local = offsets.find(({ countryCode }) => country && countryOf(countryCode) === country) ?? offsets[0];
    if (!local || standard === "isdb") return undefined;
    const [offset, nextOffset] = [local.offsetMinutes * 60, local.nextOffsetMinutes * 60];
    const changeAt = Number.isNaN(nextOffset) ? undefined : local.timeOfChange;
    return changeAt === undefined ? { offset, nextOffset: offset } : { offset, changeAt, nextOffset };
  }

  /** The last time that the broadcast gave, in seconds since 1970, UTC. */
  get time(): number | undefined {
    const { time } = this.si;
    return this.psip.time ?? (time === undefined ? undefined : toUtc(time, this.region));
  }

  describe(): InformationReport {
    const { region, time, si } = this;
    const { nit, otherNits, sdt, otherSdts, bats, sit, tdt, tot } = si;
    const all = {
      nit,
      nitOther: otherNits,
      sdt,
      sdtOther: otherSdts,
      bat: bats,
      eit: si.events.listTables(),
      sit,
      int: si.ints,
      tdt,
      tot,
    };
    const seen = Object.entries(all).filter(([, table]) => (Array.isArray(table) ? table.length > 0 : table));
    return {
      ...region,
      clock: time === undefined ? undefined : isoTime(time),
      tables: { ...describeFields(Object.fromEntries(seen), region), ...(this.hasPsip && this.psip.describe()) },
    };
  }

  /** Satellite and cable may give their numbers in a BAT or another network's NIT, which nothing announces. */
  private get awaitsNumbers(): boolean {
    if (this.region.standard !== "dvb" || this.services.some(({ number }) => number !== undefined)) return false;
    const loop = this.si.nit?.transportStreams.flatMap(({ descriptors }) => descriptors) ?? [];
    return loop.some(({ tag }) => tag === SATELLITE_DELIVERY.tag || tag === CABLE_DELIVERY.tag);
  }

  private forgetDerived(): void {
    this.derived = {};
    this.tellWatchers();
  }

  private tellWatchers(serviceId?: number): void {
    for (const watcher of this.watchers) watcher(serviceId);
  }

  private listServices(): ServiceListing[] {
    const { pat, pmts } = this.programs();
    const listed = listServices(this.si, pat, pmts, this.region);
    if (this.region.standard !== "atsc") return listed;

    // A VCT may list the channels of other multiplexes. If none has this one's id, the id is what is wrong.
    const channels = this.psip.services.filter(({ serviceId }) => serviceId <= LAST_SERVICE_ID);
    const matching = channels.filter(({ transportStreamId }) => transportStreamId === pat?.transportStreamId);
    const own = matching.length > 0 ? matching : channels.filter(({ serviceId }) => !pat || pmts.has(serviceId));
    const named = new Set(own.map(({ serviceId }) => serviceId));
    return [...own, ...listed.filter(({ serviceId }) => !named.has(serviceId))];
  }
}
