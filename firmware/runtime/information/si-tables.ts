import { BROADCAST_ID, NETWORK_IDENTIFICATION, PARTIAL_TS_TIME } from "../../signalling/arib/descriptors.ts";
import { BAT_TABLE_ID, parseBat, type Bat } from "../../signalling/dvb/bat.ts";
import { EIT_PIDS, isEit, type Eit } from "../../signalling/dvb/eit.ts";
import { INT_TABLE_ID, parseIntSection, type Int } from "../../signalling/dvb/int.ts";
import { NIT_ACTUAL_TABLE_ID, NIT_OTHER_TABLE_ID, NIT_PID, parseNit, type Nit } from "../../signalling/dvb/nit.ts";
import { parseSdt, SDT_ACTUAL_TABLE_ID, SDT_OTHER_TABLE_ID, SDT_PID, type Sdt } from "../../signalling/dvb/sdt.ts";
import { parseSit, SIT_PID, SIT_TABLE_ID, type Sit } from "../../signalling/dvb/sit.ts";
import { parseTdt, TDT_PID, TDT_TABLE_ID, type Tdt } from "../../signalling/dvb/tdt.ts";
import { parseTot, TOT_TABLE_ID, type Tot } from "../../signalling/dvb/tot.ts";
import { countEntries, findDescriptors } from "../../signalling/mpeg/descriptors.ts";
import { parseLongSection, SectionSet, type LongSection } from "../../signalling/mpeg/section.ts";
import { OVERHEAD_BYTES } from "./announcement.ts";
import { BoundedMap } from "./bounded-map.ts";
import { EventStore } from "./event-store.ts";
import { Excess } from "./excesses.ts";

export const SI_PIDS: readonly number[] = [NIT_PID, SDT_PID, ...EIT_PIDS, TDT_PID, SIT_PID];

const MOST_OTHER_BYTES = 8 * 1024 * 1024;
/** The NITs and BATs among them are kept parsed, and weigh this much more for each entry. */
const ENTRY_BYTES = 32;
const LEAST_ENTRY_BYTES = 2;
const MOST_GUIDED_SERVICES = 256;
/** Enough to show the standard and the country. */
const MOST_GUIDED_EVENTS = 16;

/** The tables that DVB and ARIB share. They are kept as sections and parsed when they are asked for. */
export class SiTables {
  readonly events: EventStore;
  /** For each service of this multiplex that has an EIT, a section of it, with events if any had. */
  readonly guided = new Map<number, Eit>();
  readonly excesses = new Set<Excess>();
  sit: Sit | undefined;
  tdt: Tdt | undefined;
  tot: Tot | undefined;
  /** The latest time that any table gave, on the broadcaster's clock. */
  time: number | undefined;
  private readonly nitSections = new SectionSet();
  private readonly sdtSections = new SectionSet();
  private readonly others = new BoundedMap<LongSection>(MOST_OTHER_BYTES);

  /** `onEvents` is told the id of each service whose events may have changed. */
  constructor(onEvents: (serviceId: number) => void = () => undefined) {
    this.events = new EventStore(onEvents);
  }

  /** Returns true if the section may have changed the services, or what is known of their region. */
  add(pid: number, bytes: Uint8Array): boolean {
    const section = parseLongSection(bytes);
    if (!section) return pid === TDT_PID && this.addTime(bytes);
    if (!section.current) return false;
    const { tableId } = section;
    if (tableId === NIT_ACTUAL_TABLE_ID) this.addTo(this.nitSections, section);
    else if (pid === SDT_PID && tableId === SDT_ACTUAL_TABLE_ID) this.addTo(this.sdtSections, section);
    else if (pid === SIT_PID && tableId === SIT_TABLE_ID) this.addSit(parseSit(section));
    else if (EIT_PIDS.includes(pid) && isEit(tableId)) return this.addEit(section);
    else return (pid === NIT_PID || pid === SDT_PID || tableId === INT_TABLE_ID) && this.addOther(section);
    return true;
  }

  /** Both the NIT and the SDT have come whole. */
  get complete(): boolean {
    return this.nitSections.complete && this.sdtSections.complete;
  }

  /** At most, in the tables that name and number the services. */
  get entries(): number {
    const guided = [...this.guided.values()].reduce((sum, { events }) => sum + countEntries(events), 0);
    const own = (this.nitSections.bytes + this.sdtSections.bytes) / LEAST_ENTRY_BYTES;
    return guided + own + countEntries(this.sit?.services ?? []) + this.others.weight / ENTRY_BYTES;
  }

  get nit(): Nit | undefined {
    const { sections } = this.nitSections;
    return sections.length > 0 ? parseNit(sections) : undefined;
  }

  get sdt(): Sdt | undefined {
    const { sections } = this.sdtSections;
    return sections.length > 0 ? parseSdt(sections) : undefined;
  }

  get otherNits(): Nit[] {
    return this.otherTables(NIT_OTHER_TABLE_ID).map(parseNit);
  }

  get otherSdts(): Sdt[] {
    return this.otherTables(SDT_OTHER_TABLE_ID).map(parseSdt);
  }

  get bats(): Bat[] {
    return this.otherTables(BAT_TABLE_ID).map(parseBat);
  }

  get ints(): Int[] {
    return this.otherTables(INT_TABLE_ID).flat().map(parseIntSection);
  }

  private addTo(table: SectionSet, section: LongSection): void {
    if (!table.add(section)) this.excesses.add(Excess.table);
  }

  private addTime(bytes: Uint8Array): boolean {
    const first = !this.tot;
    if (bytes[0] === TDT_TABLE_ID) this.time = (this.tdt = parseTdt(bytes)).time ?? this.time;
    if (bytes[0] === TOT_TABLE_ID) this.time = (this.tot = parseTot(bytes)).time ?? this.time;
    return first && this.tot !== undefined;
  }

  private addEit(section: LongSection): boolean {
    const eit = this.events.add(section, this.time);
    if (!eit) return false;
    const known = this.guided.get(eit.serviceId);
    const news = known ? known.events.length === 0 && eit.events.length > 0 : this.guided.size < MOST_GUIDED_SERVICES;
    if (eit.actual && news) this.guided.set(eit.serviceId, { ...eit, events: eit.events.slice(0, MOST_GUIDED_EVENTS) });
    return eit.actual && news;
  }

  private addSit(sit: Sit): void {
    this.sit = sit;
    const [network] = findDescriptors(sit.descriptors, NETWORK_IDENTIFICATION);
    for (const { serviceId, descriptors } of sit.services) {
      const times = findDescriptors([...descriptors, ...sit.descriptors], PARTIAL_TS_TIME);
      const [ids] = findDescriptors(descriptors, BROADCAST_ID);
      this.time = times.find(({ time }) => time !== undefined)?.time ?? this.time;
      const originalNetworkId = ids?.originalNetworkId ?? network?.networkId;
      this.events.addPresent(
        { serviceId, transportStreamId: ids?.transportStreamId, originalNetworkId },
        {
          eventId: ids?.eventId ?? 0,
          startTime: times[0]?.startTime,
          duration: times[0]?.duration,
          descriptors,
        },
      );
    }
  }

  private addOther(section: LongSection): boolean {
    const key = `${tableKey(section)} ${section.sectionNumber}`;
    const network = [BAT_TABLE_ID, NIT_OTHER_TABLE_ID].includes(section.tableId) ? parseNit([section]) : undefined;
    const entries = network ? countEntries([network, ...network.transportStreams]) : 0;
    this.others.set(key, section, section.body.length + OVERHEAD_BYTES + entries * ENTRY_BYTES);
    return network !== undefined;
  }

  private otherTables(tableId: number): LongSection[][] {
    const sets = new Map<string, SectionSet>();
    for (const section of this.others.values.filter((held) => held.tableId === tableId)) {
      const set = sets.get(tableKey(section)) ?? new SectionSet();
      sets.set(tableKey(section), set);
      set.add(section);
    }
    return Array.from(sets.values(), ({ sections }) => sections);
  }
}

/** SDTs of different networks may share a transport stream id. */
function tableKey({ tableId, tableIdExtension, body }: LongSection): string {
  return [tableId, tableIdExtension, ...body.subarray(0, tableId === SDT_OTHER_TABLE_ID ? 2 : 0)].join();
}
