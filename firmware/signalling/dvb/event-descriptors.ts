// Descriptors of events, EN 300 468 clause 6.2. Text stays bytes, since its coding depends on the standard.
import { readCode, type DescriptorType } from "../mpeg/descriptors.ts";

export interface ShortEvent {
  readonly language: string;
  readonly eventName: Uint8Array;
  readonly text: Uint8Array;
}

export const SHORT_EVENT: DescriptorType<ShortEvent> = {
  tag: 0x4d,
  name: "short event",
  parse: (body) => ({
    language: readCode(body, 3).toLowerCase(),
    eventName: body.bytes(body.bits(8)),
    // A text that is longer than the descriptor has room for must not cost the name.
    text: body.bitsLeft > 0 ? body.bytes(Math.min(body.bits(8), body.bitsLeft >> 3)) : body.rest(),
  }),
};

export interface ExtendedEvent {
  readonly descriptorNumber: number;
  readonly lastDescriptorNumber: number;
  readonly language: string;
  readonly items: readonly { readonly description: Uint8Array; readonly item: Uint8Array }[];
  readonly text: Uint8Array;
}

export const EXTENDED_EVENT: DescriptorType<ExtendedEvent> = {
  tag: 0x4e,
  name: "extended event",
  parse: (body) => ({
    descriptorNumber: body.bits(4),
    lastDescriptorNumber: body.bits(4),
    language: readCode(body, 3).toLowerCase(),
    items: body.block(8, (loop) =>
      loop.untilEnd(() => ({ description: loop.bytes(loop.bits(8)), item: loop.bytes(loop.bits(8)) })),
    ),
    text: body.bytes(body.bits(8)),
  }),
};

export const COMPONENT: DescriptorType<object> = {
  tag: 0x50,
  name: "component",
  parse: (body) => ({
    streamContentExt: body.bits(4),
    streamContent: body.bits(4),
    componentType: body.bits(8),
    componentTag: body.bits(8),
    language: readCode(body, 3),
    text: body.rest(),
  }),
};

/** Ties a stream in the PMT to its component descriptor. */
export const STREAM_IDENTIFIER: DescriptorType<{ componentTag: number }> = {
  tag: 0x52,
  name: "stream identifier",
  parse: (body) => ({ componentTag: body.bits(8) }),
};

export const CONTENT: DescriptorType<{ genres: { level1: number; level2: number; userByte: number }[] }> = {
  tag: 0x54,
  name: "content",
  parse: (body) => ({
    genres: body.untilEnd(() => ({ level1: body.bits(4), level2: body.bits(4), userByte: body.bits(8) })),
  }),
};

export const PARENTAL_RATING: DescriptorType<{ ratings: { countryCode: string; rating: number }[] }> = {
  tag: 0x55,
  name: "parental rating",
  parse: (body) => ({ ratings: body.untilEnd(() => ({ countryCode: readCode(body, 3), rating: body.bits(8) })) }),
};
