// Parsed tables and descriptors as plain JSON, for people to read.
import { BitReader } from "./bit-reader.ts";
import { readHex, type Descriptor, type DescriptorType } from "./mpeg/descriptors.ts";

export interface DescriptorReport {
  readonly tag: number;
  /** Absent, with `fields`, for one that is unknown or malformed. */
  readonly name?: string;
  readonly fields?: object;
  /** The body, in hex. */
  readonly data: string;
}

/** What the standards do differently. `key` is the name of the field. */
export interface Conventions {
  text(bytes: Uint8Array, key: string): string | undefined;
  /** In UTC, or undefined if the field is no time. */
  time(value: number, key: string): string | undefined;
  descriptors(loop: readonly Descriptor[]): DescriptorReport[];
}

export function reportDescriptor(
  { tag, body }: Descriptor,
  type: DescriptorType<object> | undefined,
  conventions: Conventions,
): DescriptorReport {
  const data = readHex(new BitReader(body));
  const reader = new BitReader(body);
  const fields = type?.parse(reader);
  if (!type || !fields || reader.overrun) return { tag, data };
  return { tag, name: type.name, fields: reportFields(fields, conventions), data };
}

/** Bytes become text, times UTC, and descriptors reports. */
export function reportFields(fields: object, conventions: Conventions): object {
  const report = (value: unknown, key = ""): unknown => {
    if (value instanceof Uint8Array) return conventions.text(value, key);
    if (key === "descriptors") return conventions.descriptors(value as Descriptor[]);
    if (Array.isArray(value)) return value.map((item) => report(item));
    if (typeof value === "number") return conventions.time(value, key) ?? value;
    return typeof value === "object" && value ? reportFields(value, conventions) : value;
  };
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, report(value, key)]));
}
