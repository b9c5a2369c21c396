import { parseEit } from "../../signalling/dvb/eit.ts";
import type { Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { parseLongSection } from "../../signalling/mpeg/section.ts";
import { parseTrickMode, type TrickMode } from "../../signalling/mpeg/trick-mode.ts";
import { Demultiplexer, type PesHeader } from "../demux/demultiplexer.ts";
import { mainStreams, soundsOf } from "../reception/main-streams.ts";
import type { PacketBatch } from "../reception/multiplex.ts";
import type { Service, VideoStream } from "../reception/service.ts";
import { describeSound } from "../reception/sound-description.ts";
import { VideoHandover } from "../reception/video-handover.ts";
import { AdControls } from "./ad-controls.ts";
import type { Chunk } from "./decode-handler.ts";
import { pesStartsIn } from "./pes-starts.ts";
import type { ControlledChunk } from "./sound-source.ts";
import { ProgramClock, type Standing } from "./program-clock.ts";

/** How long to wait for a first PCR before going by the time stamps alone. */
const PCR_PATIENCE = 0.5;
/** Scrambling is judged over this many packets of the leading stream. */
const SCRAMBLING_WINDOW = 100;

/** The EIT of full receivers, and that of one-segment ones. */
const EIT_PIDS = [0x12, 0x27];
const PRESENT_FOLLOWING_TABLE_ID = 0x4e;
const PRESENT_SECTION = 0;

export interface StreamSink {
  video(chunk: Chunk): void;
  /** Comes with each PES packet of the picture, even one with no bytes. */
  trickMode(mode: TrickMode | undefined, time: number | undefined): void;
  /** The picture's next bytes are of this stream. */
  videoSwitched(stream: VideoStream | undefined): void;
  captions(pid: number, chunk: Chunk): void;
  /** Takes every sound of the service, so that a change of track need not wait for the next packets. */
  sound(pid: number, chunk: ControlledChunk): void;
  /** Whether that sound is being listened to. */
  plays(pid: number): boolean;
  /** Takes the descriptors of the programme on the air. */
  event(descriptors: readonly Descriptor[]): void;
  end(): void;
}

/** Takes the picture, sound and captions of one service out of a multiplex, with their times on the box's clock. */
export class ServiceStreams {
  scrambled = false;
  private readonly demux: Demultiplexer;
  private readonly clock: ProgramClock;
  private readonly video: VideoHandover;
  private mainSound: number | undefined;
  private service: Service | undefined;
  private soundPids: readonly number[] = [];
  private captionPids: readonly number[] = [];
  private readonly adControls = new AdControls();
  /** Those of the picture's PES packets in the batch in hand. */
  private trickModes: (TrickMode | undefined)[] = [];
  private arrival = 0;
  /** What each stream's latest header said, until its first bytes have taken it. */
  private readonly headers = new Map<number, Pick<ControlledChunk, "time" | "control">>();
  /** What came before the first PCR, and so has no time yet. */
  private untimed: { readonly since: number; readonly events: (() => void)[] } | undefined;
  private judged = { packets: 0, scrambledPackets: 0 };

  constructor(
    delay: number,
    private readonly sink: StreamSink,
  ) {
    this.clock = new ProgramClock(delay);
    this.demux = new Demultiplexer({
      pcr: (pid, pcr90k, discontinuity) => {
        if (pid !== this.service?.pmt?.pcrPid) return;
        this.clock.followPcr(pcr90k, this.arrival, discontinuity);
        this.release();
      },
      pesStart: (pid, header) => {
        const { arrival } = this;
        this.video.pesStart(pid, header);
        const control = this.adControls.find(pid, header.pts90k);
        const isVideo = pid === this.video.current?.pid;
        const trickMode = isVideo ? this.trickModes.shift() : undefined;
        this.whenTimed(() => {
          const time = this.timeOf(pid, header, arrival);
          this.headers.set(pid, { time, control });
          if (isVideo) sink.trickMode(trickMode, time);
        });
      },
      pesData: (pid, payload, afterGap) => {
        const bytes = payload.slice();
        const isVideo = pid === this.video.current?.pid;
        this.whenTimed(() => {
          const { time, control } = this.headers.get(pid) ?? {};
          this.headers.delete(pid);
          if (isVideo) sink.video({ bytes, time, afterGap });
          else if (this.captionPids.includes(pid)) sink.captions(pid, { bytes, time, afterGap });
          else if (this.soundPids.includes(pid)) sink.sound(pid, { bytes, time, afterGap, control });
        });
      },
      section: (_, bytes) => this.readEvent(bytes),
    });
    this.video = new VideoHandover(this.demux, (stream) => {
      if (this.untimed) this.untimed.events.push(() => sink.videoSwitched(stream));
      else sink.videoSwitched(stream);
    });
    this.demux.assumeAligned();
    for (const pid of EIT_PIDS) this.demux.openSections(pid);
  }

  /** What has been gathered of a stream that the service no longer has is delivered first. */
  select(service: Service | undefined, captionPids: readonly number[]): void {
    const sounds = soundsOf(service);
    const soundPids = sounds.map(({ pid }) => pid);
    const pids = [...soundPids, ...captionPids];
    for (const pid of [...this.soundPids, ...this.captionPids]) if (!pids.includes(pid)) this.demux.closePes(pid);
    this.video.follow(service);
    for (const pid of pids) this.demux.openPes(pid);
    this.adControls.pids = sounds.filter((sound) => describeSound(sound).addition).map(({ pid }) => pid);
    if (service?.pmt?.pcrPid !== this.service?.pmt?.pcrPid) this.clock.expectPcr();
    this.service = service;
    this.mainSound = mainStreams(service).audio?.pid;
    this.soundPids = soundPids;
    this.captionPids = captionPids;
  }

  push({ packets, arrival }: PacketBatch): void {
    this.arrival = arrival;
    this.adControls.read(packets);
    const videoPids = this.video.current ? [this.video.current.pid] : [];
    this.trickModes = pesStartsIn(packets, videoPids).map(({ header }) => parseTrickMode(header));
    this.demux.push(packets);
    this.demux.run();
    if (this.untimed && arrival - this.untimed.since > PCR_PATIENCE) this.release();
    this.judgeScrambling();
  }

  end(): void {
    this.demux.end();
    this.demux.run();
    this.release();
    this.sink.end();
  }

  private get leader(): number | undefined {
    return this.video.current?.pid ?? this.mainSound;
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

  private timeOf(pid: number, { pts90k, dts90k }: PesHeader, arrival: number): number | undefined {
    if (pts90k === undefined || dts90k === undefined) return undefined;
    if (this.captionPids.includes(pid)) return this.clock.read(pts90k);
    return this.clock.timeOf(pid, pts90k, dts90k, arrival, this.standingOf(pid));
  }

  private standingOf(pid: number): Standing {
    if (pid === this.leader) return "leader";
    return this.sink.plays(pid) ? "follower" : "bystander";
  }

  private readEvent(bytes: Uint8Array): void {
    const section = bytes[0] === PRESENT_FOLLOWING_TABLE_ID ? parseLongSection(bytes) : undefined;
    if (!section?.current || section.tableIdExtension !== this.service?.serviceId) return;
    if (section.sectionNumber === PRESENT_SECTION) this.sink.event(parseEit(section).events[0]?.descriptors ?? []);
  }

  private judgeScrambling(): void {
    const { leader } = this;
    if (leader === undefined) return;
    const counters = this.demux.pidCounters(leader);
    const packets = counters.packets - this.judged.packets;
    if (packets >= 0 && packets < SCRAMBLING_WINDOW) return;
    this.scrambled = packets > 0 && counters.scrambledPackets - this.judged.scrambledPackets > packets / 2;
    this.judged = counters;
  }
}
