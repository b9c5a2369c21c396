import type { MultiplexRef, ProbeResult, ServiceInfo, StartEvent } from "../api.ts";
import type { Channels } from "../channels/channels.ts";
import type { Find } from "../channels/merge.ts";
import { AERIAL_BANDS, bandPlan, CABLE_BANDS, type BandName } from "./band-plans.ts";
import { bandsOf } from "./countries.ts";

export interface ScanStop {
  readonly multiplex: MultiplexRef;
  /** The channel of the band plan, or the name of the recording. */
  readonly label: string;
}

/**
 * The tuner's own sources, then the country's band. With no country, every terrestrial plan that the tuner can receive.
 * Cable is scanned by a tuner that receives nothing else.
 */
export function scanStops({ sources, systems }: StartEvent, country: string | undefined): ScanStop[] {
  const receivable = (bands: readonly BandName[]): ScanStop[] =>
    bands
      .flatMap((band) => bandPlan(band))
      .filter(({ tuning }) => systems.includes(tuning.system))
      .map(({ label, tuning }) => ({ label, multiplex: tuning }));
  const stops = [bandsOf(country), AERIAL_BANDS, CABLE_BANDS].reduce<ScanStop[]>(
    (found, bands) => (found.length > 0 ? found : receivable(bands)),
    [],
  );
  const band = new Map(stops.map((stop) => [JSON.stringify(stop.multiplex), stop]));
  return [
    ...sources.map((source, multiplex) => ({ multiplex, label: source.replace(/^.*[/\\](?=.)/, "") })),
    ...band.values(),
  ];
}

export interface FoundService extends ServiceInfo {
  readonly merDb?: number;
}

/** One pass through the stops. Its finds go into the channel list when it ends, however it ends. */
export class Scanner {
  state: "running" | "finished" | "cancelled" | "failed" = "running";
  /** Of the stop in hand. */
  index = 0;
  latest: ProbeResult = { services: [] };
  private readonly finds: Find[] = [];

  constructor(
    readonly stops: readonly ScanStop[],
    private readonly channels: Channels,
    private readonly ended: () => void,
  ) {
    if (stops.length === 0) this.state = "finished";
  }

  get stop(): ScanStop | undefined {
    return this.state === "running" ? this.stops[this.index] : undefined;
  }

  /** In the order in which they were met. */
  get found(): FoundService[] {
    return [...this.finds, ...(this.state === "running" ? [this.latest] : [])].flatMap(({ services, merDb }) =>
      services.filter(({ type, unlisted }) => type !== "data" && !unlisted).map((service) => ({ ...service, merDb })),
    );
  }

  report(result: ProbeResult, done: boolean): void {
    const { stop } = this;
    if (!stop) return;
    this.latest = result;
    if (result.failure !== undefined) return this.end("failed");
    if (!done) return;
    this.finds.push({ ...this.channels.placeOf(stop.multiplex), services: result.services, merDb: result.merDb });
    this.latest = { services: [] };
    if (++this.index === this.stops.length) this.end("finished");
  }

  cancel(): void {
    if (this.state === "running") this.end("cancelled");
  }

  private end(state: Scanner["state"]): void {
    this.state = state;
    this.channels.merge(this.finds, true);
    this.ended();
  }
}
