import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import type { Feed, Source } from "../../../hal/ports/tuner.ts";
import { MultiplexReader } from "./multiplex-reader.ts";
import type { ProgramTables } from "./program-tables.ts";

/** Packets of 188 bytes, and when the last of them came off the air. */
export interface PacketBatch {
  readonly packets: Uint8Array;
  readonly arrival: number;
}

export interface MultiplexEvents {
  tablesChanged(): void;
  /** Once for a run of new sections, with whether the services may have changed. */
  sectionsRead(changed: boolean): void;
  /** The packets are valid during the call alone. */
  batch(batch: PacketBatch): void;
  signal(report: SignalReport): void;
  /** The stream has ended. With `again`, it is about to start over. */
  ended(again: boolean): void;
  failed(error: unknown): void;
}

/** A recording that falls this far behind its own clock, as a slow pipe does, is not asked to catch up. */
const SLIP_AFTER = 0.25;
/** A very short recording is started again no sooner than this. */
const SHORTEST_LOOP = 0.5;

/** One tuning. It reads a source at the pace of the broadcast, which is the back-pressure on a file or a pipe. */
export class Multiplex {
  private feed: Feed | undefined;
  private cancelWait: Cancel | undefined;
  private closed = false;

  constructor(
    private readonly source: Source,
    private readonly tables: ProgramTables,
    private readonly clock: Clock,
    private readonly events: MultiplexEvents,
  ) {}

  /** With `loop`, a recording starts again at its end. */
  start(loop: boolean): void {
    this.receive(loop && this.source.repeatable).catch((error: unknown) => {
      if (!this.closed) this.events.failed(error);
      this.close();
    });
  }

  /** No event comes after this. */
  close(): void {
    this.closed = true;
    this.cancelWait?.();
    this.feed?.close();
    this.feed = undefined;
  }

  private async receive(loop: boolean): Promise<void> {
    do {
      const start = this.clock.now();
      this.feed = this.source.open();
      await this.readToEnd(this.feed);
      this.feed.close();
      this.feed = undefined;
      this.events.ended(loop);
      await this.until(start + SHORTEST_LOOP);
    } while (loop);
  }

  private async readToEnd(feed: Feed): Promise<void> {
    let origin: number | undefined;
    const arrival = (): number => {
      const now = this.clock.now();
      if (feed.live) return now;
      if (origin === undefined || origin + reader.seconds < now - SLIP_AFTER) origin = now - reader.seconds;
      return origin + reader.seconds;
    };
    const news = { sections: false, tables: false };
    const reader: MultiplexReader = new MultiplexReader(this.tables, {
      tablesChanged: () => {
        news.tables = true;
        this.events.tablesChanged();
      },
      section: () => (news.sections = true),
      tick: () => reader.demux.pause(),
      packets: (packets) => this.closed || this.events.batch({ packets, arrival: arrival() }),
    });

    let bytes: Uint8Array | undefined;
    let signal: SignalReport | undefined;
    do {
      bytes = await this.unlessClosed(this.clock.hold(feed.read()));
      const latest = feed.signal?.();
      if (latest && latest !== signal) this.events.signal((signal = latest));
      reader.accept(bytes);
      for (let more = true; more;) {
        more = reader.demux.run();
        if (news.sections && !this.closed) this.events.sectionsRead(news.tables);
        news.sections = news.tables = false;
        if (!feed.live) await this.until(arrival());
      }
    } while (bytes);
  }

  private until(time: number): Promise<void> {
    return this.unlessClosed(new Promise((resolve) => (this.cancelWait = this.clock.at(time, resolve))));
  }

  private async unlessClosed<T>(work: Promise<T>): Promise<T> {
    const result = await work;
    if (this.closed) throw new Error("the tuning is over");
    return result;
  }
}
