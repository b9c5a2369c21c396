// The channel list as it is stored.
import { DELIVERY_SYSTEMS, type ServiceInfo, type Tuning } from "../api/channels.ts";
import { DOCUMENTS } from "../api/documents.ts";
import { choiceOf, fieldsOf, flagOf, itemsOf, numberOf, parseFields, textOf } from "../fields.ts";

/** Where a multiplex is. It has both if it was imported with a frequency and then found in a recording. */
export interface Place {
  /** The absolute path of a recording, or the address of another source. */
  readonly source?: string;
  readonly tuning?: Tuning;
}

/** The viewer's wishes, which outlast a scan. */
export interface Preferences {
  readonly favourite?: boolean;
  readonly hidden?: boolean;
  readonly locked?: boolean;
}

export interface StoredChannel extends ServiceInfo, Place, Preferences {
  /** It never changes, and is never given to another. */
  readonly id: number;
  readonly merDb?: number;
  /** The last scan did not find it. It is kept in case it comes back. */
  readonly missing?: boolean;
  /** It is known only from a list, and has not been received yet. */
  readonly imported?: boolean;
  /** What only exported lists need, under dvbv5's names: `VIDEO_PID`, or the `FREQUENCY` that a recording was made at. */
  readonly extras?: Readonly<Record<string, string>>;
}

export interface ChannelList {
  readonly channels: readonly StoredChannel[];
  /** Ids in the viewer's order. While it is empty, channels go by their numbers. */
  readonly order: readonly number[];
}

/** The service id of a playlist's entry that names none. It stands for the first service of its source. */
export const UNKNOWN_SERVICE = 0;

export const NO_CHANNELS: ChannelList = { channels: [], order: [] };

function textsOf(value: unknown): Record<string, string> | undefined {
  if (value === undefined) return undefined;
  return Object.fromEntries(Object.entries(fieldsOf(value)).map(([key, text]) => [key, String(text)]));
}

export function tuningOf(value: unknown): Tuning | undefined {
  const fields = fieldsOf(value);
  const system = choiceOf(DELIVERY_SYSTEMS, fields.system);
  const frequencyHz = numberOf(fields.frequencyHz);
  if (system === undefined || frequencyHz === undefined) return undefined;
  return { system, frequencyHz, bandwidthHz: numberOf(fields.bandwidthHz), parameters: textsOf(fields.parameters) };
}

function channelOf(value: unknown): StoredChannel[] {
  const fields = fieldsOf(value);
  const { id, serviceId } = fields;
  if (typeof id !== "number" || typeof serviceId !== "number") return [];
  const channel = {
    id,
    number: textOf(fields.number),
    name: textOf(fields.name),
    serviceId,
    transportStreamId: numberOf(fields.transportStreamId),
    originalNetworkId: numberOf(fields.originalNetworkId),
    type: choiceOf(["tv", "radio", "data"] as const, fields.type),
    scrambled: flagOf(fields.scrambled),
    unlisted: flagOf(fields.unlisted),
    offAir: flagOf(fields.offAir),
    source: textOf(fields.source),
    tuning: fields.tuning === undefined ? undefined : tuningOf(fields.tuning),
    merDb: numberOf(fields.merDb),
    missing: flagOf(fields.missing),
    imported: flagOf(fields.imported),
    favourite: flagOf(fields.favourite),
    hidden: flagOf(fields.hidden),
    locked: flagOf(fields.locked),
    extras: textsOf(fields.extras),
  };
  return [channel];
}

export function loadChannelList(text: string | undefined): ChannelList {
  const { channels, order } = parseFields(text);
  return {
    channels: itemsOf(channels).flatMap(channelOf),
    order: itemsOf(order).filter((id) => typeof id === "number"),
  };
}

/** A channel a line, with its fields in one order, so that an unchanged list is the same text and is not written again. */
export function saveChannelList({ channels, order }: ChannelList): string {
  const lines = channels
    .flatMap(channelOf)
    .map((channel) => `\n${JSON.stringify(channel)}`)
    .join();
  return `{"version":${DOCUMENTS.channels.version},"order":${JSON.stringify(order)},"channels":[${lines}\n]}\n`;
}
