import { OUT_OF_BAND_PID } from "../../signalling/atsc/cable-alert.ts";
import { CAT_PID, CAT_TABLE_ID, parseCat, type Cat } from "../../signalling/mpeg/cat.ts";
import { countEntries } from "../../signalling/mpeg/descriptors.ts";
import { hasTooManyPrograms, parsePat, PAT_PID, PAT_TABLE_ID, type Pat } from "../../signalling/mpeg/pat.ts";
import { PMT_TABLE_ID, type Pmt } from "../../signalling/mpeg/pmt.ts";
import { parseLongSection, SectionSet, type LongSection } from "../../signalling/mpeg/section.ts";
import type { Region } from "../../signalling/region.ts";
import type { Demultiplexer } from "../demux/demultiplexer.ts";
import { SectionFilters } from "../demux/section-filters.ts";
import { Excess } from "../information/excesses.ts";
import { ServiceInformation, type Programs } from "../information/service-information.ts";
import { ChangeRations } from "./change-rations.ts";
import { PmtStore } from "./pmt-store.ts";
import { describeService, type Service } from "./service.ts";

/** One-segment services have no PAT, and keep their PMTs here. */
const ONE_SEGMENT_PMT_PIDS = Array.from({ length: 8 }, (_, index) => 0x1fc8 + index);
const FIXED_PIDS = [PAT_PID, CAT_PID, OUT_OF_BAND_PID, ...ONE_SEGMENT_PMT_PIDS];
/** In the unit of `ChangeRations`: to describe a service, to list an ATSC channel, and to see if a stream has tables. */
const COSTS = { service: 20, channel: 4, stream: 0.25 };

/** The tables that say what a multiplex carries, kept up to date. They outlive a tuning, so the next one starts at once. */
export class ProgramTables {
  pat: Pat | undefined;
  cat: Cat | undefined;
  /** Names, numbers, programmes and the clock. */
  readonly information: ServiceInformation;
  private readonly patSections = new SectionSet();
  private readonly catSections = new SectionSet();
  private readonly pmts = new PmtStore();
  private readonly region: Partial<Region>;
  private readonly passed = new Set<Excess>();
  private filters: SectionFilters | undefined;
  private rations: ChangeRations | undefined;
  /** What it last cost to choose the filters, and to describe the services. */
  private readonly costs = { filters: 0, services: 0 };
  private onAir: ReadonlySet<number> = new Set();
  /** A change of one table does not cost describing the streams of all the others. */
  private streams = new WeakMap<Pmt, Service["streams"]>();
  private described: Service[] | undefined;

  /** What `given` leaves out is inferred from the stream. */
  constructor(private readonly given: Partial<Region> = {}) {
    this.region = { ...given };
    this.information = new ServiceInformation(() => this.programs, this.region);
  }

  /** Takes a country and a character set, for where none was given. */
  prefer({ country, charset }: Partial<Region>): void {
    Object.assign(this.region, { country: this.given.country ?? country, charset: this.given.charset ?? charset });
    this.information.programsChanged();
    this.described = undefined;
  }

  /** Opens the filters that it needs, now and as the tables change. The caller passes their sections to `add`. */
  attach(demux: Demultiplexer): void {
    this.filters = new SectionFilters(demux);
    this.rations = new ChangeRations(() => demux.counters.packets);
    this.updateFilters();
  }

  /** Whether a section from that demultiplexer is within the limits now. If not, it should be offered again later. */
  admits(bytes: Uint8Array): boolean {
    const [tableId = 0] = bytes;
    const pmt = tableId === PMT_TABLE_ID ? parseLongSection(bytes) : undefined;
    if (pmt && !this.hasRoomFor(pmt)) return false;
    const allowed = this.rations?.allow(tableId, this.costs.filters + this.costs.services) ?? true;
    if (!allowed) this.passed.add(Excess.changes);
    return allowed;
  }

  /** The limits that the multiplex has gone past, so that its tables are known only in part. */
  get excesses(): Excess[] {
    return [...new Set([...this.passed, ...this.information.excesses])];
  }

  /** Returns true if the services may have changed. */
  add(pid: number, bytes: Uint8Array): boolean {
    if (this.addProgramTable(pid, bytes)) this.information.programsChanged();
    else if (this.information.add(pid, bytes)) this.updateFilters();
    else return false;
    this.described = undefined;
    return true;
  }

  /** Notes which PIDs were found to carry something, since a PMT may list streams that are not there. */
  setOnAir(pids: Iterable<number>): void {
    this.onAir = new Set(pids);
    this.streams = new WeakMap();
    this.described = undefined;
  }

  /** In the order of the PAT, followed by one-segment services that it leaves out. */
  get services(): readonly Service[] {
    return (this.described ??= this.describe());
  }

  service(serviceId: number): Service | undefined {
    return this.services.find((service) => service.serviceId === serviceId);
  }

  private addProgramTable(pid: number, bytes: Uint8Array): boolean {
    const section = parseLongSection(bytes);
    if (!section?.current) return false;
    if (pid === PAT_PID && section.tableId === PAT_TABLE_ID) {
      this.patSections.add(section);
      if (hasTooManyPrograms(this.patSections.sections)) this.passed.add(Excess.programs);
      // Half of a new version would hide services that are still there.
      if (this.pat && !this.patSections.complete) return false;
      this.pat = parsePat(this.patSections.sections);
      this.updateFilters();
    } else if (pid === CAT_PID && section.tableId === CAT_TABLE_ID) {
      if (!this.catSections.add(section)) this.passed.add(Excess.table);
      this.cat = parseCat(this.catSections.sections);
    } else if (section.tableId === PMT_TABLE_ID && this.hasRoomFor(section)) {
      this.pmts.add(pid, section);
      this.updateFilters();
    } else {
      return false;
    }
    return true;
  }

  private hasRoomFor(pmt: LongSection): boolean {
    const isListed = (serviceId: number): boolean =>
      this.pat?.programs.some(({ programNumber }) => programNumber === serviceId) === true;
    const fits = this.pmts.makeRoom(pmt, isListed);
    if (!fits) this.passed.add(Excess.pmts);
    return fits;
  }

  private get pmtPids(): Map<number, number> {
    const pmtPids = new Map(this.pat?.programs.map(({ programNumber, pmtPid }) => [programNumber, pmtPid]));
    for (const [serviceId, { pid }] of this.pmts.held) {
      if (ONE_SEGMENT_PMT_PIDS.includes(pid) && !pmtPids.has(serviceId)) pmtPids.set(serviceId, pid);
    }
    return pmtPids;
  }

  private get programs(): Programs {
    const { pat, pmtPids } = this;
    const pmts = new Map(Array.from(pmtPids.keys(), (serviceId) => [serviceId, this.pmts.held.get(serviceId)?.pmt]));
    return { pat, pmts, hasOneSegment: [...pmtPids.values()].some((pid) => ONE_SEGMENT_PMT_PIDS.includes(pid)) };
  }

  private describe(): Service[] {
    const listings = new Map(this.information.services.map((listing) => [listing.serviceId, listing]));
    const services = Array.from(this.pmtPids, ([serviceId, pmtPid]) => {
      const { name, number } = listings.get(serviceId) ?? {};
      const listing = { serviceId, name, number, pmtPid, pmt: this.pmts.held.get(serviceId)?.pmt };
      const known = listing.pmt && this.streams.get(listing.pmt);
      const service = known ? { ...listing, streams: known } : describeService(listing, this.onAir);
      if (listing.pmt) this.streams.set(listing.pmt, service.streams);
      return service;
    });
    const streams = services.flatMap((service) => service.streams);
    this.costs.services = COSTS.service * listings.size + countEntries(streams) + this.information.si.entries;
    return services;
  }

  private updateFilters(): void {
    const pids = [...FIXED_PIDS, ...this.pmtPids.values(), ...this.information.pids];
    if (this.filters?.follow(pids) === false) this.passed.add(Excess.filters);
    const streams = [...this.pmts.held.values()].reduce((sum, { pmt }) => sum + pmt.streams.length, 0);
    this.costs.filters = pids.length + COSTS.stream * streams + COSTS.channel * this.information.channelCount;
  }
}
