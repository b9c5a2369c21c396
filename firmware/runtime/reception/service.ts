import { findDescriptors, LANGUAGE } from "../../signalling/mpeg/descriptors.ts";
import type { Pmt, PmtStream } from "../../signalling/mpeg/pmt.ts";
import { streamFormat, type StreamFormat } from "../../signalling/mpeg/stream-format.ts";

export type ElementaryStream = PmtStream &
  StreamFormat & { readonly language: string | undefined; readonly onAir: boolean };
export type VideoStream = Extract<ElementaryStream, { kind: "video" }>;
export type AudioStream = Extract<ElementaryStream, { kind: "audio" }>;

/** A programme as its multiplex describes it. */
export interface Service {
  readonly serviceId: number;
  readonly name: string | undefined;
  /** What a viewer types, if the broadcast says. */
  readonly number: string | undefined;
  readonly pmtPid: number;
  /** Undefined until it has been seen, and the streams are empty till then. */
  readonly pmt: Pmt | undefined;
  readonly streams: readonly ElementaryStream[];
}

export function describeService(listing: Omit<Service, "streams">, onAir: ReadonlySet<number>): Service {
  const { pmt } = listing;
  const streams = (pmt?.streams ?? []).map((stream) => ({
    ...stream,
    ...streamFormat(stream),
    onAir: onAir.has(stream.pid),
    language: findDescriptors(stream.descriptors, LANGUAGE)[0]?.languages[0]?.code,
  }));
  return { ...listing, streams };
}

/** Such as `service 4352 (BBC NEWS)`. */
export function serviceLabel({ serviceId, name }: Service): string {
  return name ? `service ${serviceId} (${name})` : `service ${serviceId}`;
}
