import { Demultiplexer, type DemuxListener } from "../demux/demultiplexer.ts";
import { MultiplexTime } from "./multiplex-time.ts";
import type { ProgramTables } from "./program-tables.ts";

export interface MultiplexListener extends DemuxListener {
  tablesChanged?(): void;
  /** `seconds` has just been read from the stream. */
  tick?(): void;
}

/** A demultiplexer that keeps the programme tables and the running time of its stream, and tells of the rest. */
export class MultiplexReader {
  readonly demux: Demultiplexer;
  private readonly time = new MultiplexTime();

  constructor(tables: ProgramTables, listener: MultiplexListener) {
    this.demux = new Demultiplexer({
      ...listener,
      admits: (_, section) => tables.admits(section),
      section: (pid, section) => {
        if (tables.add(pid, section)) listener.tablesChanged?.();
        listener.section?.(pid, section);
      },
      pcr: (pid, pcr90k, discontinuity) => {
        if (this.time.observe("pcr", pid, pcr90k, discontinuity)) listener.tick?.();
        listener.pcr?.(pid, pcr90k, discontinuity);
      },
      pesStart: (pid, header) => {
        if (header.dts90k !== undefined && this.time.observe("dts", pid, header.dts90k)) listener.tick?.();
        listener.pesStart?.(pid, header);
      },
    });
    this.demux.watchAllPes();
    tables.attach(this.demux);
  }

  /** How much of the stream has been worked through. */
  get seconds(): number {
    return this.time.seconds;
  }

  /** Queues what a feed has given: bytes, or undefined for its end. `demux.run` works through them. */
  accept(bytes: Uint8Array | undefined): void {
    if (bytes) this.demux.push(bytes);
    else this.demux.end();
    this.time.countBytes(bytes?.length ?? 0);
  }
}
