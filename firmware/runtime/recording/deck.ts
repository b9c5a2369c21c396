import type { PlaybackStatus, PlaybackWish, Playhead } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { Player } from "../playback/player.ts";
import { MultiplexReader } from "../reception/multiplex-reader.ts";
import type { ProgramTables } from "../reception/program-tables.ts";
import type { Tape } from "./library.ts";

/** Reading starts this many seconds early, so that the picture at a position is ready at once, as on a change of channel. */
const RUN_UP = 2;
/** While leaping or after a skip in a pause, each position plays for this long. */
const GLIMPSE = 0.5;
const REPORT_EVERY = 1;
const READ_BYTES = 128 * 1024;
/** How long to wait for more of a recording that is still being written. */
const POLL = 0.1;
/** A read that takes longer than this would leave all that follows too late to be played. */
const SLOW_READ = 0.2;
/** The last packets are seen and heard within this time. */
const PLAY_OUT = 1.2;

/** Plays one recording: it feeds the player as a tuner would, from any position. */
export class Deck {
  private speed = 0;
  private serial: number | undefined;
  private stuck: Playhead["stuck"];
  /** The position while nothing runs, and otherwise the moment at which position 0 would have been. */
  private held: number;
  private origin: number | undefined;
  /** The player's last status, while it has been stopped with a picture left on the screen. */
  private frozen: PlaybackStatus | undefined;
  private run: AbortController | undefined;
  private cancelTick: Cancel | undefined;

  /** `tables` are blank, and become the recording's. */
  constructor(
    readonly recording: string,
    private readonly tape: Tape | undefined,
    readonly tables: ProgramTables,
    private readonly player: Player,
    private readonly clock: Clock,
    private readonly changed: () => void,
  ) {
    this.held = tape?.seconds ?? 0;
    this.frozen = player.status;
    this.stuck = tape ? undefined : "unreadable";
  }

  get status(): PlaybackStatus {
    return this.frozen ?? this.player.status;
  }

  /** Its times are whole seconds, so that it is news only once a second. */
  get playhead(): Playhead {
    const { recording, serial, stuck } = this;
    const seconds = Math.floor(Math.max(this.tape?.seconds ?? 0, this.position));
    return { recording, serial, position: Math.floor(this.position), seconds, stuck };
  }

  obey({ speed, seek }: PlaybackWish): void {
    const seeking = seek !== undefined && seek.serial !== this.serial;
    if (!seeking && speed === this.speed && this.cancelTick) return;
    this.speed = speed;
    this.serial = seek?.serial;
    if (seeking || speed !== 0) this.playFrom(seeking ? seek.to : this.position);
    else this.hold();
    this.tickAfter(speed === 1 ? REPORT_EVERY : GLIMPSE);
    this.changed();
  }

  close(): void {
    this.cancelTick?.();
    this.hold();
  }

  private get position(): number {
    return this.origin === undefined ? this.held : this.clock.now() - this.origin;
  }

  private tickAfter(seconds: number): void {
    this.cancelTick?.();
    this.cancelTick = this.clock.at(this.clock.now() + seconds, () => {
      const leaping = this.speed !== 0 && this.speed !== 1;
      if (leaping && !this.stuck) this.playFrom(this.held + this.speed * GLIMPSE);
      else if (this.speed === 0) this.hold();
      this.tickAfter(leaping ? GLIMPSE : REPORT_EVERY);
      this.changed();
    });
  }

  private hold(): void {
    this.held = this.position;
    this.origin = undefined;
    this.run?.abort();
    this.frozen = this.status;
    this.player.play(undefined);
  }

  private playFrom(wanted: number): void {
    const { tape } = this;
    this.hold();
    if (!tape) return;
    // Without an index the length is unknown, and only the start can be found.
    this.held = Math.max(0, Math.min(wanted, tape.seconds));
    this.stuck =
      this.speed < 0 && wanted <= 0 ? "start" : wanted > tape.seconds && tape.seconds > 0 ? "end" : undefined;
    if (this.stuck) return;
    const { signal } = (this.run = new AbortController());
    this.read(tape, signal).catch(() => {
      if (!signal.aborted) this.stop("unreadable");
    });
  }

  private stop(stuck: Playhead["stuck"]): void {
    this.hold();
    this.stuck = stuck;
    this.changed();
  }

  private async read(tape: Tape, signal: AbortSignal): Promise<void> {
    const { clock, player, tables } = this;
    const unlessAborted = async <Result>(work: Promise<Result>): Promise<Result> => {
      const result = await work;
      signal.throwIfAborted();
      return result;
    };
    const until = (time: number): Promise<void> => unlessAborted(new Promise((resolve) => clock.at(time, resolve)));
    const marks = await unlessAborted(clock.hold(tape.marks()));
    const mark = marks.findLast(({ seconds }) => seconds <= this.held - RUN_UP) ?? { seconds: 0, byte: 0 };
    let origin = (this.origin = clock.now() - this.held);
    const arrival = (): number => origin + mark.seconds + reader.seconds;
    const reader: MultiplexReader = new MultiplexReader(tables, {
      tablesChanged: () => player.follow(tables.services[0]),
      tick: () => reader.demux.pause(),
      packets: (packets) => {
        if (tables.services[0]?.pmt) this.frozen = undefined;
        player.push({ packets, arrival: arrival() });
      },
    });
    player.play(tables.services[0]);

    // How far it may fall behind before the rest is put back. The run-up is behind on purpose.
    let slack = Infinity;
    for (let position = mark.byte, more = true; more;) {
      const { growing } = tape;
      const bytes = await unlessAborted(clock.hold(tape.read(position, READ_BYTES)));
      position += bytes.length;
      more = growing || bytes.length > 0;
      const behind = clock.now() - arrival();
      if (behind > slack) this.origin = origin += behind;
      reader.accept(more ? bytes : undefined);
      while (reader.demux.run()) {
        if (arrival() <= clock.now()) continue;
        await until(arrival());
        slack = SLOW_READ;
      }
      if (!growing || bytes.length > 0) continue;
      await until(clock.now() + POLL);
      slack = 0;
    }
    player.end();
    await until(clock.now() + PLAY_OUT);
    this.stop("end");
  }
}
