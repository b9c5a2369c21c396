// The Program and System Information Protocol of one multiplex, ATSC A/65.
import type { EventListing, ServiceListing } from "../listings.ts";
import { parseLongSection, type LongSection } from "../mpeg/section.ts";
import { listChannels, type Channel } from "./channels.ts";
import { EIT_TABLE_ID, parseEit, type Eit } from "./eit.ts";
import { ETT_TABLE_ID, parseEtt, type Ett } from "./ett.ts";
import { listEvents, type Windowed } from "./guide.ts";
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
  private listedPids: readonly number[] = [PSIP_BASE_PID];
  private cachedLineUp: { channels: Channel[]; services: ServiceListing[] } | undefined;
  private cachedEvents: EventListing[] | undefined;

  /** @param language The ISO 639-2 code to prefer where text comes in several. Without it, the first is taken. */
  constructor(private readonly language?: string) {}

  /**
   * Takes a section whose CRC has been checked, and says whether it was PSIP. The bytes are copied. What looks like guide
   * data on a PID that is not listed is not claimed, but is kept aside in case the next MGT lists it.
   */
  add(pid: number, bytes: Uint8Array): boolean {
    const tableId = bytes[0] ?? 0;
    const isBase = pid === PSIP_BASE_PID && BASE_TABLE_IDS.includes(tableId);
    const section =
      isBase || tableId === EIT_TABLE_ID || tableId === ETT_TABLE_ID ? parseLongSection(bytes) : undefined;
    if (!section) return false;
    if (section.current && hasKnownProtocol(section)) {
      const offset = this.gpsUtcOffset;
      const onlyTheClock = tableId === STT_TABLE_ID && this.baseSeen;
      this.store(pid, section);
      this.baseSeen ||= isBase;
      if (!onlyTheClock || offset !== this.gpsUtcOffset) this.cachedEvents = undefined;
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
   * a `start` does not. The same array is returned until a table other than the clock comes.
   */
  get events(): readonly EventListing[] {
    return (this.cachedEvents ??= listEvents(
      {
        channels: this.lineUp.channels,
        eits: this.inWindows(this.eits, TABLE_TYPE.firstEit),
        etts: this.inWindows(this.etts, TABLE_TYPE.firstEventEtt),
        gpsUtcOffset: this.gpsUtcOffset,
      },
      this.language,
    ));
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
        this.eits.put(pid, section.tableIdExtension, section, parseEit(section));
        break;
      case ETT_TABLE_ID: {
        // Older stations give all their ETTs the same table_id_extension, so they are told apart by what they describe.
        const ett = parseEtt(section);
        if (ett) this.etts.put(pid, ett.sourceId * 0x10000 + (ett.eventId ?? 0xffff), section, ett);
      }
    }
  }

  private storeVct(store: TableStore<Vct>, section: LongSection): void {
    if (tablesOf(store)[0]?.transportStreamId !== section.tableIdExtension) store.drop(() => true);
    store.put(PSIP_BASE_PID, 0, section, parseVct(section));
    this.cachedLineUp = undefined;
  }

  private replaceMgt(mgt: Mgt): void {
    const versionsOf = (table?: Mgt): Map<number, number> =>
      new Map(table?.tables.map(({ pid, version }) => [pid, version]));
    const [before, now] = [versionsOf(this.mgt), versionsOf(mgt)];
    const withdrawn = (pid: number): boolean => before.has(pid) && !now.has(pid);
    this.eits.drop(withdrawn);
    // An EIT stays until its successor comes. A text may have none, and would then describe the next event with its id.
    this.etts.drop((pid, version) => withdrawn(pid) || (version === before.get(pid) && version !== now.get(pid)));
    this.mgt = mgt;
    this.listedPids = [...new Set([PSIP_BASE_PID, ...now.keys()])].filter((pid) => pid !== NULL_PID);
  }

  /** A table on a PID that has no number in the MGT comes after all the windows that do. */
  private inWindows<T>(store: TableStore<T>, firstType: number): Windowed<T>[] {
    const windows = new Map([...(this.mgt ? windowPids(this.mgt, firstType) : [])].map(([at, pid]) => [pid, at]));
    return store
      .all()
      .filter(({ pid }) => this.carriesPsip(pid))
      .map(({ pid, table }) => ({ window: windows.get(pid) ?? WINDOW_COUNT + pid, table }));
  }
}
