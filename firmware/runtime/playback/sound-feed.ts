import { splicerFor, type EmergencySplicer } from "../audio/emergency-splicer.ts";
import type { AudioStream } from "../reception/service.ts";
import type { SoundSource } from "./sound-source.ts";
import type { SoundEntry } from "./sound-backlog.ts";

/** Picks one stream's chunks out of a service's, with an emergency service in their place while there is one. */
export class SoundFeed {
  private rivals: readonly number[] = [];
  private splicer: EmergencySplicer | undefined;

  constructor(
    readonly stream: AudioStream,
    readonly source: SoundSource,
  ) {}

  /** The PIDs on which an emergency service may come up. */
  watch(rivals: readonly number[]): void {
    this.rivals = rivals;
    this.splicer = splicerFor({ audio: this.stream, rivals }, this.splicer, (chunk) => this.source.push(chunk));
  }

  take(entry: SoundEntry): void {
    const { splicer, source } = this;
    if (entry === "end") {
      splicer?.end();
      source.queue.push(entry);
    } else if (entry.pid === this.stream.pid || this.rivals.includes(entry.pid)) {
      if (splicer) splicer.push(entry.pid, entry.chunk);
      else source.push(entry.chunk);
    }
  }
}
