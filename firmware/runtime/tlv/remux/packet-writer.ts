// Writes transport packets, ISO/IEC 13818-1 clause 2.4.3.
import {
  NULL_PID,
  PACKET_BYTES,
  PAYLOAD_BYTES,
  pcrField,
  sectionUnit,
  STUFFING,
  writePacketHeader,
} from "../../mux/packets.ts";
import { TICKS_PER_SECOND } from "../../reception/timestamps.ts";

const COUNTER_WRAP = 16;
const FIRST_BUFFER_BYTES = 64 * 1024;

/** From seconds, not below zero. */
export const toTicks = (seconds: number): number => Math.round(seconds * TICKS_PER_SECOND);

/** Gathers the packets of all PIDs, and keeps their continuity counters. */
export class PacketWriter {
  private buffer = new Uint8Array(FIRST_BUFFER_BYTES);
  private length = 0;
  private readonly counters = new Uint8Array(NULL_PID + 1);

  /** What has been written since the last call. */
  take(): Uint8Array {
    const packets = this.buffer.slice(0, this.length);
    this.length = 0;
    return packets;
  }

  /** With `start`, the bytes begin with a PES header. Without, they go on from the last. */
  writePes(pid: number, bytes: Uint8Array, start: boolean): void {
    for (let at = 0; at < bytes.length; at += PAYLOAD_BYTES) {
      const part = bytes.subarray(at, at + PAYLOAD_BYTES);
      const payload = this.open(pid, start && at === 0, part.length);
      this.buffer.set(part, payload);
    }
  }

  writeSection(pid: number, section: Uint8Array): void {
    this.writePes(pid, sectionUnit(section), true);
  }

  writePcr(pid: number, seconds: number): void {
    const field = this.open(pid, false, 0) - PAYLOAD_BYTES + 1;
    this.buffer.set(pcrField(toTicks(seconds)), field);
  }

  /** Packets that stand for so many bytes which cannot be given. */
  writeFiller(pid: number, bytes: number, scrambled: boolean): void {
    for (let left = Math.max(1, bytes); left > 0; left -= PAYLOAD_BYTES) {
      const payload = this.open(pid, false, PAYLOAD_BYTES, scrambled);
      this.buffer.fill(STUFFING, payload, this.length);
    }
  }

  /** Leaves a hole in the count, by which the demultiplexer knows of a loss. */
  markLoss(pid: number): void {
    this.count(pid);
  }

  private count(pid: number): number {
    return (this.counters[pid] = ((this.counters[pid] ?? 0) + 1) % COUNTER_WRAP);
  }

  /** Adds a packet, and returns where its payload goes. The buffer may be a new one afterwards. */
  private open(pid: number, unitStart: boolean, payloadBytes: number, scrambled = false): number {
    const start = this.length;
    this.length += PACKET_BYTES;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(2 * this.buffer.length);
      larger.set(this.buffer);
      this.buffer = larger;
    }
    const counter = payloadBytes > 0 ? this.count(pid) : 0;
    writePacketHeader(this.buffer, start, { pid, counter, unitStart, payloadBytes, scrambled });
    return this.length - payloadBytes;
  }
}
