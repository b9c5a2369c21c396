import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import { DemodulatedSource, type DemodulationOptions } from "../../runtime/radio/demodulated-source.ts";
import { identify, type Content } from "../../runtime/reception/identify.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import { Survey } from "../../runtime/reception/survey.ts";
import { STATION_ON_AIR } from "../../station/on-air.ts";
import { TEST_STATION } from "../../station/station.ts";
import type { STANDARDS } from "./arguments.ts";
import { findSource, type SourceOptions } from "./find-source.ts";

/** The test station as packets, and as a radio signal. */
export const STATION_NAME = "station:";
export const STATION_ON_AIR_NAME = "station:air";
const STATIONS = new Map([
  [STATION_NAME, TEST_STATION],
  [STATION_ON_AIR_NAME, STATION_ON_AIR],
]);

export const isEndless = (name: string): boolean => STATIONS.has(name);

/** What the user says of a source. */
export interface InputOptions extends SourceOptions {
  readonly offset?: number;
  readonly standard?: (typeof STANDARDS)[number];
  readonly service?: number;
}

/** What a command wants of it. */
export interface Handling extends Partial<DemodulationOptions> {
  /** Wraps the source as it was named, before any demodulation. */
  readonly wrap?: (source: Source) => Source;
}

export type Input = (
  | { readonly kind: "transport-stream"; readonly survey: Survey; readonly radio: DemodulatedSource | undefined }
  | Exclude<Content, { kind: "transport-stream" }>
) & { readonly source: Source };

export type Broadcast = Extract<Input, { kind: "transport-stream" }>;

/** The source that the user named, demodulated if it is I/Q. */
export async function openSource(name: string, options: InputOptions, handling: Handling = {}): Promise<Source> {
  const named = STATIONS.get(name) ?? (await findSource(name, options));
  const source = handling.wrap?.(named) ?? named;
  const { samples } = named;
  if (!samples) return source;

  const { standard = "isdb", offset } = options;
  if (standard !== "isdb")
    throw new SourceError(`cannot use ${named.name}: ${standard.toUpperCase()} is not received from I/Q`);
  const offsetHz = (samples.offsetHz ?? 0) + (offset ?? 0);
  if (2 * Math.abs(offsetHz) >= samples.rateHz) {
    throw new SourceError(
      `an offset of ${offsetHz} Hz lies outside ${named.name}, which reaches ±${Math.round(samples.rateHz / 2)} Hz`,
    );
  }
  return new DemodulatedSource(source, { ...samples, offsetHz }, { threading: "inline", ...handling });
}

/** Opens a source and looks at its start, for the service given or the default one. */
export async function openInput(name: string, options: InputOptions = {}, handling: Handling = {}): Promise<Input> {
  const source = await openSource(name, options, handling);
  const radio = source instanceof DemodulatedSource ? source : undefined;
  const peek = new Peek(source);
  try {
    const content = radio ? ({ kind: "transport-stream" } as const) : await identify(peek);
    if (content.kind !== "transport-stream") return { ...content, source: peek.rewind() };
    const survey = await Survey.take(peek, options.service);
    return { ...content, survey, radio, source: peek.rewind() };
  } catch (error) {
    peek.close();
    throw error;
  }
}

/** For commands that run the box, which needs services to tune to. */
export async function openBroadcast(
  name: string,
  options: InputOptions = {},
  handling: Handling = {},
): Promise<Broadcast> {
  const input = await openInput(name, options, handling);
  if (input.kind === "transport-stream") return input;
  throw new SourceError(
    `${input.source.name} is a bare ${input.kind} stream, not a broadcast; "rooftop decode" can read it`,
  );
}
