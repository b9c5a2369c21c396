import type { ChannelInfo, ChannelRef } from "../../../app/api.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import type { Tuner } from "../../../hal/ports/tuner.ts";
import type { Player } from "../playback/player.ts";
import { Backlog } from "./backlog.ts";
import { mainStreams } from "./main-streams.ts";
import { Multiplex } from "./multiplex.ts";
import { ProgramTables } from "./program-tables.ts";

export interface ReceiverOptions {
  /** What is already known of each of the tuner's multiplexes. */
  readonly tables: readonly ProgramTables[];
  /** Recordings start again at their end. */
  readonly loop: boolean;
  changed(): void;
  channelsChanged(): void;
  signalChanged(report: SignalReport | undefined): void;
  failed(error: unknown): void;
}

/** Tunes to a channel and keeps the player supplied with its packets and tables. */
export class Receiver {
  channel: ChannelRef | undefined;
  state: "receiving" | "ended" | "failed" = "receiving";
  private readonly tables: readonly ProgramTables[];
  private readonly backlog = new Backlog();
  private multiplex: Multiplex | undefined;

  constructor(
    private readonly tuner: Tuner,
    private readonly clock: Clock,
    private readonly player: Player,
    private readonly options: ReceiverOptions,
  ) {
    this.tables = tuner.sources.map((_, index) => options.tables[index] ?? new ProgramTables());
  }

  /** The services with picture or sound, on every multiplex. */
  get channels(): ChannelInfo[] {
    return this.tables.flatMap(({ services }, multiplex) =>
      services.flatMap((service) => {
        const { video, audio } = mainStreams(service);
        const { serviceId, name, number } = service;
        return (video ?? audio) ? [{ multiplex, serviceId, name, number }] : [];
      }),
    );
  }

  /** Tuning to the channel that is playing changes nothing. */
  tune(channel: ChannelRef): void {
    const sameMultiplex = channel.multiplex === this.channel?.multiplex && this.state !== "failed";
    if (sameMultiplex && channel.serviceId === this.channel?.serviceId) return;
    this.channel = channel;
    this.player.play(this.tables[channel.multiplex]?.service(channel.serviceId));
    if (sameMultiplex) {
      for (const batch of this.backlog.batches) this.player.push(batch);
      if (this.state === "ended") this.player.end();
    } else {
      this.open(channel.multiplex);
    }
    this.options.changed();
  }

  close(): void {
    this.multiplex?.close();
  }

  private open(index: number): void {
    this.close();
    this.backlog.clear();
    this.options.signalChanged(undefined);
    const source = this.tuner.sources[index];
    const tables = this.tables[index];
    this.state = source ? "receiving" : "failed";
    if (!source || !tables) return;

    const { player, backlog, options } = this;
    this.multiplex = new Multiplex(source, tables, this.clock, {
      tablesChanged: () => {
        player.follow(this.channel && tables.service(this.channel.serviceId));
        options.channelsChanged();
      },
      signal: (report) => options.signalChanged(report),
      batch: (batch) => {
        backlog.add(batch);
        player.push(batch);
        options.changed();
      },
      ended: (again) => {
        player.end();
        if (again) backlog.clear();
        else this.state = "ended";
        options.changed();
      },
      failed: (error) => {
        player.end();
        this.state = "failed";
        options.failed(error);
        options.changed();
      },
    });
    this.multiplex.start(options.loop);
  }
}
