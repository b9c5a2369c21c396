// Logical channel numbers. They are private descriptors, whose dialect the private data specifier before them tells.
import type { BitReader } from "../bit-reader.ts";
import { findDescriptors, readCode, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";

/** EN 300 468 clause 6.2.31. It holds to the end of its loop, or to the next one. */
export const PRIVATE_DATA_SPECIFIER: DescriptorType<{ specifier: number }> = {
  tag: 0x5f,
  name: "private data specifier",
  parse: (body) => ({ specifier: body.bits(32) }),
};

const EACEM = 0x28;
const NORDIG = 0x29;
const UK_DTG = 0x233a;

export interface LogicalChannel {
  readonly serviceId: number;
  readonly visible: boolean;
  readonly number: number;
}

type Dialect = DescriptorType<{ channels: LogicalChannel[] }>;

function readChannels(loop: BitReader, numberBits = 10): LogicalChannel[] {
  return loop.untilEnd(() => ({
    serviceId: loop.bits(16),
    visible: loop.flag(),
    number: loop.skip(15 - numberBits).bits(numberBits),
  }));
}

/** EACEM's, which Australia and most other countries copy under specifiers of their own. */
const COMMON: Dialect = { tag: 0x83, name: "logical channel", parse: (body) => ({ channels: readChannels(body) }) };
const HD_SIMULCAST: Dialect = { ...COMMON, tag: 0x88, name: "HD simulcast logical channel" };

/** The bit that says "visible" elsewhere is reserved. */
const DTG: Dialect = {
  ...COMMON,
  name: "DTG logical channel",
  parse: (body) => ({ channels: readChannels(body).map((channel) => ({ ...channel, visible: true })) }),
};

const RESERVED_ONES = 0x3c00;

const NORDIG_1: Dialect = {
  ...COMMON,
  name: "NorDig logical channel v1",
  parse: (body) => ({
    // Numbers end at 9999, so four ones at the top are the reserved bits of a multiplexer that writes EACEM's form.
    channels: readChannels(body, 14).map((channel) =>
      channel.number >= RESERVED_ONES ? { ...channel, number: channel.number - RESERVED_ONES } : channel,
    ),
  }),
};

/** Networks in Asia and Africa copy it too. Its country code tells it from other descriptors with this tag. */
const NORDIG_2: Dialect = {
  tag: 0x87,
  name: "NorDig logical channel v2",
  parse: (body) => ({
    channels: body
      .untilEnd(() => {
        const list = { listId: body.bits(8), listName: body.bytes(body.bits(8)), countryCode: readCode(body, 3) };
        return body.block(8, readChannels).map((channel) => ({ ...channel, ...list }));
      })
      .flat()
      .filter(({ countryCode }) => /^([a-z]{3}|9\d\d)$/i.test(countryCode)),
  }),
};

/** For a receiver that shows HD, each overrules those after it. */
const PRECEDENCE = [HD_SIMULCAST.tag, NORDIG_2.tag, COMMON.tag];

/** The descriptors that carry numbers under a specifier, or where it is missing. */
export function channelDialects(specifier: number | undefined): readonly Dialect[] {
  if (specifier === undefined) return [COMMON, NORDIG_2, HD_SIMULCAST];
  if (specifier === NORDIG) return [NORDIG_1, NORDIG_2];
  if (specifier === UK_DTG) return [DTG, HD_SIMULCAST];
  return specifier === EACEM ? [COMMON, NORDIG_2, HD_SIMULCAST] : [COMMON, NORDIG_2];
}

/** Each descriptor of a loop, with the private data specifier in force at it. */
export function withSpecifiers(loop: readonly Descriptor[]): (Descriptor & { specifier: number | undefined })[] {
  let specifier: number | undefined;
  return loop.map((descriptor) => {
    specifier = findDescriptors([descriptor], PRIVATE_DATA_SPECIFIER)[0]?.specifier ?? specifier;
    return { ...descriptor, specifier };
  });
}

/** By service id, from the loops that describe one transport stream. Of equals, the first wins. */
export function logicalChannels(loops: readonly (readonly Descriptor[])[]): Map<number, LogicalChannel> {
  const descriptors = loops.flatMap(withSpecifiers);
  const channels = PRECEDENCE.flatMap((tag) => descriptors.filter((descriptor) => descriptor.tag === tag))
    .flatMap((found) => channelDialects(found.specifier).flatMap((dialect) => findDescriptors([found], dialect)))
    .flatMap((fields) => fields.channels);
  return new Map(channels.reverse().map((channel) => [channel.serviceId, channel]));
}
