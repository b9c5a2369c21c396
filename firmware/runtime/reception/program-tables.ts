import { parseSdt, SDT_ACTUAL_TABLE_ID, SDT_PID, SERVICE, type Sdt } from "../../signalling/dvb/sdt.ts";
import { decodeDvbText } from "../../signalling/dvb/text.ts";
import { CAT_PID, CAT_TABLE_ID, parseCat, type Cat } from "../../signalling/mpeg/cat.ts";
import { findDescriptors } from "../../signalling/mpeg/descriptors.ts";
import { parsePat, PAT_PID, PAT_TABLE_ID, type Pat } from "../../signalling/mpeg/pat.ts";
import { parsePmt, PMT_TABLE_ID, type Pmt } from "../../signalling/mpeg/pmt.ts";
import { parseLongSection, SectionSet } from "../../signalling/mpeg/section.ts";
import type { Demultiplexer } from "../demux/demultiplexer.ts";
import { describeService, type Service } from "./service.ts";

/** One-segment services have no PAT, and keep their PMTs here. */
const ONE_SEGMENT_PMT_PIDS = Array.from({ length: 8 }, (_, index) => 0x1fc8 + index);
const FIXED_PIDS = [PAT_PID, CAT_PID, SDT_PID, ...ONE_SEGMENT_PMT_PIDS];

/** The tables that say what a multiplex carries, kept up to date. They outlive a tuning, so the next one starts at once. */
export class ProgramTables {
  pat: Pat | undefined;
  cat: Cat | undefined;
  sdt: Sdt | undefined;
  private readonly patSections = new SectionSet();
  private readonly catSections = new SectionSet();
  private readonly sdtSections = new SectionSet();
  private readonly pmts = new Map<number, { readonly pid: number; readonly pmt: Pmt }>();
  private demux: Demultiplexer | undefined;
  private openPids = new Set<number>();
  private onAir: ReadonlySet<number> = new Set();
  private described: Service[] | undefined;

  /** Opens the filters that it needs, now and as the tables change. The caller passes their sections to `add`. */
  attach(demux: Demultiplexer): void {
    this.demux = demux;
    this.openPids = new Set();
    this.updateFilters();
  }

  /** Returns true if the section was one of these tables. */
  add(pid: number, bytes: Uint8Array): boolean {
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
    } else if (pid === SDT_PID && section.tableId === SDT_ACTUAL_TABLE_ID) {
      this.sdtSections.add(section);
      this.sdt = parseSdt(this.sdtSections.sections);
    } else if (section.tableId === PMT_TABLE_ID) {
      this.pmts.set(section.tableIdExtension, { pid, pmt: parsePmt(section) });
    } else {
      return false;
    }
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

  private describe(): Service[] {
    const pmtPids = new Map(this.pat?.programs.map(({ programNumber, pmtPid }) => [programNumber, pmtPid]));
    for (const [serviceId, { pid }] of this.pmts) {
      if (ONE_SEGMENT_PMT_PIDS.includes(pid) && !pmtPids.has(serviceId)) pmtPids.set(serviceId, pid);
    }
    const descriptors = new Map(this.sdt?.services.map((service) => [service.serviceId, service.descriptors]));
    return Array.from(pmtPids, ([serviceId, pmtPid]) => {
      const [naming] = findDescriptors(descriptors.get(serviceId) ?? [], SERVICE);
      const name = naming && decodeDvbText(naming.serviceName).replaceAll("\n", " ").trim();
      const pmt = this.pmts.get(serviceId)?.pmt;
      return describeService({ serviceId, name: name === "" ? undefined : name, pmtPid, pmt }, this.onAir);
    });
  }

  private updateFilters(): void {
    const wanted = new Set([...FIXED_PIDS, ...(this.pat?.programs ?? []).map(({ pmtPid }) => pmtPid)]);
    for (const pid of this.openPids) if (!wanted.has(pid)) this.demux?.closeSections(pid);
    for (const pid of wanted) this.demux?.openSections(pid);
    this.openPids = wanted;
  }
}
