// Transport packets and PES headers, ISO/IEC 13818-1 clause 2.4.3.
import { WRAP } from "../reception/timestamps.ts";

export const PACKET_BYTES = 188;
export const NULL_PID = 0x1fff;

export const SYNC_BYTE = 0x47;
export const HEADER_BYTES = 4;
export const PAYLOAD_BYTES = PACKET_BYTES - HEADER_BYTES;
export const UNIT_START = 0x40;
export const HAS_ADAPTATION = 0x20;
export const HAS_PAYLOAD = 0x10;
const PCR_FLAG = 0x10;
const SCRAMBLED = 0x80;
export const STUFFING = 0xff;
const VIDEO_STREAM_IDS = 0xe0;
/** The marker bits, and data_alignment_indicator. */
const PES_FLAGS = 0x84;
/** The flags and the header's length, which the packet's length includes. */
const PES_FLAG_BYTES = 3;
const Stamps = { none: 0, dts: 1, ptsOnly: 2, ptsAndDts: 3 } as const;

/** Times may be past the 33-bit wrap; they are folded when written. */
export interface PesTimes {
  readonly pts90k: number;
  readonly dts90k: number;
}

export interface PesPacket extends PesTimes {
  readonly streamId: number;
  readonly payload: Uint8Array;
}

export function pidAt(packets: Uint8Array, at: number): number {
  return (((packets[at + 1] ?? 0) << 8) | (packets[at + 2] ?? 0)) & NULL_PID;
}

export const pidOf = (packet: Uint8Array): number => pidAt(packet, 0);

/** The payloads of a section's packets: a pointer field before it and stuffing bytes after. */
export function sectionUnit(section: Uint8Array): Uint8Array {
  const unit = new Uint8Array(Math.ceil((section.length + 1) / PAYLOAD_BYTES) * PAYLOAD_BYTES).fill(STUFFING, 1);
  unit.set(section, 1);
  return unit;
}

/** An adaptation field's flags and its clock reference. */
export function pcrField(pcr90k: number): number[] {
  const base = Math.floor(pcr90k) % WRAP;
  const extension = Math.floor((pcr90k % 1) * 300);
  const upper = Math.floor(base / 2);
  return [
    PCR_FLAG,
    upper >>> 24,
    upper >>> 16,
    upper >>> 8,
    upper,
    ((base % 2) << 7) | 0x7e | (extension >> 8),
    extension,
  ];
}

function timestampField(prefix: number, ticks90k: number): number[] {
  const ticks = ticks90k % WRAP;
  const low = ticks % 2 ** 30;
  const high = (ticks - low) / 2 ** 30;
  return [(prefix << 4) | (high << 1) | 1, low >> 22, (low >> 14) | 1, low >> 7, (low << 1) | 1];
}

/** Video states no length, so its payload may go on. */
export function pesHeader(streamId: number, times: PesTimes | undefined, payloadBytes: number): Uint8Array {
  const stamps = !times ? Stamps.none : times.pts90k === times.dts90k ? Stamps.ptsOnly : Stamps.ptsAndDts;
  const fields = times ? timestampField(stamps, times.pts90k) : [];
  if (times && stamps === Stamps.ptsAndDts) fields.push(...timestampField(Stamps.dts, times.dts90k));
  const length = (streamId & 0xf0) === VIDEO_STREAM_IDS ? 0 : PES_FLAG_BYTES + fields.length + payloadBytes;
  return Uint8Array.from([0, 0, 1, streamId, length >> 8, length, PES_FLAGS, stamps << 6, fields.length, ...fields]);
}

export function encodePes(packet: PesPacket): Uint8Array {
  return Buffer.concat([pesHeader(packet.streamId, packet, packet.payload.length), packet.payload]);
}

export interface PacketHeader {
  readonly pid: number;
  readonly counter: number;
  readonly unitStart: boolean;
  readonly payloadBytes: number;
  readonly scrambled?: boolean;
}

/** Writes a header at `start`, and an adaptation field of stuffing for what the payload leaves. */
export function writePacketHeader(bytes: Uint8Array, start: number, header: PacketHeader): void {
  const { pid, counter, unitStart, payloadBytes, scrambled } = header;
  const adaptationBytes = PAYLOAD_BYTES - payloadBytes;
  const contents = (adaptationBytes > 0 ? HAS_ADAPTATION : 0) | (payloadBytes > 0 ? HAS_PAYLOAD : 0);
  bytes[start] = SYNC_BYTE;
  bytes[start + 1] = (unitStart ? UNIT_START : 0) | (pid >> 8);
  bytes[start + 2] = pid;
  bytes[start + 3] = (scrambled ? SCRAMBLED : 0) | contents | counter;
  const field = start + HEADER_BYTES;
  if (adaptationBytes > 0) bytes.fill(STUFFING, field, field + adaptationBytes)[field] = adaptationBytes - 1;
  if (adaptationBytes > 1) bytes[field + 1] = 0;
}

/** Cuts the units of one PID into packets, and keeps its continuity counter. */
export class Packetizer {
  private counter = 0;
  private unit: Uint8Array = new Uint8Array();
  private sent = 0;

  constructor(readonly pid: number) {}

  /** Part of the last unit has yet to be written. */
  get busy(): boolean {
    return this.sent < this.unit.length;
  }

  /** A PES packet with its header. */
  load(unit: Uint8Array): void {
    this.unit = unit;
    this.sent = 0;
  }

  loadSection(section: Uint8Array): void {
    this.load(sectionUnit(section));
  }

  /** Fills `packet` with the next part of the unit. */
  write(packet: Uint8Array): void {
    const part = this.unit.subarray(this.sent, this.sent + PAYLOAD_BYTES);
    this.counter = (this.counter + 1) % 16;
    this.writeHeader(packet, this.sent === 0, part.length);
    packet.set(part, PACKET_BYTES - part.length);
    this.sent += part.length;
  }

  /** Fills `packet` with a clock reference and no payload. */
  writePcr(packet: Uint8Array, pcr90k: number): void {
    this.writeHeader(packet, false, 0);
    packet.set(pcrField(pcr90k), HEADER_BYTES + 1);
  }

  private writeHeader(packet: Uint8Array, unitStart: boolean, payloadBytes: number): void {
    writePacketHeader(packet, 0, { pid: this.pid, counter: this.counter, unitStart, payloadBytes });
  }
}

export function writeNullPacket(packet: Uint8Array): void {
  packet.fill(STUFFING).set([SYNC_BYTE, NULL_PID >> 8, NULL_PID, HAS_PAYLOAD]);
}
