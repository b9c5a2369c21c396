import {
  encodeSeismicMessage,
  ORIGIN_SECONDS,
  type AreaPage,
  type EpicentrePage,
  type Hypocentre,
  type SeismicMessage,
} from "../../signalling/arib/seismic-warning.ts";
import type { FrameContent } from "../isdb/unit.ts";

/** A warning is in the frames that begin from `from` up to `to`, in seconds of the signal. */
interface Span {
  readonly from: number;
  readonly to: number;
}

/** One report of an earthquake. An update is another with the same `id`, and two earthquakes are two at once. */
export interface EarthquakeCue extends Span {
  readonly kind: "earthquake";
  readonly id: number;
  readonly areas: readonly number[];
  readonly epicentre?: Omit<Hypocentre, "originTime">;
  /** The second of the signal at which it struck. By default a little before its first report. */
  readonly origin?: number;
  readonly test: boolean;
  readonly local: boolean;
  readonly cancelled: boolean;
}

export interface EmergencyCue extends Span {
  readonly kind: "emergency";
  readonly serviceId?: number;
  readonly signalClass: number;
  readonly areaCodes: readonly number[];
}

export type Cue = EarthquakeCue | EmergencyCue | (Span & { readonly kind: "alarm" });

/** The standard leaves the epoch open, so the signal starts at a round number. */
const FIRST_SECOND = 2 ** 30;
/** About what it takes to detect an earthquake and warn of it. */
const USUAL_DELAY = 5;
const UPDATE_FLAGS = 4;

export const cuesAt = <Kind extends Cue>(cues: readonly Kind[], seconds: number): Kind[] =>
  cues.filter(({ from, to }) => from <= seconds && seconds < to);

const isEarthquake = (cue: Cue): cue is EarthquakeCue => cue.kind === "earthquake";

/** Why the standard cannot carry these cues, if it cannot. */
export function scriptProblem(cues: readonly Cue[]): string | undefined {
  for (const { from } of cues) {
    const together = cuesAt(cues, from).filter(isEarthquake);
    const [first, second] = together;
    if (together.length > 2)
      return `at ${from} s there are ${together.length} earthquakes, and only two can be sent at once`;
    if (first && first.id === second?.id)
      return `at ${from} s two earthquakes have the id ${first.id}: end the first, or give another id`;
    if (first && second && first.test !== second.test)
      return `at ${from} s a test and a real warning would be sent at once`;
  }
  return undefined;
}

/** The alarm flag and the AC bits of frame after frame, ARIB STD-B46 clause 3.16.6. */
export class WarningScript {
  private frame = 0;
  private reports: readonly EarthquakeCue[] = [];
  private updateFlag = 0;
  private page = 0;

  /** Without a `broadcasterId`, the AC carriers hold stuffing unless there is an earthquake among the cues. */
  constructor(
    public cues: readonly Cue[],
    private readonly frameSeconds: number,
    private readonly broadcasterId?: number,
  ) {}

  /** When the next frame begins. */
  get seconds(): number {
    return this.frame * this.frameSeconds;
  }

  next(): Omit<FrameContent, "packets"> {
    const cues = cuesAt(this.cues, this.seconds);
    const message = this.messageOf(cues.filter(isEarthquake));
    const inUse = this.broadcasterId !== undefined || this.cues.some(isEarthquake);
    const oddFrame = this.frame++ % 2 === 1;
    return { alarm: !cues.every(isEarthquake), auxiliary: inUse ? encodeSeismicMessage(message, oddFrame) : undefined };
  }

  private messageOf(reports: readonly EarthquakeCue[]): SeismicMessage {
    if (reports.length !== this.reports.length || reports.some((report) => !this.reports.includes(report))) {
      this.updateFlag = this.reports.length === 0 ? 0 : (this.updateFlag + 1) % UPDATE_FLAGS;
      this.reports = reports;
      this.page = 0;
    }
    if (reports.length === 0) return { inForce: false, broadcasterId: this.broadcasterId ?? 0 };
    const pages = reports.flatMap((report, index) => this.pagesOf(report, index));
    return {
      inForce: true,
      updateFlag: this.updateFlag,
      test: reports.some(({ test }) => test),
      local: reports.some(({ local }) => local),
      time: FIRST_SECOND + Math.floor(this.seconds),
      page: pages[this.page++ % pages.length] ?? { areas: [] },
    };
  }

  private pagesOf(report: EarthquakeCue, index: number): (AreaPage | EpicentrePage)[] {
    const { id: warningId, areas, epicentre, cancelled } = report;
    const head = { total: this.reports.length, index, warningId };
    if (cancelled) return [{ ...head, hypocentre: undefined }];
    const first = this.cues.filter(isEarthquake).find(({ id }) => id === warningId) ?? report;
    const origin = report.origin ?? first.origin ?? first.from - USUAL_DELAY;
    const originTime = (FIRST_SECOND + Math.floor(origin)) % ORIGIN_SECONDS;
    return [
      ...(areas.length > 0 ? [{ areas }] : []),
      ...(epicentre ? [{ ...head, hypocentre: { ...epicentre, originTime } }] : []),
    ];
  }
}
