// The tables of a TLV stream as plain JSON, for people to read.
import { EMERGENCY_INFORMATION, ISDB_SATELLITE_DELIVERY, SYSTEM_MANAGEMENT } from "../arib/descriptors.ts";
import { NETWORK_NAME, SERVICE_LIST } from "../dvb/nit.ts";
import { isoTime } from "../dvb/time.ts";
import type { Descriptor, DescriptorType } from "../mpeg/descriptors.ts";
import { reportDescriptor, reportFields, type Conventions } from "../report.ts";
import {
  ACCESS_CONTROL,
  DEPENDENCY,
  MH_AUDIO_COMPONENT,
  MH_STREAM_IDENTIFIER,
  MMT_EMERGENCY_INFORMATION,
  MPU_EXTENDED_TIMESTAMP,
  MPU_TIMESTAMP,
  SCRAMBLING_METHOD,
  VIDEO_COMPONENT,
} from "./descriptors.ts";
import { ntpToUtc } from "./ntp.ts";
import {
  MH_CONTENT,
  MH_EVENT_GROUP,
  MH_EXTENDED_EVENT,
  MH_PARENTAL_RATING,
  MH_SERVICE,
  MH_SHORT_EVENT,
} from "./service-descriptors.ts";
import { JST_OFFSET } from "./service-tables.ts";
import { decodeMmtText } from "./text.ts";

type Dialect = readonly DescriptorType<object>[];

/** It has the tag that the TS information descriptor has in a transport stream. */
const REMOTE_CONTROL_KEY: DescriptorType<object> = {
  tag: 0xcd,
  name: "remote control key",
  parse: (body) => ({
    keys: Array.from({ length: body.bits(8) }, () => {
      const key = { remoteControlKeyId: body.bits(8), serviceId: body.bits(16) };
      body.skip(16);
      return key;
    }),
  }),
};

/** Those of the TLV-NIT, with tags of 8 bits. */
export const TLV_DESCRIPTORS: Dialect = [
  ...[NETWORK_NAME, SERVICE_LIST, ISDB_SATELLITE_DELIVERY],
  ...[SYSTEM_MANAGEMENT, REMOTE_CONTROL_KEY, EMERGENCY_INFORMATION],
];

export const MMT_DESCRIPTORS: Dialect = [
  ...[MPU_TIMESTAMP, DEPENDENCY, ACCESS_CONTROL, SCRAMBLING_METHOD, MMT_EMERGENCY_INFORMATION],
  ...[MPU_EXTENDED_TIMESTAMP, VIDEO_COMPONENT, MH_STREAM_IDENTIFIER, MH_AUDIO_COMPONENT],
  ...[MH_SERVICE, MH_SHORT_EVENT, MH_EXTENDED_EVENT, MH_EVENT_GROUP, MH_CONTENT, MH_PARENTAL_RATING],
];

export const isoNtpTime = (time: number): string => new Date(Math.round(ntpToUtc(time) * 1000)).toISOString();

function timeOf(value: number, key: string): string | undefined {
  if (key === "presentationTime") return isoNtpTime(value);
  return key === "time" || key === "startTime" ? isoTime(value - JST_OFFSET) : undefined;
}

export function describeMmtFields(fields: object, dialect: Dialect): object {
  const typeOf = ({ tag }: Descriptor): DescriptorType<object> | undefined =>
    dialect.find((known) => known.tag === tag);
  const conventions: Conventions = {
    text: decodeMmtText,
    time: timeOf,
    descriptors: (loop) => loop.map((descriptor) => reportDescriptor(descriptor, typeOf(descriptor), conventions)),
  };
  return reportFields(fields, conventions);
}
