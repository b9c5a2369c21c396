import type { ControlledChunk } from "./sound-source.ts";

/** A PES packet that started this long ago may still have sound to be heard. */
const LONGEST_PACKET = 1;
/** Several seconds of every track of any real service. */
const LIMITS = { entries: 4096, bytes: 4 * 1024 * 1024 };

export type SoundEntry = { readonly pid: number; readonly chunk: ControlledChunk } | "end";

const bytesOf = (entry: SoundEntry): number => (entry === "end" ? 0 : entry.chunk.bytes.length);

/** The coded sound of every track that is yet to be heard, so that a decoder that starts now can catch up at once. */
export class SoundBacklog {
  /** In the order of arrival. */
  entries: SoundEntry[] = [];
  private bytes = 0;

  add(entry: SoundEntry, now: number): void {
    const { entries } = this;
    entries.push(entry);
    this.bytes += bytesOf(entry);
    for (let [oldest] = entries; oldest && entries.length > 1; [oldest] = entries) {
      const time = oldest === "end" ? undefined : oldest.chunk.time;
      const needed = time !== undefined && time > now - LONGEST_PACKET;
      if (needed && entries.length <= LIMITS.entries && this.bytes <= LIMITS.bytes) return;
      this.bytes -= bytesOf(oldest);
      entries.shift();
    }
  }

  keepOnly(pids: readonly number[]): void {
    this.entries = this.entries.filter((entry) => entry === "end" || pids.includes(entry.pid));
    this.bytes = this.entries.reduce((sum, entry) => sum + bytesOf(entry), 0);
  }
}
