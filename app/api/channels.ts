// Where channels are found, and what a multiplex says of them.

export const DELIVERY_SYSTEMS = [
  "isdb-t",
  "atsc",
  "dvb-t",
  "dvb-t2",
  "dvb-c",
  "qam-b",
  "dvb-s",
  "dvb-s2",
  "isdb-s",
] as const;
export type DeliverySystem = (typeof DELIVERY_SYSTEMS)[number];

export interface Tuning {
  readonly system: DeliverySystem;
  /** The centre of the signal. */
  readonly frequencyHz: number;
  readonly bandwidthHz?: number;
  /** What else a channel list gave, under the names of the Linux DVB API, such as `SYMBOL_RATE`. */
  readonly parameters?: Readonly<Record<string, string>>;
}

/** One of the tuner's sources, by its index, or a frequency. */
export type MultiplexRef = number | Tuning;

export interface ChannelRef {
  readonly multiplex: MultiplexRef;
  readonly serviceId: number;
}

/** A service as its tables describe it. What they do not say is absent. */
export interface ServiceInfo {
  readonly serviceId: number;
  readonly transportStreamId?: number;
  readonly originalNetworkId?: number;
  readonly name?: string;
  /** What a viewer types ("6", "13.1", "011"). */
  readonly number?: string;
  readonly type?: "tv" | "radio" | "data";
  readonly scrambled?: boolean;
  /** The broadcaster asks that it be left out of channel lists. */
  readonly unlisted?: boolean;
  /** It is named, but its picture and sound have not been seen. */
  readonly offAir?: boolean;
}

export interface ChannelInfo extends ChannelRef, ServiceInfo {}

/** What a scan met at one source or frequency. */
export interface ProbeResult {
  /** Empty if there was no signal. */
  readonly services: readonly ServiceInfo[];
  /** For a radio signal. */
  readonly merDb?: number;
  /** Why the tuner cannot be used at all. An empty channel is no failure. */
  readonly failure?: string;
}

/** Lists give a frequency with or without its offset of 1/7 or 1/6 MHz. The nearest signals, of Tmm, are 3/7 MHz apart. */
const SAME_FREQUENCY_HZ = 200e3;

export function isSameTuning(a: Tuning, b: Tuning): boolean {
  const near = Math.abs(a.frequencyHz - b.frequencyHz) < SAME_FREQUENCY_HZ;
  return (
    near &&
    ["POLARIZATION", "STREAM_ID"].every(
      (key) => !a.parameters?.[key] || !b.parameters?.[key] || a.parameters[key] === b.parameters[key],
    )
  );
}

export function isSameMultiplex(a: MultiplexRef | undefined, b: MultiplexRef | undefined): boolean {
  return typeof a === "object" && typeof b === "object" ? isSameTuning(a, b) : a === b;
}

export function isSameChannel(a: ChannelRef | undefined, b: ChannelRef | undefined): boolean {
  return a?.serviceId === b?.serviceId && isSameMultiplex(a?.multiplex, b?.multiplex);
}

/** From here on, network ids are for private use, and every muxer's default is among them. */
const FIRST_PRIVATE_NETWORK = 0xff00;

/**
 * The same for one service from two transmitters. Unrelated stations reuse ids, so the name and the number are part of
 * it. Undefined for a service that says too little of itself to be told from another.
 */
export function identityOf(service: ServiceInfo): string | undefined {
  const { serviceId, transportStreamId, originalNetworkId = FIRST_PRIVATE_NETWORK, name, number } = service;
  if (number === undefined && (name === undefined || originalNetworkId >= FIRST_PRIVATE_NETWORK)) return undefined;
  return [originalNetworkId, transportStreamId, serviceId, number, name].join();
}
