// Sections of every table, whose loops hold descriptors with real tags and bodies that are nearly sense.
import { withCrc } from "../../../firmware/runtime/mux/fields.ts";
import { encodeSection } from "../../../firmware/runtime/mux/psi.ts";
import { cableAlert, emergency } from "../../support/alert-streams.ts";
import { dvbTime } from "../../support/eit.ts";
import * as psip from "../../support/psip.ts";
import { ascii, loop, type Section, sized, specifier, word } from "../../support/si.ts";
import type { Chance } from "../mutate.ts";

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const TAGS = [
  ...[...range(2, 16), ...range(0x40, 0x5f), 0x6a, 0x63, 0x79, 0x7a, 0x7c, 0x7f, 0x7f, ...range(0x80, 0x88)],
  ...[...range(0xa0, 0xad), 0xb2, 0xc2, 0xc3, 0xc4, 0xcc, 0xcd, 0xd6, ...range(0xf5, 0xfe)],
];
const CODES = ["eng", "jpn", "por", "spa", "kor", "rus", "GBR", "BRA", "JPN", "AUS", "GA94", "AC-3", "ULE1", "HEVC"];
const STREAM_TYPES = [1, 2, 3, 4, 5, 6, 6, 6, 0x0d, 0x0f, 0x11, 0x1b, 0x24, 0x80, 0x81, 0x87, 0x91];
const TEXT_CONTROLS = [
  ...[[0x1b], [0x1b, 0x24], [0x1b, 0x28], [0x1b, 0x29, 0x20], [0x1b, 0x24, 0x3b], [0x0e], [0x0f], [0x19], [0x1d]],
  ...[
    [0x95, 0x40],
    [0x95, 0x4f],
    [0x1b, 0x2b, 0x20, 0x70],
    [0x98],
    [0x9b],
    [0x9d],
    [0x8a],
    [0x86],
    [0xc2],
    [0xe0, 0x8a],
  ],
];
const NOON = Date.UTC(2026, 2, 2, 12) / 1000;

/** In any of the codings of DVB, ARIB and ATSC. */
export function anyText({ pick, times, size, integer, byte, bytes }: Chance, most = 12) {
  const selector = pick([[], [], [integer(1, 0x1f)], [0x10, 0, integer(0, 17)], [0x15], [0x11]]);
  const piece = () => pick([ascii("News "), [...Buffer.from("é屋я")], pick(TEXT_CONTROLS), [byte()], [...bytes(4)]]);
  return [...selector, ...times(size(most), piece).flat()];
}

/** Small numbers pass for counts and lengths, so a parser gets to the end of it. */
export function anyFields(chance: Chance) {
  const { pick, times, integer, byte } = chance;
  const field = () =>
    pick([
      () => [integer(0, 4)],
      () => [byte()],
      () => word(integer(0, 3)),
      () => ascii(pick(CODES)),
      () => sized(anyText(chance, 4)),
      () => dvbTime(NOON),
    ])();
  return times(integer(0, 12), field).flat().slice(0, 120);
}

function anyDescriptor(chance: Chance) {
  const { pick, oneIn, integer, byte } = chance;
  const [text, code] = [() => sized(anyText(chance, 8)), () => ascii(pick(CODES)).slice(0, 3)];
  if (oneIn(2)) return psip.descriptor(pick(TAGS), anyFields(chance));
  return pick([
    () => specifier(pick([0x28, 0x29, 0x233a, 0x3200, 0x37, 2])),
    () => psip.descriptor(0x48, [pick([1, 2, byte()]), ...text(), ...text()]),
    () => psip.descriptor(0x4d, [...code(), ...text(), ...text()]),
    () => psip.descriptor(0x4e, [byte(), ...code(), ...sized([...text(), ...text()]), ...text()]),
    () => psip.descriptor(0x58, [...code(), byte(), byte(), byte(), ...dvbTime(NOON), byte(), byte()]),
    () => psip.descriptor(pick([0x83, 0x87, 0x88]), [0, integer(1, 3), byte(), byte()]),
    () => psip.descriptor(0x7f, [pick([4, 6, 0x17]), ...chance.bytes(integer(0, 24))]),
    () => psip.descriptor(0xd6, [0x11, 0, integer(1, 3), 0, integer(1, 3)]),
    () => emergency([integer(0, 0xfff)], { serviceId: integer(1, 3), active: oneIn(2) }),
  ])();
}

/** With its length and its CRC put right. */
export function sealed(section: Uint8Array) {
  const [tableId = 0, flags = 0, , ...rest] = section.subarray(0, 4096);
  const body = rest.slice(0, -4);
  return withCrc([tableId, ...word(((flags & 0xf0) << 8) | (body.length + 4)), ...body]);
}

/** The tables of one standard, or of all at once. Services 1 to 3 have their PMTs on PIDs 0x101 to 0x103. */
export function anySections(chance: Chance): Section[] {
  const { pick, oneIn, times, size, integer, byte } = chance;
  const some = <Item>(make: () => Item) => times(integer(0, 3), make);
  const descriptors = () => some(() => anyDescriptor(chance)).flat();
  const id = () => integer(1, 3);
  const header = () => ({ version: size(2), sectionNumber: size(1), lastSectionNumber: size(1) });
  const table = (pid: number, tableId: number, tableIdExtension: number, ...body: number[][]): Section => [
    pid,
    encodeSection({ tableId, tableIdExtension, ...header() }, body.flat()),
  ];
  const network = word(pick([9, 0x233a, 0x7fe0, 4, 0x20fa]));
  const time = () => (oneIn(8) ? times(5, byte) : dvbTime(NOON + 1800 * integer(-30, 30)));
  const event = () => [0, id(), ...time(), ...(oneIn(4) ? times(3, byte) : [0, 0x30, 0]), ...loop(descriptors())];
  const stream = () => [pick(STREAM_TYPES), 2, id(), ...loop(descriptors())];
  const strings = () =>
    psip.strings({
      [pick(CODES).slice(0, 3)]: some(() =>
        psip.segment(anyText(chance, 4), pick([0, 0, 0x3e, 0x3f, 0xff, byte()]), size(3)),
      ),
    });
  const base = pick([0x1ffb, 0x1ffb, 0x1ffb, 0x1ff9]);

  const mpeg = [
    () => table(1, 1, 0xffff, descriptors()),
    (service = id()) =>
      table(pick([0x100 + service, 0x1fc8]), 2, service, [2, 1], loop(descriptors()), ...some(stream)),
  ];
  const si = [
    (tableId = pick([0x40, 0x40, 0x41, 0x4a])) =>
      table(
        tableId === 0x4a ? 0x11 : 0x10,
        tableId,
        9,
        loop(descriptors()),
        loop(some(() => [0, 7, ...network, ...loop(descriptors())]).flat()),
      ),
    () =>
      table(
        0x11,
        pick([0x42, 0x46]),
        pick([7, 8]),
        network,
        [0xff],
        ...some(() => [0, id(), 0xfc, ...loop(descriptors())]),
      ),
    () => table(0x12, pick([0x4e, 0x4f, 0x50, 0x58, 0x60]), id(), [0, 7], network, [size(8), 0x50], ...some(event)),
    () => table(0x12, pick([0x4e, 0x50]), id(), [0, 7], network, [0, 0x50], ...some(event)),
    () => table(0x1f, 0x7f, 0xffff, loop(descriptors()), ...some(() => [0, id(), ...loop(descriptors())])),
    () =>
      table(
        0x200 + id(),
        0x4c,
        0x100,
        [0, 0, 1, 0],
        loop(descriptors()),
        loop(descriptors()),
        loop(psip.descriptor(0x13, anyFields(chance))),
      ),
    (): Section => [0x14, Uint8Array.of(0x70, 0x70, 5, ...time())],
    (): Section => [0x14, sealed(Uint8Array.of(0x73, 0x70, 0, ...time(), ...loop(descriptors()), 0, 0, 0, 0))],
  ];
  const atsc: (() => Section)[] = [
    () => [
      base,
      psip.mgt([
        [0x100, 0x1d00, size(2)],
        [0x101, 0x1d01],
        [0x200, 0x1e00, size(2)],
      ]),
    ],
    () => {
      const channel = () => ({
        program: size(3),
        source: id(),
        major: byte() * 4,
        tsid: 7,
        hidden: oneIn(5),
        descriptors: descriptors(),
      });
      return [base, psip.vct(some(channel), { tableId: pick([0xc8, 0xc9]), tsid: 7, ...header() })];
    },
    () => [base, psip.stt(pick([0, 1e9, 2 ** 32 - 1]), byte())],
    () => {
      const showing = () => ({ id: id(), start: 1e9 + 900 * size(8), title: strings(), descriptors: descriptors() });
      return [pick([0x1d00, 0x1d01]), psip.eit(id(), some(showing), header())];
    },
    () => [0x1e00, psip.ett(id(), id(), strings(), header())],
    () =>
      table(
        base,
        0xca,
        0xff01,
        [0],
        sized(strings()),
        [1],
        sized(strings()),
        [0xf1],
        sized(strings()),
        sized(strings()),
        loop([]),
      ),
    () => cableAlert({ sequence: size(31), eventId: id(), remaining: byte(), priority: size(15) }),
    () => table(0x1ff7, 0, 7, [0, 1, 2, 1]),
  ];
  const makers = [...mpeg, ...mpeg, ...pick([si, si, atsc, [...si, ...atsc]])];
  const pat = encodeSection({ tableId: 0, tableIdExtension: 7 }, [0, 1, 1, 1, 0, 2, 1, 2, 0, 3, 1, 3]);
  const sections: Section[] = [[0, pat], ...times(integer(4, 24), () => pick(makers)())];
  return chance.disturb(sections, ([pid, bytes]) => [pid, sealed(chance.mutate(bytes))]);
}
