import { splicerFor, type EmergencySplicer } from "../audio/emergency-splicer.ts";
import { Demultiplexer, type PesHeader } from "../demux/demultiplexer.ts";
import { mainStreams, pidsOf, type MainStreams, type StreamKind } from "../reception/main-streams.ts";
import type { PacketBatch } from "../reception/multiplex.ts";
import type { Chunk } from "./decode-handler.ts";
import { ProgramClock } from "./program-clock.ts";

/** How long to wait for a first PCR before going by the time stamps alone. */
const PCR_PATIENCE = 0.5;
/** Scrambling is judged over this many packets of the leading stream. */
const SCRAMBLING_WINDOW = 100;

/** Takes the picture and sound of one service out of a multiplex, with their times on the box's clock. */
export class ServiceStreams {
  scrambled = false;
  private readonly demux: Demultiplexer;
  private readonly clock: ProgramClock;
  private streams = mainStreams(undefined);
  private splicer: EmergencySplicer | undefined;
  private pcrPid: number | undefined;
  private arrival = 0;
  /** The time of each stream's latest header, until its first bytes have taken it. */
  private readonly times = new Map<number, number | undefined>();
  /** What came before the first PCR, and so has no time yet. */
  private untimed: { readonly since: number; readonly events: (() => void)[] } | undefined;
  private judged = { packets: 0, scrambledPackets: 0 };

  constructor(
    delay: number,
    private readonly deliver: (kind: StreamKind, chunk: Chunk) => void,
  ) {
    this.clock = new ProgramClock(delay);
    this.demux = new Demultiplexer({
      pcr: (pid, pcr90k, discontinuity) => {
        if (pid !== this.pcrPid) return;
        this.clock.followPcr(pcr90k, this.arrival, discontinuity);
        this.release();
      },
      pesStart: (pid, header) => {
        const { arrival } = this;
        this.whenTimed(() => this.stamp(pid, header, arrival));
      },
      pesData: (pid, payload, afterGap) => {
        const bytes = payload.slice();
        this.whenTimed(() => {
          const chunk = { bytes, time: this.times.get(pid), afterGap };
          if (pid === this.streams.video?.pid) this.deliver("video", chunk);
          else if (this.splicer) this.splicer.push(pid, chunk);
          else this.deliver("audio", chunk);
          this.times.delete(pid);
        });
      },
    });
    this.demux.assumeAligned();
  }

  select(streams: MainStreams, pcrPid: number | undefined): void {
    const pids = [...pidsOf(streams), ...streams.rivals];
    for (const pid of [...pidsOf(this.streams), ...this.streams.rivals])
      if (!pids.includes(pid)) this.demux.closePes(pid);
    for (const pid of pids) this.demux.openPes(pid);
    this.splicer = splicerFor(streams, this.splicer, (chunk) => this.deliver("audio", chunk));
    this.streams = streams;
    this.pcrPid = pcrPid;
  }

  push({ packets, arrival }: PacketBatch): void {
    this.arrival = arrival;
    this.demux.push(packets);
    this.demux.run();
    if (this.untimed && arrival - this.untimed.since > PCR_PATIENCE) this.release();
    this.judgeScrambling();
  }

  end(): void {
    this.demux.end();
    this.demux.run();
    this.release();
    this.splicer?.end();
    this.deliver("video", "end");
    this.deliver("audio", "end");
  }

  private whenTimed(event: () => void): void {
    if (this.clock.running) event();
    else (this.untimed ??= { since: this.arrival, events: [] }).events.push(event);
  }

  private release(): void {
    const events = this.untimed?.events ?? [];
    this.untimed = undefined;
    for (const event of events) event();
  }

  private stamp(pid: number, { pts90k, dts90k }: PesHeader, arrival: number): void {
    if (pts90k === undefined || dts90k === undefined) return;
    this.times.set(pid, this.clock.timeOf(pid, pts90k, dts90k, arrival, pid === pidsOf(this.streams)[0]));
  }

  private judgeScrambling(): void {
    const [leader] = pidsOf(this.streams);
    if (leader === undefined) return;
    const counters = this.demux.pidCounters(leader);
    const packets = counters.packets - this.judged.packets;
    if (packets >= 0 && packets < SCRAMBLING_WINDOW) return;
    this.scrambled = packets > 0 && counters.scrambledPackets - this.judged.scrambledPackets > packets / 2;
    this.judged = counters;
  }
}
