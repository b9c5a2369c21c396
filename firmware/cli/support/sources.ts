import { existsSync } from "node:fs";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import { SourceError, type Source } from "../../../hal/ports/tuner.ts";
import { LEAST_RATE_HZ } from "../../runtime/atsc/front-end.ts";
import { DemodulatedSource, type DemodulationOptions } from "../../runtime/radio/demodulated-source.ts";
import { identify, type Content } from "../../runtime/reception/identify.ts";
import { Peek } from "../../runtime/reception/peek.ts";
import { Survey } from "../../runtime/reception/survey.ts";
import type { IpPacketListener } from "../../runtime/tlv/remux/remultiplexer.ts";
import { TlvSource } from "../../runtime/tlv/tlv-source.ts";
import type { Region } from "../../signalling/region.ts";
import { atscStation } from "../../station/atsc/station.ts";
import { atscStationOnAir, stationOnAir } from "../../station/on-air.ts";
import { STATION_EVENING, testStation } from "../../station/station.ts";
import { DVB_SCHEME } from "./dvb-address.ts";
import { findSource, type SourceOptions } from "./find-source.ts";
import { openSectionFile, startsWithSections } from "./section-file.ts";

/** The test station as packets, and as a radio signal. Each has a variant for ATSC, which `--standard atsc` also picks. */
export const STATION_NAME = "station:";
export const STATION_ON_AIR_NAME = "station:air";
const STATIONS = new Map<string, typeof stationOnAir>([
  [STATION_NAME, testStation],
  [STATION_ON_AIR_NAME, stationOnAir],
  ["station:atsc", atscStation],
  ["station:atsc-air", atscStationOnAir],
]);
const ATSC_VARIANTS = new Map([
  [STATION_NAME, "station:atsc"],
  [STATION_ON_AIR_NAME, "station:atsc-air"],
]);

/** The name of a source as it is for a standard. */
export const variantOf = (name: string, standard: string | undefined): string =>
  standard === "atsc" ? (ATSC_VARIANTS.get(name) ?? name) : name;

/** Room for a few sections of the greatest length. */
const SECTIONS_HEAD_BYTES = 16 * 1024;

export const isEndless = (name: string): boolean => STATIONS.has(name);

/** What the user says of a source. */
export interface InputOptions extends SourceOptions, Partial<Region> {
  readonly offset?: number;
  readonly service?: number;
}

export const regionOf = ({ standard, country, charset }: InputOptions): Partial<Region> => ({
  standard,
  country,
  charset,
});

/** What a command wants of it. */
export interface Handling extends Partial<DemodulationOptions> {
  /** Wraps the source as it was named, before any demodulation. */
  readonly wrap?: (source: Source) => Source;
  /** The UTC seconds for the test station's clock, in place of its fixed evening. */
  readonly stationTime?: () => number;
  /** Asked again and again by the test station on the air. */
  readonly drillWanted?: () => boolean;
  /** Is given each IP packet of a TLV stream. */
  readonly onIpPacket?: IpPacketListener;
}

/** Whatever took the packets off the air. */
export interface Radio {
  readonly report: SignalReport | undefined;
}

export type Input = (
  | {
      readonly kind: "transport-stream";
      readonly survey: Survey;
      readonly radio: Radio | undefined;
      /** Set if the packets are made from a TLV stream. */
      readonly tlv?: TlvSource;
    }
  | Exclude<Content, { kind: "transport-stream" }>
) & { readonly source: Source };

export type Broadcast = Extract<Input, { kind: "transport-stream" }>;

/** The source that the user named, demodulated if it is I/Q. */
export async function openSource(name: string, options: InputOptions, handling: Handling = {}): Promise<Source> {
  if (/^station(:[\w-]*)?$/i.test(name) && !STATIONS.has(name) && !existsSync(name))
    throw new SourceError(`there is no source ${name}; the test station is one of ${[...STATIONS.keys()].join(" ")}`);
  const { stationTime = () => STATION_EVENING } = handling;
  const named =
    STATIONS.get(variantOf(name, options.standard))?.(stationTime, handling.drillWanted) ??
    (await findSource(name, options));
  const source = handling.wrap?.(named) ?? named;
  const { samples } = named;
  if (!samples) return source;

  const { standard, offset } = options;
  if (standard === "dvb") throw new SourceError(`cannot use ${named.name}: DVB is not received from I/Q`);
  if (standard === "atsc" && samples.rateHz < LEAST_RATE_HZ)
    throw new SourceError(`cannot use ${named.name}: ATSC needs at least ${LEAST_RATE_HZ / 1e6} MS/s`);
  const offsetHz = (samples.offsetHz ?? 0) + (offset ?? 0);
  if (2 * Math.abs(offsetHz) >= samples.rateHz) {
    throw new SourceError(
      `an offset of ${offsetHz} Hz lies outside ${named.name}, which reaches ±${Math.round(samples.rateHz / 2)} Hz`,
    );
  }
  return new DemodulatedSource(source, { ...samples, offsetHz }, { threading: "inline", standard, ...handling });
}

/** Opens a source and tells what it holds. Bare sections and TLV become a transport stream. The caller closes or rewinds `peek`. */
export async function openContent(
  name: string,
  options: InputOptions,
  handling: Handling,
): Promise<{ content: Content; peek: Peek; radio?: Radio; tlv?: TlvSource }> {
  const source = await openSource(name, options, handling);
  const peek = new Peek(source);
  const content = { kind: "transport-stream" } as const;
  if (source instanceof DemodulatedSource) return { content, peek, radio: source };
  if (DVB_SCHEME.test(name)) {
    const radio = {
      get report() {
        return peek.feed.signal?.();
      },
    };
    return { content, peek, radio };
  }
  try {
    if (startsWithSections(await peek.head(SECTIONS_HEAD_BYTES))) {
      return { content, peek: new Peek(await openSectionFile(peek.rewind())) };
    }
    const found = await identify(peek);
    if (found.kind !== "tlv") return { content: found, peek };
    const tlv = new TlvSource(peek.rewind(), handling.onIpPacket);
    return { content, peek: new Peek(tlv), tlv };
  } catch (error) {
    peek.close();
    throw error;
  }
}

/** Opens a source and looks at its start, for the service given or the default one. */
export async function openInput(name: string, options: InputOptions = {}, handling: Handling = {}): Promise<Input> {
  const { content, peek, radio, tlv } = await openContent(name, options, handling);
  if (content.kind !== "transport-stream") return { ...content, source: peek.rewind() };
  try {
    const survey = await Survey.take(peek, options.service, regionOf(options));
    return { ...content, survey, radio, tlv, source: peek.rewind() };
  } catch (error) {
    peek.close();
    throw error;
  }
}

export function notBroadcast(name: string, kind: "video" | "audio"): SourceError {
  return new SourceError(`${name} is a bare ${kind} stream, not a broadcast; "rooftop decode" can read it`);
}

/** For commands that run the box, which needs services to tune to. */
export async function openBroadcast(
  name: string,
  options: InputOptions = {},
  handling: Handling = {},
): Promise<Broadcast> {
  const input = await openInput(name, options, handling);
  if (input.kind === "transport-stream") return input;
  throw notBroadcast(input.source.name, input.kind);
}
