import { EnhancedTables } from "../../signalling/atsc/enhanced.ts";
import { Demultiplexer } from "../demux/demultiplexer.ts";
import { SectionFilters } from "../demux/section-filters.ts";

/** Reads the tables of E-VSB's enhanced services. It has its own filters, or a PMT-E would pass for the main PMT. */
export class EnhancedInspection {
  readonly tables = new EnhancedTables();
  private readonly demux = new Demultiplexer({
    section: (pid, section) => {
      this.tables.add(pid, section);
      this.filters.follow(this.tables.pids);
    },
  });
  private readonly filters: SectionFilters = new SectionFilters(this.demux);

  constructor() {
    this.demux.assumeAligned();
    this.filters.follow(this.tables.pids);
  }

  /** Takes whole packets of 188 bytes. */
  push(packets: Uint8Array): void {
    this.demux.push(packets);
    this.demux.run();
  }
}
