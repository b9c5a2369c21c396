import { ARIB_DESCRIPTORS } from "./arib/descriptors.ts";
import { ATSC_DESCRIPTORS } from "./atsc/descriptors.ts";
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
  REGISTRATION,
  type Descriptor,
  type DescriptorType,
} from "./mpeg/descriptors.ts";
import { TARGET_BACKGROUND_GRID, VIDEO_WINDOW } from "./mpeg/video-descriptors.ts";
import { decodeServiceName, decodeText, toUtc, type Region } from "./region.ts";
import { reportDescriptor, reportFields, type Conventions, type DescriptorReport } from "./report.ts";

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

export type { DescriptorReport };

const conventionsOf = (region: Region): Conventions => ({
  text: (bytes, key) => (key === "serviceName" ? decodeServiceName : decodeText)(bytes, region),
  time: (value, key) => (TIME_FIELDS.has(key) ? isoTime(toUtc(value, region)) : undefined),
  descriptors: (loop) => describeDescriptors(loop, region),
});

/** A loop of descriptors, for people to read. */
export function describeDescriptors(loop: readonly Descriptor[], region: Region): DescriptorReport[] {
  return withSpecifiers(loop).map((descriptor) => {
    const own = { isdb: ARIB_DESCRIPTORS, atsc: ATSC_DESCRIPTORS, dvb: channelDialects(descriptor.specifier) };
    const type = [...own[region.standard], ...COMMON].find((known) => isOfType(descriptor, known));
    return reportDescriptor(descriptor, type, conventionsOf(region));
  });
}

/** A parsed DVB or ARIB table or descriptor as plain JSON. */
export function describeFields(fields: object, region: Region): object {
  return reportFields(fields, conventionsOf(region));
}
