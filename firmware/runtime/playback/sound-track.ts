import { DEFAULT_SOUND_CHOICE, type OfferedTrack, type SoundChoice, type SoundOffer } from "../../../app/api/sound.ts";
import type { AudioOutput } from "../../../hal/ports/audio.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { Descriptor } from "../../signalling/mpeg/descriptors.ts";
import { CODEC_NAMES } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio } from "../audio/codecs.ts";
import type { AudioBlock } from "../audio/decoder.ts";
import { isSameStream, mainStreams, rivalsOf, soundsOf } from "../reception/main-streams.ts";
import type { AudioStream, Service } from "../reception/service.ts";
import type { StreamRole } from "../reception/sound-description.ts";
import type { AudioJob } from "./audio-job.ts";
import { DecodeQueue } from "./decode-queue.ts";
import { SoundSource, type ControlledChunk, type SoundQueue } from "./sound-source.ts";
import { SoundBacklog, type SoundEntry } from "./sound-backlog.ts";
import { SoundFeed } from "./sound-feed.ts";
import { listProgrammes, PARTS, type DescribedSound, type Part, type Programme } from "./sound-lineup.ts";
import { SoundRenderer } from "./sound-renderer.ts";
import type { Handover } from "./voice.ts";

/** About a second, so that a busy decoder thread is not heard. */
const QUEUED_BLOCKS = 48;
/** The AC-3 additions whose dynrng turns the main service down: A/53 part 5 clauses 6.4, 6.7 and 6.9. */
const STEERING_ROLES: readonly StreamRole[] = ["description", "commentary", "voice-over"];

/** The sound of one service: it settles which streams are heard, and keeps a decoder going for each. */
export class SoundTrack {
  /** The main stream. If none can be decoded, it is the one that would have been. */
  stream: AudioStream | undefined;
  private readonly renderer: SoundRenderer;
  private readonly backlog = new SoundBacklog();
  private readonly feeds = new Map<Part, SoundFeed>();
  /** A decoder that is kept for the next stream, since a thread takes a while to start. */
  private spare: SoundQueue | undefined;
  private choice = DEFAULT_SOUND_CHOICE;
  private service: Service | undefined;
  private event: readonly Descriptor[] = [];
  private readonly heard = new Set<number>();
  /** By PID, for the streams that have been decoded. It overrules their descriptors. */
  private readonly dualMono = new Map<number, boolean>();
  private programmes: readonly Programme[] = [];
  private playing: Programme | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly startJob: () => AudioJob,
    output: AudioOutput,
    private readonly events: { changed(): void; failed(error: unknown): void },
  ) {
    this.renderer = new SoundRenderer(clock, output, {
      changed: () => {
        this.noteDualMono();
        events.changed();
      },
      release: ({ queue }) => this.release(queue),
    });
  }

  /** Linear gain. */
  get volume(): number {
    return this.renderer.volume;
  }

  set volume(gain: number) {
    this.renderer.volume = gain;
  }

  /** All that was pushed has been rendered. */
  get idle(): boolean {
    return this.renderer.idle;
  }

  /** That of the main stream's last block, once it has given one. */
  get layout(): Pick<AudioBlock, "speakers" | "dualMono"> | undefined {
    return this.feeds.get("main")?.source.layout;
  }

  /** Why the main stream's decoder refuses it. */
  get unsupported(): string | undefined {
    return this.feeds.get("main")?.source.queue.status?.unsupported;
  }

  get offer(): SoundOffer {
    const tracks = this.programmes.map(({ own, role }): OfferedTrack => {
      const { pid, codec } = own.stream;
      const dualMono = this.dualMono.get(pid) ?? own.dualMono ?? false;
      const subLanguage = dualMono ? own.subLanguage : undefined;
      return { id: pid, codec: CODEC_NAMES[codec], role, language: own.language, dualMono, subLanguage };
    });
    return { tracks, playing: this.playing?.own.stream.pid, outputs: this.renderer.outputs };
  }

  /** Drops what was playing. */
  start(service: Service | undefined): void {
    this.renderer.stop();
    this.feeds.clear();
    this.event = [];
    this.follow(undefined);
    this.follow(service);
  }

  /** What is queued of a stream that is no longer wanted plays out. */
  follow(service: Service | undefined): void {
    const before = soundsOf(this.service);
    const kept = soundsOf(service).flatMap((now) => (before.some((old) => isSameStream(old, now)) ? now.pid : []));
    this.backlog.keepOnly(kept);
    for (const known of [this.heard, this.dualMono]) {
      for (const pid of known.keys()) if (!kept.includes(pid)) known.delete(pid);
    }
    this.service = service;
    this.arrange("in-turn");
  }

  /** Takes the descriptors of the programme on the air. */
  describe(event: readonly Descriptor[]): void {
    this.event = event.map(({ tag, body }) => ({ tag, body: body.slice() }));
    this.dualMono.clear();
    this.noteDualMono();
    this.arrange("in-turn");
  }

  choose(choice: SoundChoice): void {
    this.choice = choice;
    this.renderer.listening = choice;
    this.arrange("at-once");
  }

  plays(pid: number): boolean {
    return [...this.feeds.values()].some(({ stream }) => stream.pid === pid);
  }

  push(pid: number, chunk: ControlledChunk): void {
    this.take({ pid, chunk });
    if (this.heard.has(pid)) return;
    this.heard.add(pid);
    this.arrange("in-turn");
  }

  /** What is queued plays out, and chunks pushed later start a new stream. */
  end(): void {
    this.take("end");
  }

  close(): void {
    this.start(undefined);
    this.spare?.close();
    this.spare = undefined;
  }

  private take(entry: SoundEntry): void {
    this.backlog.add(entry, this.clock.now());
    for (const feed of this.feeds.values()) feed.take(entry);
  }

  private arrange(handover: Handover): void {
    this.programmes = listProgrammes(this.service, this.event, this.heard);
    this.playing = this.programmes.find(({ own }) => own.stream.pid === this.choice.track) ?? this.programmes[0];
    this.stream = this.playing?.main.stream ?? mainStreams(this.service).audio;
    for (const part of PARTS) this.assign(part, this.playing?.[part], handover);
  }

  private assign(part: Part, sound: DescribedSound | undefined, handover: Handover): void {
    const old = this.feeds.get(part);
    const rivals = part === "main" ? rivalsOf(sound?.stream, soundsOf(this.service)) : [];
    const unchanged = isSameStream(old?.stream, sound?.stream);
    if (unchanged && (!old || old.source.treatment.loudness === this.choice.loudness)) return old?.watch(rivals);

    old?.take("end");
    const feed = sound && this.open(sound.stream, part !== "main" && STEERING_ROLES.includes(sound.role));
    this.renderer.voices[part].follow(feed?.source, handover);
    if (!feed) return void this.feeds.delete(part);
    this.feeds.set(part, feed);
    feed.watch(rivals);
    for (const entry of this.backlog.entries) feed.take(entry);
  }

  private open(stream: AudioStream, steering: boolean): SoundFeed | undefined {
    const { codec } = stream;
    if (!canDecodeAudio(codec)) return undefined;
    const { loudness } = this.choice;
    const steersMain = steering && codec === "ac3";
    const queue = this.spare ?? this.newQueue();
    this.spare = undefined;
    queue.start({ codec, loudness: steersMain ? "off" : loudness });
    const source = new SoundSource(queue, { codec, loudness, steersMain }, (block) =>
      this.renderer.resampler.accepts(block),
    );
    return new SoundFeed(stream, source);
  }

  private newQueue(): SoundQueue {
    return new DecodeQueue({
      startJob: this.startJob,
      capacity: QUEUED_BLOCKS,
      batch: QUEUED_BLOCKS / 2,
      hold: (work) => this.clock.hold(work),
      now: () => this.clock.now(),
      changed: () => this.renderer.work(),
      failed: (error) => this.events.failed(error),
    });
  }

  private release(queue: SoundQueue): void {
    queue.start(undefined);
    if (this.spare) queue.close();
    else this.spare = queue;
  }

  private noteDualMono(): void {
    const { stream, layout } = this;
    if (stream && layout) this.dualMono.set(stream.pid, layout.dualMono);
  }
}
