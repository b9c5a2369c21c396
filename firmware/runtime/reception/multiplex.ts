import type { Hearing } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import type { Feed, Source } from "../../../hal/ports/tuner.ts";
import { observeFrame, type Observation } from "../alerts/observation.ts";
import { StreamScout } from "../alerts/stream-scout.ts";
import { Pace } from "./pace.ts";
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
  opened(hearing: Hearing): void;
  /** `at` is when it is on the air, which for a recording may be still to come. */
  observed(observation: Observation, at: number): void;
  /** The packets have stopped, until the doze is over or the alarm is raised. */
  dozed(): void;
  /** The stream has ended. With `again`, it is about to start over. */
  ended(again: boolean): void;
  failed(error: unknown): void;
}

/** Packets set the pace of I/Q too. While there are none, it is read no more than this many seconds ahead. */
const MOST_LEAD = 10;
/** The packets of a recording of I/Q may last this much less than its signal. */
const INTERLEAVING = 1.5;
/** A very short recording is started again no sooner than this. */
const SHORTEST_LOOP = 0.5;

/** One tuning. It reads a source at the pace of the broadcast, which is the back-pressure on a file or a pipe. */
export class Multiplex {
  /** Where the feed has control carriers, decode nothing else unless they raise the alarm. */
  doze = false;
  /** Its source comes off the air. */
  live = false;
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
      this.live = this.feed.live;
      await this.readToEnd(this.feed);
      // I/Q that gave no packets has been read far ahead of its time.
      const shortest = Math.max(SHORTEST_LOOP, (this.feed.controls?.seconds ?? 0) - INTERLEAVING);
      this.feed.close();
      this.feed = undefined;
      this.events.ended(loop);
      await this.until(start + shortest);
    } while (loop);
  }

  private async readToEnd(feed: Feed): Promise<void> {
    const { events } = this;
    const { controls } = feed;
    const signalPace = new Pace(feed, this.clock);
    const signalTime = controls && ((): number => signalPace.timeOf(controls.seconds));
    let alarm = false;
    signalPace.timeOf(0);
    events.opened(controls ? "carriers" : "stream");
    controls?.onFrame((frame) => {
      alarm = frame.alarm ?? alarm;
      if (this.closed) return;
      for (const observation of observeFrame(frame)) events.observed(observation, signalPace.timeOf(frame.known));
    });

    let work: ReturnType<typeof this.startStream> | undefined;
    let bytes: Uint8Array | undefined;
    let signal: SignalReport | undefined;
    const isDozing = (): boolean => controls?.canDoze === true && this.doze && !alarm;
    do {
      const dozing = isDozing();
      controls?.doze(dozing);
      if (dozing && work) events.dozed();
      work = dozing ? undefined : (work ?? this.startStream(feed, signalTime));
      bytes = await this.unlessClosed(this.clock.hold(feed.read()));
      const latest = feed.signal?.();
      // Only now is it known that this radio signal has no control carriers.
      if (controls && !signal && latest?.standard === "atsc") events.opened("stream");
      if (latest && latest !== signal) events.signal((signal = latest));
      await work?.(bytes);
      const due = (signalTime?.() ?? 0) - (isDozing() ? 0 : MOST_LEAD);
      if (signalTime && due > this.clock.now()) await this.until(due);
    } while (bytes);
  }

  /** Returns what works through each chunk of an unbroken run of packets, at their pace. */
  private startStream(
    feed: Feed,
    signalTime: (() => number) | undefined,
  ): (bytes: Uint8Array | undefined) => Promise<void> {
    const { events } = this;
    const pace = new Pace(feed, this.clock);
    const arrival = (): number => pace.timeOf(reader.seconds);
    const news = { sections: false, tables: false };
    const observed = (observation: Observation): unknown =>
      this.closed || events.observed(observation, (signalTime ?? arrival)());
    const { reader }: StreamScout = new StreamScout(this.tables, observed, {
      tablesChanged: () => {
        news.tables = true;
        events.tablesChanged();
      },
      section: () => (news.sections = true),
      tick: () => reader.demux.pause(),
      packets: (packets) => this.closed || events.batch({ packets, arrival: arrival() }),
    });
    return async (bytes) => {
      reader.accept(bytes);
      for (let more = true; more;) {
        more = reader.demux.run();
        if (news.sections && !this.closed) events.sectionsRead(news.tables);
        news.sections = news.tables = false;
        if (!feed.live) await this.until(arrival());
      }
    };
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
