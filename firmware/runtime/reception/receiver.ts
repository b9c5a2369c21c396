import { isSameChannel, type ChannelRef, type Hearing, type MultiplexRef, type ProbeResult } from "../../../app/api.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { SignalReport } from "../../../hal/ports/signal.ts";
import { NoSignalError, TunerBusyError } from "../../../hal/ports/tuner.ts";
import type { AlertWatch, Origin } from "../alerts/alert-watch.ts";
import type { Observation } from "../alerts/observation.ts";
import type { Player } from "../playback/player.ts";
import { probe } from "../scan/probe.ts";
import { serviceInfos } from "../scan/service-infos.ts";
import { BroadcastClock, type ClockListener } from "./broadcast-clock.ts";
import type { MultiplexList } from "./multiplex-list.ts";
import type { ProgramTables } from "./program-tables.ts";
import { CLAIMS, type Claim, type Member, type SharedTuning, type Tunings } from "./tunings.ts";

export interface ReceiverOptions extends ClockListener {
  changed(): void;
  channelsChanged(): void;
  signalChanged(report: SignalReport | undefined): void;
  hearingChanged(hearing: Hearing): void;
  probed(result: ProbeResult, done: boolean): void;
  failed(error: unknown): void;
}

/** A service whose tables have not come this many seconds after the first packet is off the air. */
const SETTLING = 2;
/** With control carriers but no packets for this many seconds, there is no signal as far as the picture goes. */
const FAINT_AFTER = 4;
/** A source that has failed or hung up is tried again after this many seconds. */
const RETRY = 3;

/** The tuner's work: it plays a channel, listens to a multiplex for its tables, or probes one for a scan. */
export class Receiver {
  channel: ChannelRef | undefined;
  state: "receiving" | "ended" | "failed" = "receiving";
  /** The tables have had time to come. */
  settled = false;
  /** The control carriers are received, but no packets come. */
  faint = false;
  /** It has failed because the tuner is in use on another frequency. */
  busy = false;
  private lastOpened: MultiplexRef | undefined;
  private doze = false;
  /** This tuning has given packets. */
  private heard = false;
  /** Since when packets have been waited for. */
  private waitingSince = 0;
  private readonly time: BroadcastClock;
  private current: { readonly place: string; readonly tuning: SharedTuning; readonly member: Member } | undefined;
  private probing: AbortController | undefined;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly list: MultiplexList,
    private readonly tunings: Tunings,
    private readonly clock: Clock,
    private readonly player: Player,
    private readonly alerts: AlertWatch,
    private readonly options: ReceiverOptions,
  ) {
    this.time = new BroadcastClock(clock, options);
  }

  /** Tuning to the channel that is playing changes nothing. */
  tune(channel: ChannelRef): void {
    this.setDoze(false);
    const receiving = this.isReceiving(channel.multiplex);
    if (receiving && isSameChannel(channel, this.channel)) return;
    this.channel = channel;
    this.player.play(this.list.tablesOf(channel.multiplex).service(channel.serviceId));
    if (receiving) this.catchUp();
    else this.open(channel.multiplex);
    this.options.changed();
  }

  listen(multiplex: MultiplexRef | undefined, doze = false): void {
    this.setDoze(doze);
    if (this.channel) this.player.play(undefined);
    this.channel = undefined;
    if (this.current) this.current.member.claim = CLAIMS.idle;
    if (multiplex === undefined) this.rest();
    else if (!this.isReceiving(multiplex)) this.open(multiplex);
    this.options.changed();
  }

  /** What it finds replaces what was known of the multiplex. */
  probe(multiplex: MultiplexRef): void {
    const { list, options, clock } = this;
    this.listen(undefined);
    const source = list.sourceOf(multiplex);
    if (!source) return options.probed({ services: [] }, true);
    const shared = this.tunings.at(multiplex);
    if (shared) return options.probed({ services: serviceInfos(shared.tables) }, true);
    try {
      if (typeof multiplex === "object") this.tunings.freeBand(CLAIMS.viewer);
    } catch (error) {
      if (!(error instanceof TunerBusyError)) throw error;
      return options.probed({ services: [], failure: error.message }, true);
    }
    const { signal } = (this.probing = new AbortController());
    const tables = list.blankTables();
    const origin = { place: list.placeOf(multiplex), multiplex };
    void probe(source, tables, {
      clock,
      signal,
      progress: (found) => options.probed(found, false),
      observed: (observation) => this.alerts.hear(observation, origin, clock.now()),
    }).then((found) => {
      if (signal.aborted) return;
      if (found.services.length > 0) list.keep(multiplex, tables);
      else list.forget(multiplex);
      options.channelsChanged();
      options.probed(found, true);
    });
  }

  /** If the tuner has nothing to do, it listens for warnings: where it last was, or else on `fallback`. */
  keepWatch(fallback: MultiplexRef): void {
    if (!this.current) this.listen(this.lastOpened ?? fallback);
  }

  close(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.probing?.abort();
    if (this.current) this.tunings.leave(this.current.tuning, this.current.member);
    if (this.current) this.alerts.leave(this.current.place, true);
    this.current = undefined;
  }

  private setDoze(doze: boolean): void {
    if (this.doze) this.waitingSince = this.clock.now();
    this.doze = doze;
    if (this.current) this.current.member.doze = doze;
    this.current?.tuning.membersChanged();
  }

  /** Gives the player the last few seconds of the multiplex. */
  private catchUp(): void {
    if (!this.current || !this.channel) return;
    this.current.member.claim = CLAIMS.viewer;
    // Whoever had the tuning first may have been the only one to hear of a new PMT.
    this.player.follow(this.current.tuning.tables.service(this.channel.serviceId));
    for (const batch of this.current.tuning.backlog.batches) this.player.push(batch);
    if (this.state === "ended") this.player.end();
  }

  private isReceiving(multiplex: MultiplexRef): boolean {
    return this.current?.place === this.list.placeOf(multiplex) && this.state !== "failed";
  }

  private rest(): void {
    this.close();
    this.state = "ended";
    this.heard = this.settled = this.faint = this.busy = false;
    this.waitingSince = this.clock.now();
    this.options.signalChanged(undefined);
  }

  private open(ref: MultiplexRef, retrying = false): void {
    this.rest();
    const tables = this.list.sourceOf(ref) && this.list.tablesOf(ref);
    this.state = tables && !retrying ? "receiving" : "failed";
    if (!tables) return;
    this.lastOpened = ref;
    const origin = { place: this.list.placeOf(ref), multiplex: ref };
    const stopped = (error: unknown): void => {
      this.busy = error instanceof TunerBusyError;
      const expected = this.busy || (typeof ref === "object" && error instanceof NoSignalError);
      const known = retrying && !this.heard;
      if (error !== undefined && !known && !expected) this.options.failed(error);
      if (this.busy) this.setTimer(0, () => this.waitForTuner(ref));
      else if (this.current?.tuning.mayReturn(error)) this.setTimer(RETRY, () => this.open(ref, true));
    };
    const member = this.memberFor(tables, origin, stopped);
    try {
      const tuning = this.tunings.join(ref, member);
      this.current = tuning && { place: origin.place, tuning, member };
      if (tuning) this.time.tuned(tables.information, tuning.source.repeatable);
      this.catchUp();
    } catch (error) {
      if (!(error instanceof TunerBusyError)) throw error;
      member.failed?.(error);
    }
  }

  /** While someone else has the tuner, warnings are taken from wherever they have it. */
  private waitForTuner(ref: MultiplexRef): void {
    const { tunings, list } = this;
    const { holder } = tunings;
    const others = [...(holder?.members ?? [])].filter((member) => member !== this.current?.member);
    if (!holder || tunings.at(ref) || others.every(({ claim }) => claim < this.claim)) return this.open(ref, true);
    if (holder !== this.current?.tuning) {
      this.close();
      const origin = { place: list.placeOf(holder.ref), multiplex: holder.ref };
      const observed = (observation: Observation, at: number): void => this.alerts.hear(observation, origin, at);
      const member = { claim: CLAIMS.idle, doze: true, observed };
      this.current = { place: origin.place, tuning: holder, member };
      tunings.join(holder.ref, member);
    }
    this.setTimer(RETRY, () => this.waitForTuner(ref));
  }

  private get claim(): Claim {
    return this.channel ? CLAIMS.viewer : CLAIMS.idle;
  }

  private memberFor(tables: ProgramTables, origin: Origin, stopped: (error: unknown) => void): Member {
    const { player, options } = this;
    const settle = (): void => {
      this.settled = true;
      options.changed();
    };
    return {
      claim: this.claim,
      doze: this.doze,
      tablesChanged: () => this.channel && player.follow(tables.service(this.channel.serviceId)),
      sectionsRead: (changed) => {
        if (changed) options.channelsChanged();
        this.time.read(tables.information);
      },
      signal: (report) => options.signalChanged(report),
      opened: (hearing) => options.hearingChanged(hearing),
      observed: (observation, at) => {
        this.alerts.hear(observation, origin, at);
        if (this.faint || this.doze || this.clock.now() < this.waitingSince + FAINT_AFTER) return;
        this.faint = true;
        options.changed();
      },
      dozed: () => this.alerts.leave(origin.place, false),
      batch: (batch) => {
        this.state = "receiving";
        this.faint = false;
        this.heard = true;
        this.waitingSince = this.clock.now();
        if (!this.cancelTimer) this.setTimer(SETTLING, settle);
        if (this.channel) player.push(batch);
        options.changed();
      },
      ended: (again) => {
        if (this.channel) player.end();
        if (!again) this.state = "ended";
        settle();
        if (!again) stopped(undefined);
      },
      failed: (error) => {
        if (this.channel) player.end();
        this.state = "failed";
        stopped(error);
        options.changed();
      },
    };
  }

  private setTimer(seconds: number, task: () => void): void {
    this.cancelTimer?.();
    this.cancelTimer = this.clock.at(this.clock.now() + seconds, task);
  }
}
