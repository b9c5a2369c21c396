import { OUT_OF_BAND_PID } from "../../signalling/atsc/cable-alert.ts";
import { CAT_PID, CAT_TABLE_ID, parseCat, type Cat } from "../../signalling/mpeg/cat.ts";
import { parsePat, PAT_PID, PAT_TABLE_ID, type Pat } from "../../signalling/mpeg/pat.ts";
import { parsePmt, PMT_TABLE_ID, type Pmt } from "../../signalling/mpeg/pmt.ts";
import { parseLongSection, SectionSet } from "../../signalling/mpeg/section.ts";
import type { Region } from "../../signalling/region.ts";
import type { Demultiplexer } from "../demux/demultiplexer.ts";
import { ServiceInformation, type Programs } from "../information/service-information.ts";
import { describeService, type Service } from "./service.ts";

/** One-segment services have no PAT, and keep their PMTs here. */
const ONE_SEGMENT_PMT_PIDS = Array.from({ length: 8 }, (_, index) => 0x1fc8 + index);
const FIXED_PIDS = [PAT_PID, CAT_PID, OUT_OF_BAND_PID, ...ONE_SEGMENT_PMT_PIDS];

/** The tables that say what a multiplex carries, kept up to date. They outlive a tuning, so the next one starts at once. */
export class ProgramTables {
  pat: Pat | undefined;
  cat: Cat | undefined;
  /** Names, numbers, programmes and the clock. */
  readonly information: ServiceInformation;
  private readonly patSections = new SectionSet();
  private readonly catSections = new SectionSet();
  private readonly pmts = new Map<number, { readonly pid: number; readonly pmt: Pmt }>();
  private readonly region: Partial<Region>;
  private demux: Demultiplexer | undefined;
  private openPids = new Set<number>();
  private onAir: ReadonlySet<number> = new Set();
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
    this.demux = demux;
    this.openPids = new Set();
    this.updateFilters();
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
      // Half of a new version would hide services that are still there.
      if (this.pat && !this.patSections.complete) return false;
      this.pat = parsePat(this.patSections.sections);
      this.updateFilters();
    } else if (pid === CAT_PID && section.tableId === CAT_TABLE_ID) {
      this.catSections.add(section);
      this.cat = parseCat(this.catSections.sections);
    } else if (section.tableId === PMT_TABLE_ID) {
      this.pmts.set(section.tableIdExtension, { pid, pmt: parsePmt(section) });
      this.updateFilters();
    } else {
      return false;
    }
    return true;
  }

  private get pmtPids(): Map<number, number> {
    const pmtPids = new Map(this.pat?.programs.map(({ programNumber, pmtPid }) => [programNumber, pmtPid]));
    for (const [serviceId, { pid }] of this.pmts) {
      if (ONE_SEGMENT_PMT_PIDS.includes(pid) && !pmtPids.has(serviceId)) pmtPids.set(serviceId, pid);
    }
    return pmtPids;
  }

  private get programs(): Programs {
    const { pat, pmtPids } = this;
    const pmts = new Map(Array.from(pmtPids.keys(), (serviceId) => [serviceId, this.pmts.get(serviceId)?.pmt]));
    return { pat, pmts, hasOneSegment: [...pmtPids.values()].some((pid) => ONE_SEGMENT_PMT_PIDS.includes(pid)) };
  }

  private describe(): Service[] {
    const listings = new Map(this.information.services.map((listing) => [listing.serviceId, listing]));
    return Array.from(this.pmtPids, ([serviceId, pmtPid]) => {
      const { name, number } = listings.get(serviceId) ?? {};
      return describeService({ serviceId, name, number, pmtPid, pmt: this.pmts.get(serviceId)?.pmt }, this.onAir);
    });
  }

  private updateFilters(): void {
    const wanted = new Set([...FIXED_PIDS, ...this.pmtPids.values(), ...this.information.pids]);
    for (const pid of this.openPids) if (!wanted.has(pid)) this.demux?.closeSections(pid);
    for (const pid of wanted) this.demux?.openSections(pid);
    this.openPids = wanted;
  }
}
