import type { CaptionTrackInfo } from "../../../app/api/captions.ts";
import { CAPTION_SERVICE } from "../../signalling/atsc/descriptors.ts";
import { CeaDecoder } from "../../signalling/captions/cea/decoder.ts";
import type { PesDecoder, TimedPage } from "../../signalling/captions/page.ts";
import { findDescriptors, type Descriptor } from "../../signalling/mpeg/descriptors.ts";
import type { VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import type { Chunk } from "../playback/decode-handler.ts";
import { mainStreams } from "../reception/main-streams.ts";
import type { Service } from "../reception/service.ts";
import { canScanVideo, UserDataScanner } from "../video/user-data.ts";
import { pesSources, type PesSource, type SourceListener } from "./pes-sources.ts";
import { tidyLanguage, trackId, TrackList, type TrackDescription } from "./track-list.ts";

export interface CaptionListener {
  /** The time on the chunks' time line at which they are arriving. Captions with no time of their own are shown then. */
  now(): number;
  page(track: string, timed: TimedPage): void;
  tracksChanged?(): void;
}

/** The demultiplexer's PES filters are shared with the picture and sound. */
const MOST_PIDS = 12;
/** A time stamp further than this many seconds behind its arrival, or ahead of it, is not of this programme's clock. */
export const LATEST_STAMP = 5;
export const EARLIEST_STAMP = 20;

/** Decodes all the caption tracks of one service at once, so that any of them can be shown without a wait. */
export class ServiceCaptions {
  private readonly list = new TrackList();
  private sources: (PesSource & { readonly decoder: PesDecoder })[] = [];
  private video: { readonly codec: VideoCodec; readonly scanner: UserDataScanner } | undefined;
  private readonly sourceListener: SourceListener = {
    describe: (track) => {
      if (this.list.describe(track)) this.listener.tracksChanged?.();
    },
    page: (track, timed) => {
      const news = timed.page !== undefined && this.list.markSeen(track);
      this.listener.page(trackId(track), timed);
      if (news) this.listener.tracksChanged?.();
    },
  };
  private readonly cea = new CeaDecoder((channel, timed) => this.sourceListener.page(channel, timed));

  constructor(private readonly listener: CaptionListener) {}

  /** The PIDs whose PES packets it wants. The video's is not among them. */
  get pids(): number[] {
    return this.sources.map(({ pid }) => pid);
  }

  get tracks(): CaptionTrackInfo[] {
    return this.list.tracks;
  }

  /** Takes a new description of the service. A stream that it leaves as it was is decoded on. */
  follow(service: Service | undefined): void {
    const { video, audio } = mainStreams(service);
    const before = this.sources;
    this.sources = pesSources(service?.streams ?? [])
      .slice(0, MOST_PIDS)
      .map(
        (source) =>
          before.find(({ key }) => key === source.key) ?? {
            ...source,
            decoder: source.createDecoder(this.sourceListener),
          },
      );
    const gone = before.filter((source) => !this.sources.includes(source));
    for (const id of this.list.forget((track) => gone.some((source) => source.owns(track)))) {
      this.listener.page(id, { time: this.listener.now(), until: Infinity, page: undefined });
    }
    this.followVideo(video?.codec);
    const inVideo = this.describeVideo([...(video?.descriptors ?? []), ...(service?.pmt?.descriptors ?? [])]);
    this.list.declare([...inVideo, ...this.sources.flatMap(({ declared }) => declared)], audio?.language);
  }

  /** For a video stream that is part of no service. */
  followVideo(codec: VideoCodec | undefined): void {
    if (codec === this.video?.codec) return;
    this.video?.scanner.end();
    this.video = undefined;
    if (!codec || !canScanVideo(codec)) return;
    const scanner = new UserDataScanner(codec, ({ userData, time }) =>
      this.cea.push(userData, time ?? this.listener.now()),
    );
    this.video = { codec, scanner };
  }

  pushVideo(chunk: Chunk): void {
    if (chunk === "end") this.video?.scanner.end();
    else this.video?.scanner.push(chunk.bytes, chunk.time, chunk.afterGap);
  }

  /** A chunk is the payload of one PES packet, as the demultiplexer gives it. The bytes are not kept. */
  push(pid: number, chunk: Chunk): void {
    if (chunk === "end") return;
    const now = this.listener.now();
    const { bytes, time = now, afterGap } = chunk;
    const believable = time >= now - LATEST_STAMP && time <= now + EARLIEST_STAMP;
    for (const source of this.sources)
      if (source.pid === pid) source.decoder.push(bytes, believable ? time : now, afterGap);
  }

  private describeVideo(descriptors: readonly Descriptor[]): TrackDescription[] {
    const services = findDescriptors(descriptors, CAPTION_SERVICE).flatMap((descriptor) => descriptor.services);
    return services.map(({ language, ...service }) => {
      if (!service.digitalCc) return { kind: "cc", number: 1 + 2 * service.line21Field, language };
      const number = service.captionServiceNumber;
      this.cea.describe(number, { wide: service.wideAspectRatio, korean: tidyLanguage(language) === "kor" });
      return { kind: "service", number, language };
    });
  }
}
