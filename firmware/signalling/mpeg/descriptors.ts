// Descriptors of ISO/IEC 13818-1 clause 2.6.
import { BitReader } from "../bit-reader.ts";

/** A descriptor of any standard, unparsed. One that nobody asks for is thereby skipped (ETR 154 clause 4.1). */
export interface Descriptor {
  readonly tag: number;
  readonly body: Uint8Array;
}

/** How to recognise and read one kind of descriptor. */
export interface DescriptorType<T> {
  readonly tag: number;
  /** For one of several that share a tag: the first byte of its body. */
  readonly extensionTag?: number;
  readonly name: string;
  parse(body: BitReader): T;
}

export function parseDescriptorLoop(loop: BitReader): Descriptor[] {
  return loop.untilEnd(() => ({ tag: loop.bits(8), body: loop.bytes(loop.bits(8)) }));
}

/** The entries of a table's loop and their descriptors, which is a measure of the work of going through them. */
export function countEntries(entries: readonly { readonly descriptors: readonly Descriptor[] }[]): number {
  return entries.reduce((sum, { descriptors }) => sum + 1 + descriptors.length, 0);
}

export function isOfType({ tag, body }: Descriptor, type: DescriptorType<unknown>): boolean {
  return tag === type.tag && (type.extensionTag === undefined || type.extensionTag === body[0]);
}

/** Every well-formed descriptor of one type in a loop. */
export function findDescriptors<T>(descriptors: readonly Descriptor[], type: DescriptorType<T>): T[] {
  const found: T[] = [];
  for (const descriptor of descriptors) {
    if (!isOfType(descriptor, type)) continue;
    const reader = new BitReader(descriptor.body);
    const fields = type.parse(reader);
    if (!reader.overrun) found.push(fields);
  }
  return found;
}

/** A language or country code, or a format identifier. Bytes that are not printable ASCII are left out. */
export function readCode(reader: BitReader, length: number): string {
  let code = "";
  for (const byte of reader.bytes(length)) if (byte >= 0x20 && byte < 0x7f) code += String.fromCharCode(byte);
  return code;
}

export const REGISTRATION: DescriptorType<{ formatIdentifier: string }> = {
  tag: 0x05,
  name: "registration",
  parse: (body) => ({ formatIdentifier: readCode(body, 4) }),
};

export const CONDITIONAL_ACCESS: DescriptorType<{ caSystemId: number; caPid: number }> = {
  tag: 0x09,
  name: "CA",
  parse: (body) => ({ caSystemId: body.bits(16), caPid: body.skip(3).bits(13) }),
};

export const LANGUAGE: DescriptorType<{ languages: { code: string; audioType: number }[] }> = {
  tag: 0x0a,
  name: "ISO 639 language",
  parse: (body) => ({ languages: body.untilEnd(() => ({ code: readCode(body, 3), audioType: body.bits(8) })) }),
};

/** Bytes that are neither text nor understood. */
export function readHex(reader: BitReader): string {
  return Array.from(reader.rest(), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

export const HIERARCHY: DescriptorType<object> = {
  tag: 0x04,
  name: "hierarchy",
  parse: (body) => ({
    temporalScalability: !body.skip(1).flag(),
    spatialScalability: !body.flag(),
    qualityScalability: !body.flag(),
    hierarchyType: body.bits(4),
    layerIndex: body.skip(2).bits(6),
    trefPresent: !body.flag(),
    embeddedLayerIndex: body.skip(1).bits(6),
    channel: body.skip(2).bits(6),
  }),
};

export const COPYRIGHT: DescriptorType<object> = {
  tag: 0x0d,
  name: "copyright",
  parse: (body) => ({ copyrightIdentifier: body.bits(32), additionalInfo: readHex(body) }),
};
