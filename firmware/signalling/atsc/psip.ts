// The Program and System Information Protocol of one multiplex, ATSC A/65.
import { BitReader } from "../bit-reader.ts";
import type { EventListing, ServiceListing } from "../listings.ts";
import { parseLongSection, type LongSection } from "../mpeg/section.ts";
import { listChannels, type Channel } from "./channels.ts";
import { EIT_TABLE_ID, parseEit, type Eit } from "./eit.ts";
import { ETT_TABLE_ID, parseEtt, type Ett } from "./ett.ts";
import { listEvents, type GuideTables, type Windowed } from "./guide.ts";
import { MGT_TABLE_ID, parseMgt, TABLE_TYPE, WINDOW_COUNT, windowPids, type Mgt } from "./mgt.ts";
import { withDescriptorsRead } from "./report.ts";
import { parseRrt, RRT_TABLE_ID, type Rrt } from "./rrt.ts";
import { DEFAULT_GPS_UTC_OFFSET, gpsToUtc, parseStt, STT_TABLE_ID, type Stt } from "./stt.ts";
import { hasKnownProtocol, PSIP_BASE_PID } from "./syntax.ts";
import { TableStore } from "./table-store.ts";
import { CVCT_TABLE_ID, parseVct, TVCT_TABLE_ID, type Vct } from "./vct.ts";

const NULL_PID = 0x1fff;
const MIB = 2 ** 20;
const BASE_TABLE_IDS = [MGT_TABLE_ID, TVCT_TABLE_ID, CVCT_TABLE_ID, RRT_TABLE_ID, STT_TABLE_ID];

/** The ETM_id, which follows the protocol version: the source in its upper half, and the event in its lower. */
const etmIdOf = ({ body }: LongSection): number => new BitReader(body).skip(8).bits(32);
const sourceOfEtm = (etmId: number): number => etmId >>> 16;

export interface ChannelEvents {
  readonly channel: Channel;
  readonly events: readonly EventListing[];
  /** For each section, the starts of its first and last events, in UTC. */
  readonly listed: readonly { readonly from: number; readonly to: number }[];
}

const tablesOf = <T>(store: TableStore<T>): T[] => store.all().map(({ table }) => table);

/** Collects PSIP sections, in any order, into channels, a guide and the time. */
export class Psip {
  private mgt: Mgt | undefined;
  private stt: Stt | undefined;
  // Sixteen days of a dozen channels come to about 12 MiB of events and as much of text.
  private readonly eits = new TableStore<Eit>(16 * MIB);
  private readonly etts = new TableStore<Ett>(16 * MIB);
  private readonly tvct = new TableStore<Vct>(2 * MIB);
  private readonly cvct = new TableStore<Vct>(2 * MIB);
  private readonly rrts = new TableStore<Rrt>(MIB);
  private baseSeen = false;
  private listedPids: readonly number[];
  private cachedLineUp: { channels: Channel[]; services: ServiceListing[] } | undefined;
  private cachedEvents: EventListing[] | undefined;
  private earliestStart: number | undefined;

  /**
   * @param language The ISO 639-2 code to prefer where text comes in several. Without it, the first is taken.
   * @param onEvents Is told the id of each service whose events may have changed.
   * @param basePid PSIP-E has one of its own.
   */
  constructor(
    private readonly language?: string,
    private readonly onEvents: (serviceId: number) => void = () => undefined,
    private readonly basePid = PSIP_BASE_PID,
  ) {
    this.listedPids = [basePid];
  }

  /**
   * Takes a section whose CRC has been checked, and says whether it was PSIP. The bytes are copied. What looks like guide
   * data on a PID that is not listed is not claimed, but is kept aside in case the next MGT lists it.
   */
  add(pid: number, bytes: Uint8Array): boolean {
    const tableId = bytes[0] ?? 0;
    const isBase = pid === this.basePid && BASE_TABLE_IDS.includes(tableId);
    const section =
      isBase || tableId === EIT_TABLE_ID || tableId === ETT_TABLE_ID ? parseLongSection(bytes) : undefined;
    if (!section) return false;
    if (section.current && hasKnownProtocol(section)) {
      const { gpsUtcOffset, baseSeen } = this;
      this.baseSeen ||= isBase;
      this.store(pid, section);
      if (baseSeen !== this.baseSeen || gpsUtcOffset !== this.gpsUtcOffset) this.eventsChanged();
    }
    return this.carriesPsip(pid);
  }

  /** The PIDs to filter now: the base PID and all that the MGT lists. */
  get pids(): readonly number[] {
    return this.listedPids;
  }

  /**
   * Every virtual channel, those of other multiplexes too, each under its own `transportStreamId`. Analogue and inactive
   * ones are hidden, and have a `serviceId` above 0xFFFF. The same array is returned until a VCT comes.
   */
  get services(): readonly ServiceListing[] {
    return this.lineUp.services;
  }

  /**
   * The events of a source that no VCT lists have a `serviceId` above 0xFFFF. An `eventId` may recur within a service;
   * a `start` does not. The same array is returned until the guide has news.
   */
  get events(): readonly EventListing[] {
    return (this.cachedEvents ??= listEvents(this.guideTables(), this.language));
  }

  /** The channels with this service id, in whichever multiplex, that have an EIT. */
  eventsOf(serviceId: number): ChannelEvents[] {
    return this.lineUp.channels.flatMap((channel) => {
      if (channel.service.serviceId !== serviceId) return [];
      const tables = this.guideTables(channel.sourceId);
      const events = listEvents(tables, this.language).filter(
        (event) => event.serviceId === serviceId && event.transportStreamId === channel.service.transportStreamId,
      );
      const listed = tables.eits.flatMap(({ table }) => {
        const [from, to] = [0, -1].map((at) => gpsToUtc(table.events.at(at)?.startTime ?? 0, this.gpsUtcOffset));
        return from === undefined || to === undefined ? [] : [{ from, to }];
      });
      return tables.eits.length > 0 ? [{ channel, events, listed }] : [];
    });
  }

  /** Some events or texts have been dropped for want of room. */
  get overflowed(): boolean {
    return this.eits.overflowed || this.etts.overflowed;
  }

  /** Of all the events that have come, in seconds since 1970, UTC. */
  get firstStart(): number | undefined {
    return this.earliestStart === undefined ? undefined : gpsToUtc(this.earliestStart, this.gpsUtcOffset);
  }

  /** The last time broadcast, in seconds since 1970, UTC. */
  get time(): number | undefined {
    return this.stt && gpsToUtc(this.stt.systemTime, this.stt.gpsUtcOffset);
  }

  /** Every table that has come, with its descriptors, as plain JSON. Those that can have many are lists of sections. */
  describe(): object {
    const withPids = <T>(store: TableStore<T>): object[] =>
      store.all().flatMap(({ pid, table }) => (this.carriesPsip(pid) ? [{ pid, ...table }] : []));
    const tables = {
      mgt: this.mgt,
      tvct: tablesOf(this.tvct),
      cvct: tablesOf(this.cvct),
      stt: this.stt,
      rrt: tablesOf(this.rrts),
      eit: withPids(this.eits),
      ett: withPids(this.etts),
    };
    const present = Object.entries(tables).filter(([, table]) => (Array.isArray(table) ? table.length > 0 : table));
    return withDescriptorsRead(Object.fromEntries(present));
  }

  private get gpsUtcOffset(): number {
    return this.stt?.gpsUtcOffset ?? DEFAULT_GPS_UTC_OFFSET;
  }

  private get lineUp(): { channels: Channel[]; services: ServiceListing[] } {
    if (!this.cachedLineUp) {
      // Both tables come only on cable, where the operator's numbers are the ones in use.
      const channels = listChannels([this.cvct, this.tvct].flatMap(tablesOf), this.language);
      this.cachedLineUp = { channels, services: channels.map(({ service }) => service) };
    }
    return this.cachedLineUp;
  }

  /** Those of one source, or of all. */
  private guideTables(sourceId?: number): GuideTables {
    const wanted = (id: number): boolean => sourceId === undefined || id === sourceId;
    return {
      channels: this.lineUp.channels,
      eits: this.inWindows(this.eits.all(wanted), TABLE_TYPE.firstEit),
      etts: this.inWindows(
        this.etts.all((id) => wanted(sourceOfEtm(id))),
        TABLE_TYPE.firstEventEtt,
      ),
      gpsUtcOffset: this.gpsUtcOffset,
    };
  }

  /** Those of one source, or of all. */
  private eventsChanged(sourceId?: number): void {
    this.cachedEvents = undefined;
    for (const channel of this.lineUp.channels) {
      if (sourceId === undefined || channel.sourceId === sourceId) this.onEvents(channel.service.serviceId);
    }
  }

  /** With no MGT to go by, any PID may, once the multiplex is known to be ATSC. */
  private carriesPsip(pid: number): boolean {
    return this.listedPids.includes(pid) || (this.baseSeen && !this.mgt);
  }

  private store(pid: number, section: LongSection): void {
    switch (section.tableId) {
      case MGT_TABLE_ID:
        this.replaceMgt(parseMgt(section));
        break;
      case TVCT_TABLE_ID:
        this.storeVct(this.tvct, section);
        break;
      case CVCT_TABLE_ID:
        this.storeVct(this.cvct, section);
        break;
      case STT_TABLE_ID:
        this.stt = parseStt(section) ?? this.stt;
        break;
      case RRT_TABLE_ID:
        this.rrts.put(pid, section.tableIdExtension & 0xff, section, parseRrt(section));
        break;
      case EIT_TABLE_ID:
        this.storeEit(pid, section);
        break;
      case ETT_TABLE_ID:
        this.storeEtt(pid, section);
    }
  }

  private storeEit(pid: number, section: LongSection): void {
    if (this.eits.has(pid, section.tableIdExtension, section)) return;
    const eit = parseEit(section);
    this.eits.put(pid, eit.sourceId, section, eit);
    for (const { startTime } of eit.events) {
      if (gpsToUtc(startTime, 0) !== undefined)
        this.earliestStart = Math.min(startTime, this.earliestStart ?? Infinity);
    }
    this.eventsChanged(eit.sourceId);
  }

  /** Older stations give all their ETTs the same table_id_extension, so they are told apart by what they describe. */
  private storeEtt(pid: number, section: LongSection): void {
    const etmId = etmIdOf(section);
    const ett = this.etts.has(pid, etmId, section) ? undefined : parseEtt(section);
    if (!ett) return;
    this.etts.put(pid, etmId, section, ett);
    this.eventsChanged(ett.sourceId);
  }

  private storeVct(store: TableStore<Vct>, section: LongSection): void {
    if (tablesOf(store)[0]?.transportStreamId !== section.tableIdExtension) store.drop(() => true);
    if (store.has(this.basePid, 0, section)) return;
    store.put(this.basePid, 0, section, parseVct(section));
    this.cachedLineUp = undefined;
    this.eventsChanged();
  }

  private replaceMgt(mgt: Mgt): void {
    const versionsOf = (table?: Mgt): Map<number, number> =>
      new Map(table?.tables.map(({ pid, version }) => [pid, version]));
    const [before, now] = [versionsOf(this.mgt), versionsOf(mgt)];
    const withdrawn = (pid: number): boolean => before.has(pid) && !now.has(pid);
    this.eits.drop(withdrawn);
    // An EIT stays until its successor comes. A text may have none, and would then describe the next event with its id.
    this.etts.drop((pid, version) => withdrawn(pid) || (version === before.get(pid) && version !== now.get(pid)));
    const isNews = JSON.stringify(mgt.tables) !== JSON.stringify(this.mgt?.tables);
    this.mgt = mgt;
    this.listedPids = [...new Set([this.basePid, ...now.keys()])].filter((pid) => pid !== NULL_PID);
    if (isNews) this.eventsChanged();
  }

  /** A table on a PID that has no number in the MGT comes after all the windows that do. */
  private inWindows<T>(tables: readonly { pid: number; table: T }[], firstType: number): Windowed<T>[] {
    const windows = new Map([...(this.mgt ? windowPids(this.mgt, firstType) : [])].map(([at, pid]) => [pid, at]));
    return tables
      .filter(({ pid }) => this.carriesPsip(pid))
      .map(({ pid, table }) => ({ window: windows.get(pid) ?? WINDOW_COUNT + pid, table }));
  }
}
