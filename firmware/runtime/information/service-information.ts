import { Psip } from "../../signalling/atsc/psip.ts";
import { describeFields } from "../../signalling/descriptors.ts";
import { isoTime } from "../../signalling/dvb/time.ts";
import type { EventListing, ServiceListing } from "../../signalling/listings.ts";
import type { Pat } from "../../signalling/mpeg/pat.ts";
import type { Pmt } from "../../signalling/mpeg/pmt.ts";
import { toUtc, type Region } from "../../signalling/region.ts";
import { inferRegion } from "./infer-region.ts";
import { listOtherServices, listServices } from "./list-services.ts";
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

/** The MGT, the TVCT and the CVCT. */
const PSIP_CHANNEL_TABLES = [0xc7, 0xc8, 0xc9];
/** Analogue and inactive ATSC channels have ids past it. */
const LAST_SERVICE_ID = 0xffff;

/** Gathers the sections of one multiplex, in any standard, into its services and their programmes. */
export class ServiceInformation {
  readonly si = new SiTables();
  private readonly psip = new Psip();
  private hasPsip = false;
  private derived: { region?: Region; services?: ServiceListing[] } = {};

  /** What `given` leaves out is inferred from the stream. Call `programsChanged` when `programs` has news. */
  constructor(
    private readonly programs: () => Programs,
    private readonly given: Partial<Region>,
  ) {}

  /** The PIDs to filter now. */
  get pids(): number[] {
    return [...SI_PIDS, ...this.psip.pids];
  }

  /** Returns true if the services or `pids` may have changed. */
  add(pid: number, section: Uint8Array): boolean {
    const isPsip = this.psip.add(pid, section);
    const changed = isPsip ? !this.hasPsip || PSIP_CHANNEL_TABLES.includes(section[0] ?? 0) : this.si.add(pid, section);
    this.hasPsip ||= isPsip;
    if (changed) this.derived = {};
    return changed;
  }

  programsChanged(): void {
    this.derived = {};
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
    return named && pmts.size > 0 && [...pmts.values()].every(Boolean);
  }

  /** Those of this multiplex. */
  get services(): readonly ServiceListing[] {
    return (this.derived.services ??= this.listServices());
  }

  /** Those of other multiplexes, of which `events` may tell too. */
  get otherServices(): ServiceListing[] {
    const own = new Set(this.services.map(idsOf));
    const atsc = this.region.standard === "atsc";
    return (atsc ? this.psip.services : listOtherServices(this.si, this.region)).filter(
      (other) => !own.has(idsOf(other)),
    );
  }

  /** Worked out anew at each call. */
  listEvents(): readonly EventListing[] {
    const atsc = this.region.standard === "atsc" ? this.psip.events : [];
    return atsc.length > 0 ? atsc : this.si.events.list(this.region);
  }

  /** The last time that the broadcast gave, in seconds since 1970, UTC. */
  get time(): number | undefined {
    const { time } = this.si;
    return this.psip.time ?? (time === undefined ? undefined : toUtc(time, this.region));
  }

  describe(): InformationReport {
    const { region, time, si } = this;
    const { nit, otherNits, sdt, otherSdts, bats, sit, tdt, tot } = si;
    const all = { nit, nitOther: otherNits, sdt, sdtOther: otherSdts, bat: bats, eit: si.events.tables, sit, tdt, tot };
    const seen = Object.entries(all).filter(([, table]) => (Array.isArray(table) ? table.length > 0 : table));
    return {
      ...region,
      clock: time === undefined ? undefined : isoTime(time),
      tables: { ...describeFields(Object.fromEntries(seen), region), ...(this.hasPsip && this.psip.describe()) },
    };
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
