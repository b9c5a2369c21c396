import type { PlaybackStatus } from "../../../app/api.ts";
import type { AudioOutput } from "../../../hal/ports/audio.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import { CODEC_NAMES } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio, unsupportedAudio } from "../audio/codecs.ts";
import { isSameStream, mainStreams, type StreamKind } from "../reception/main-streams.ts";
import type { PacketBatch } from "../reception/multiplex.ts";
import type { Service } from "../reception/service.ts";
import { canDecodeVideo, unsupportedVideo } from "../video/codecs.ts";
import type { AudioJob } from "./audio-job.ts";
import { PictureTrack, type PictureSink } from "./picture-track.ts";
import { ServiceStreams } from "./service-streams.ts";
import { SoundTrack } from "./sound-track.ts";
import type { VideoJob } from "./video-job.ts";

export interface DecoderJobs {
  readonly video: () => VideoJob;
  readonly audio: () => AudioJob;
}

/** Time for a picture's last byte to be recognised as such, and for decoding it, beyond what the outputs ask for. */
const DECODING_MARGIN = 0.2;

/** Plays one service at a time, from the packets of its multiplex. */
export class Player {
  readonly picture: PictureTrack;
  readonly sound: SoundTrack;
  /** How long after the time that a stream asks for it is seen and heard. */
  readonly delay: number;
  private service: Service | undefined;
  private streams = mainStreams(undefined);
  private input: ServiceStreams | undefined;

  constructor(clock: Clock, jobs: DecoderJobs, sink: PictureSink, output: AudioOutput) {
    this.picture = new PictureTrack(clock, jobs.video, sink);
    this.sound = new SoundTrack(clock, jobs.audio, output, sink);
    this.delay = Math.max(sink.lead, output.lead) + DECODING_MARGIN;
  }

  /** Everything that was pushed has been presented. */
  get idle(): boolean {
    return this.picture.queue.idle && this.sound.queue.idle;
  }

  /** Drops what was playing. */
  play(service: Service | undefined): void {
    this.input = undefined;
    this.follow(undefined);
    this.follow(service);
  }

  /** Takes a new description of the service. A stream that it leaves as it was plays on. */
  follow(service: Service | undefined): void {
    const streams = mainStreams(service);
    const { video, audio } = streams;
    if (!isSameStream(video, this.streams.video)) {
      this.picture.start(video && canDecodeVideo(video.codec) ? video.codec : undefined);
    }
    if (!isSameStream(audio, this.streams.audio)) {
      this.sound.start(audio && canDecodeAudio(audio.codec) ? { codec: audio.codec, loudness: "line" } : undefined);
    }
    this.service = service;
    this.streams = streams;
    this.input?.select(streams, service?.pmt?.pcrPid);
  }

  push(batch: PacketBatch): void {
    if (!this.input) {
      const queues: Record<StreamKind, PictureTrack | SoundTrack> = { video: this.picture, audio: this.sound };
      this.input = new ServiceStreams(this.delay, (kind, chunk) => queues[kind].queue.push(chunk));
      this.input.select(this.streams, this.service?.pmt?.pcrPid);
    }
    this.input.push(batch);
  }

  /** The stream has ended. What is queued plays out, and packets pushed later start a new one. */
  end(): void {
    this.input?.end();
    this.input = undefined;
  }

  get status(): PlaybackStatus {
    const { video, audio } = this.streams;
    const picture = this.picture.current;
    const { layout } = this.sound;
    const videoProblem = video && !canDecodeVideo(video.codec) ? unsupportedVideo(video.codec) : undefined;
    const audioProblem = audio && !canDecodeAudio(audio.codec) ? unsupportedAudio(audio.codec) : undefined;
    return {
      state: this.input?.scrambled ? "scrambled" : (video ?? audio) ? "playing" : "off-air",
      video: video && {
        codec: CODEC_NAMES[video.codec],
        lines: picture?.height,
        interlaced: picture && !picture.progressiveSequence,
        problem: videoProblem ?? this.picture.queue.status?.unsupported,
      },
      audio: audio && {
        codec: CODEC_NAMES[audio.codec],
        channels: layout?.speakers.filter((speaker) => speaker !== "LFE").length,
        lowFrequency: layout?.speakers.includes("LFE"),
        dualMono: layout?.dualMono,
        problem: audioProblem ?? this.sound.queue.status?.unsupported,
      },
    };
  }

  close(): void {
    this.picture.close();
    this.sound.close();
  }
}
