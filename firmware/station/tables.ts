// Writes the sections that describe a multiplex: the PAT and PMT of ISO/IEC 13818-1, and the SDT of EN 300 468.
import { SDT_ACTUAL_TABLE_ID, SERVICE } from "../signalling/dvb/sdt.ts";
import { crc32 } from "../signalling/mpeg/crc.ts";
import { PAT_TABLE_ID } from "../signalling/mpeg/pat.ts";
import { PMT_TABLE_ID } from "../signalling/mpeg/pmt.ts";

export interface ProgramLayout {
  readonly serviceId: number;
  /** In ASCII. */
  readonly name: string;
  readonly pmtPid: number;
  readonly pcrPid: number;
  readonly streams: readonly { readonly streamType: number; readonly pid: number }[];
}

const PROVIDER = "Rooftop";
/** From the range that DVB keeps for private, temporary use. */
const ORIGINAL_NETWORK_ID = 0xff01;
const DIGITAL_TELEVISION = 0x01;
const RUNNING = 0x8000;

const word = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
const pidField = (pid: number): number[] => word(0xe000 | pid);
const counted = (bytes: Iterable<number>): number[] => [[...bytes].length, ...bytes];
const NO_DESCRIPTORS = word(0xf000);

export interface SectionHeader {
  readonly tableId: number;
  readonly tableIdExtension: number;
  readonly version?: number;
  readonly sectionNumber?: number;
  readonly lastSectionNumber?: number;
}

export function encodeSection(header: SectionHeader, body: readonly number[]): Uint8Array {
  const { tableId, tableIdExtension, version = 0, sectionNumber = 0, lastSectionNumber = 0 } = header;
  // The bit after the syntax indicator is zero in MPEG's own tables, and reserved in the others.
  const flags = tableId <= PMT_TABLE_ID ? 0xb000 : 0xf000;
  const rest = [...word(tableIdExtension), 0xc1 | (version << 1), sectionNumber, lastSectionNumber, ...body];
  const bytes = [tableId, ...word(flags | (rest.length + 4)), ...rest];
  const crc = crc32(bytes);
  return Uint8Array.from([...bytes, ...word(crc >> 16), ...word(crc)]);
}

export function encodePat(transportStreamId: number, programs: readonly ProgramLayout[], version = 0): Uint8Array {
  const body = programs.flatMap(({ serviceId, pmtPid }) => [...word(serviceId), ...pidField(pmtPid)]);
  return encodeSection({ tableId: PAT_TABLE_ID, tableIdExtension: transportStreamId, version }, body);
}

export function encodePmt({ serviceId, pcrPid, streams }: ProgramLayout, version = 0): Uint8Array {
  const entries = streams.flatMap(({ streamType, pid }) => [streamType, ...pidField(pid), ...NO_DESCRIPTORS]);
  return encodeSection({ tableId: PMT_TABLE_ID, tableIdExtension: serviceId, version }, [
    ...pidField(pcrPid),
    ...NO_DESCRIPTORS,
    ...entries,
  ]);
}

export function encodeSdt(transportStreamId: number, programs: readonly ProgramLayout[]): Uint8Array {
  const entries = programs.flatMap(({ serviceId, name }) => {
    const descriptor = [
      SERVICE.tag,
      ...counted([DIGITAL_TELEVISION, ...counted(Buffer.from(PROVIDER)), ...counted(Buffer.from(name))]),
    ];
    return [...word(serviceId), 0xfc, ...word(RUNNING | descriptor.length), ...descriptor];
  });
  return encodeSection({ tableId: SDT_ACTUAL_TABLE_ID, tableIdExtension: transportStreamId }, [
    ...word(ORIGINAL_NETWORK_ID),
    0xff,
    ...entries,
  ]);
}
