import type { PacketBatch } from "./multiplex.ts";

/** Covers the output delay, the broadcaster's buffer delay and a group of pictures. */
const SECONDS = 3;
/** Three seconds of any terrestrial multiplex. */
const BYTES = 12 * 1024 * 1024;

/**
 * The last few seconds of a multiplex. A new service starts from here, so it has a reference picture and a full buffer
 * at once instead of waiting for them.
 */
export class Backlog {
  private readonly ring = new Uint8Array(BYTES);
  private held: PacketBatch[] = [];
  private end = 0;

  /** Oldest first; valid until the next `add`. */
  get batches(): readonly PacketBatch[] {
    return this.held;
  }

  add({ packets, arrival }: PacketBatch): void {
    const start = this.end + packets.length <= BYTES ? this.end : 0;
    const end = start + packets.length;
    const keptAfter = this.held.findLastIndex(({ packets: old, arrival: time }) => {
      const overwritten = old.byteOffset < end && old.byteOffset + old.length > start;
      return overwritten || time < arrival - SECONDS;
    });
    this.held.splice(0, keptAfter + 1);
    this.ring.set(packets, start);
    this.held.push({ packets: this.ring.subarray(start, end), arrival });
    this.end = end;
  }

  clear(): void {
    this.held = [];
    this.end = 0;
  }
}
