import { AREAS, type Earthquake, type EarthquakeWarning, type Epicentre } from "../../../app/api.ts";
import { ORIGIN_SECONDS, type EpicentrePage, type WarningInForce } from "../../signalling/arib/seismic-warning.ts";

/** An origin up to this many seconds after the frame's own time is a clock's error, and not 17 minutes ago. */
const CLOCK_ERROR = 24;
const MOST_EARTHQUAKES = 2;

interface HeldAreas {
  readonly areas: readonly number[];
  /** It came under an earlier update flag. */
  stale: boolean;
}

/** Puts together the pages of one earthquake warning, ARIB STD-B46 clause 3.16.6.5. */
export class EarthquakeReport {
  /** An area page does not say which of two earthquakes it is for, so the areas are those of all the pages. */
  private areaPages: HeldAreas[] = [];
  /** By their index in the broadcast. */
  private readonly earthquakes = new Map<number, Earthquake & { readonly originTime?: number }>();
  private epicentre: Epicentre | undefined;
  private total = 1;
  private latest: WarningInForce;

  constructor(
    first: WarningInForce,
    private readonly broadcasterId: number | undefined,
  ) {
    this.latest = first;
  }

  /** All that it warned of has been withdrawn. */
  get cancelled(): boolean {
    return this.earthquakes.size >= this.total && [...this.earthquakes.values()].every(({ cancelled }) => cancelled);
  }

  get content(): EarthquakeWarning {
    const { test, local, updateFlag } = this.latest;
    const areaCodes = [...new Set(this.areaPages.flatMap(({ areas }) => areas))].sort((a, b) => a - b);
    return {
      kind: "earthquake",
      test,
      areas: areaCodes.map((area) => AREAS[area]?.name ?? ""),
      epicentre: this.epicentre,
      areaCodes,
      local,
      earthquakes: [...this.earthquakes]
        .sort(([a], [b]) => a - b)
        .map(([, { warningId, cancelled, epicentre, origin }]) => ({ warningId, cancelled, epicentre, origin })),
      updateFlag,
      broadcasterId: this.broadcasterId,
    };
  }

  /** Whether a message is of a new warning, which has followed this one's cancellation with no pause. */
  isSucceededBy({ updateFlag, page }: WarningInForce): boolean {
    if (!this.cancelled || (updateFlag === this.latest.updateFlag && "areas" in page)) return false;
    if (!("areas" in page)) return page.hypocentre !== undefined;
    return page.areas.some((area) => !this.content.areaCodes.includes(area));
  }

  /** `sentAt` is when the frame began. */
  add(message: WarningInForce, sentAt: number): void {
    if (message.updateFlag !== this.latest.updateFlag) for (const held of this.areaPages) held.stale = true;
    this.latest = message;
    if ("areas" in message.page) this.addAreas(message.page.areas);
    else this.addEpicentre(message.page, message.time, sentAt);
  }

  private addAreas(areas: readonly number[]): void {
    const pages = this.areaPages;
    // A page with no areas is one with no information.
    if (areas.length === 0) return;
    const same = pages.find((held) => held.areas.join() === areas.join());
    if (same) {
      // The pages have come round, so what has not been repeated is withdrawn.
      if (!same.stale) this.areaPages = pages.filter(({ stale }) => !stale);
      same.stale = false;
      return;
    }
    const overlap = (held: HeldAreas): number => held.areas.filter((area) => areas.includes(area)).length;
    const [revised] = pages.filter((held) => held.stale && overlap(held) > 0).sort((a, b) => overlap(b) - overlap(a));
    this.areaPages = [...pages.filter((held) => held !== revised), { areas, stale: false }].slice(-MOST_EARTHQUAKES);
  }

  private addEpicentre({ total, index, warningId, hypocentre }: EpicentrePage, time: number, sentAt: number): void {
    const before = [...this.earthquakes.values()].find((known) => known.warningId === warningId);
    this.total = total;
    for (const [other, known] of this.earthquakes) if (total === 1 || known === before) this.earthquakes.delete(other);
    if (!hypocentre) {
      this.earthquakes.set(index, { ...before, warningId, cancelled: true });
      this.epicentre = [...this.earthquakes.values()].find(({ cancelled }) => !cancelled)?.epicentre ?? this.epicentre;
      return;
    }
    const { originTime, ...epicentre } = hypocentre;
    const elapsed = ((time + ORIGIN_SECONDS + CLOCK_ERROR - originTime) % ORIGIN_SECONDS) - CLOCK_ERROR;
    const origin = before?.originTime === originTime ? before.origin : Math.round(10 * (sentAt - elapsed)) / 10;
    if (total === 1 || JSON.stringify(epicentre) !== JSON.stringify(before?.epicentre)) this.epicentre = epicentre;
    this.earthquakes.set(index, { warningId, cancelled: false, epicentre, origin, originTime });
  }
}
