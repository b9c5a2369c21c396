import { BitReader } from "./bit-reader.ts";
import { SERVICE } from "./dvb/sdt.ts";
import { decodeDvbText } from "./dvb/text.ts";
import {
  CONDITIONAL_ACCESS,
  LANGUAGE,
  REGISTRATION,
  type Descriptor,
  type DescriptorType,
} from "./mpeg/descriptors.ts";

const READABLE_SERVICE: DescriptorType<object> = {
  ...SERVICE,
  parse(body) {
    const { serviceType, providerName, serviceName } = SERVICE.parse(body);
    return { serviceType, providerName: decodeDvbText(providerName), serviceName: decodeDvbText(serviceName) };
  },
};

const KNOWN: readonly DescriptorType<object>[] = [REGISTRATION, CONDITIONAL_ACCESS, LANGUAGE, READABLE_SERVICE];

export interface DescriptorReport {
  readonly tag: number;
  /** Absent, with `fields`, for one that is unknown or malformed. */
  readonly name?: string;
  readonly fields?: object;
  /** The body, in hex. */
  readonly data: string;
}

/** Any descriptor, for people to read. */
export function describeDescriptor({ tag, body }: Descriptor): DescriptorReport {
  const data = Array.from(body, (byte) => byte.toString(16).padStart(2, "0")).join("");
  const type = KNOWN.find((known) => known.tag === tag);
  const reader = new BitReader(body);
  const fields = type?.parse(reader);
  return type && !reader.overrun ? { tag, name: type.name, fields, data } : { tag, data };
}
