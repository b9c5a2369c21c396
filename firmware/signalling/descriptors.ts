import { ARIB_DESCRIPTORS } from "./arib/descriptors.ts";
import { ATSC_DESCRIPTORS } from "./atsc/descriptors.ts";
import { BitReader } from "./bit-reader.ts";
import { SUBTITLING, TELETEXT } from "./captions/descriptors.ts";
import { DVB_AC3, DVB_ENHANCED_AC3, SUPPLEMENTARY_AUDIO } from "./dvb/audio-descriptors.ts";
import { BOUQUET_NAME } from "./dvb/bat.ts";
import {
  CABLE_DELIVERY,
  S2_SATELLITE_DELIVERY,
  S2X_SATELLITE_DELIVERY,
  SATELLITE_DELIVERY,
  T2_DELIVERY,
  TERRESTRIAL_DELIVERY,
} from "./dvb/delivery.ts";
import {
  COMPONENT,
  CONTENT,
  EXTENDED_EVENT,
  PARENTAL_RATING,
  SHORT_EVENT,
  STREAM_IDENTIFIER,
} from "./dvb/event-descriptors.ts";
import { channelDialects, PRIVATE_DATA_SPECIFIER, withSpecifiers } from "./dvb/logical-channels.ts";
import { NETWORK_NAME, SERVICE_LIST } from "./dvb/nit.ts";
import { SERVICE } from "./dvb/sdt.ts";
import { PARTIAL_TRANSPORT_STREAM } from "./dvb/sit.ts";
import { isoTime } from "./dvb/time.ts";
import { LOCAL_TIME_OFFSET } from "./dvb/tot.ts";
import {
  CONDITIONAL_ACCESS,
  COPYRIGHT,
  HIERARCHY,
  isOfType,
  LANGUAGE,
  readHex,
  REGISTRATION,
  type Descriptor,
  type DescriptorType,
} from "./mpeg/descriptors.ts";
import { TARGET_BACKGROUND_GRID, VIDEO_WINDOW } from "./mpeg/video-descriptors.ts";
import { decodeServiceName, decodeText, toUtc, type Region } from "./region.ts";

/** MPEG's and DVB's, whose tags the other standards leave alone or share. */
const COMMON: readonly DescriptorType<object>[] = [
  ...[HIERARCHY, REGISTRATION, TARGET_BACKGROUND_GRID, VIDEO_WINDOW, CONDITIONAL_ACCESS, LANGUAGE, COPYRIGHT],
  ...[NETWORK_NAME, BOUQUET_NAME, SERVICE_LIST, SERVICE, LOCAL_TIME_OFFSET, PRIVATE_DATA_SPECIFIER],
  ...[
    SATELLITE_DELIVERY,
    S2_SATELLITE_DELIVERY,
    S2X_SATELLITE_DELIVERY,
    CABLE_DELIVERY,
    TERRESTRIAL_DELIVERY,
    T2_DELIVERY,
    PARTIAL_TRANSPORT_STREAM,
  ],
  ...[SHORT_EVENT, EXTENDED_EVENT, COMPONENT, STREAM_IDENTIFIER, CONTENT, PARENTAL_RATING],
  ...[DVB_AC3, DVB_ENHANCED_AC3, SUPPLEMENTARY_AUDIO, SUBTITLING, TELETEXT],
];
const TIME_FIELDS = new Set(["time", "startTime", "timeOfChange"]);

export interface DescriptorReport {
  readonly tag: number;
  /** Absent, with `fields`, for one that is unknown or malformed. */
  readonly name?: string;
  readonly fields?: object;
  /** The body, in hex. */
  readonly data: string;
}

/** A loop of descriptors, for people to read. */
export function describeDescriptors(loop: readonly Descriptor[], region: Region): DescriptorReport[] {
  return withSpecifiers(loop).map(({ tag, body, specifier }) => {
    const own = { isdb: ARIB_DESCRIPTORS, atsc: ATSC_DESCRIPTORS, dvb: channelDialects(specifier) }[region.standard];
    const type = [...own, ...COMMON].find((known) => isOfType({ tag, body }, known));
    const data = readHex(new BitReader(body));
    const reader = new BitReader(body);
    const fields = type?.parse(reader);
    if (!type || !fields || reader.overrun) return { tag, data };
    return { tag, name: type.name, fields: describeFields(fields, region), data };
  });
}

/** A parsed DVB or ARIB table or descriptor as plain JSON: bytes become text, times UTC, and descriptors reports. */
export function describeFields(fields: object, region: Region): object {
  const describe = (value: unknown, key = ""): unknown => {
    if (value instanceof Uint8Array) return (key === "serviceName" ? decodeServiceName : decodeText)(value, region);
    if (key === "descriptors") return describeDescriptors(value as Descriptor[], region);
    if (Array.isArray(value)) return value.map((item) => describe(item));
    if (typeof value === "number" && TIME_FIELDS.has(key)) return isoTime(toUtc(value, region));
    return typeof value === "object" && value ? describeFields(value, region) : value;
  };
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, describe(value, key)]));
}
