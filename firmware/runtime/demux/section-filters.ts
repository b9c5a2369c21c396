import type { Demultiplexer } from "./demultiplexer.ts";

/** Keeps a demultiplexer's section filters open on a changing set of PIDs. */
export class SectionFilters {
  private open = new Set<number>();

  constructor(private readonly demux: Demultiplexer) {}

  /** Returns false if the filters ran out, which costs the last of the PIDs. */
  follow(pids: Iterable<number>): boolean {
    const wanted = new Set(pids);
    for (const pid of this.open) if (!wanted.has(pid)) this.demux.closeSections(pid);
    this.open = new Set([...wanted].filter((pid) => this.demux.openSections(pid)));
    return this.open.size === wanted.size;
  }
}
