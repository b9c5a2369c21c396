import type { PesHeader } from "../demux/demultiplexer.ts";
import { mainStreams } from "../reception/main-streams.ts";
import type { Service } from "../reception/service.ts";
import { RunningTime } from "./running-time.ts";
import { ServiceCaptions } from "./service-captions.ts";
import { Transcripts, type ExtractedCaptions } from "./transcripts.ts";

/** Makes WebVTT of a service in a transport stream. */
export class CaptionExtractor {
  private readonly time = new RunningTime();
  private readonly transcripts: Transcripts;
  private readonly captions = new ServiceCaptions({
    now: () => this.time.now,
    page: (id, timed) => this.transcripts.add(id, timed),
  });
  private videoPid: number | undefined;
  private mediaPids: readonly number[] = [];
  /** The time of each stream's latest header, until its first bytes have taken it. */
  private readonly times = new Map<number, number | undefined>();

  constructor(track?: string) {
    this.transcripts = new Transcripts(track);
  }

  /** The PIDs whose payload it needs, the video's among them. */
  get pids(): number[] {
    return this.videoPid === undefined ? this.captions.pids : [this.videoPid, ...this.captions.pids];
  }

  follow(service: Service | undefined): void {
    const { video, audio } = mainStreams(service);
    this.captions.follow(service);
    this.videoPid = video?.pid;
    this.mediaPids = [video, audio].flatMap((stream) => (stream ? [stream.pid] : []));
  }

  /** It needs the sound's headers too, and ignores those of other services. */
  pesStart(pid: number, { pts90k, dts90k }: PesHeader): void {
    this.times.delete(pid);
    if (pts90k === undefined) return;
    if (this.mediaPids.includes(pid)) this.times.set(pid, this.time.ofMedia(pid, pts90k, dts90k ?? pts90k));
    else if (this.captions.pids.includes(pid)) this.times.set(pid, this.time.ofCaption(pid, pts90k));
  }

  /** The bytes are not kept, and other PIDs are ignored. */
  pesData(pid: number, bytes: Uint8Array, afterGap: boolean): void {
    const chunk = { bytes, time: this.times.get(pid), afterGap };
    this.times.delete(pid);
    if (pid === this.videoPid) this.captions.pushVideo(chunk);
    else this.captions.push(pid, chunk);
  }

  finish(): ExtractedCaptions {
    this.captions.pushVideo("end");
    return this.transcripts.finish(this.captions.tracks, this.time.origin, this.time.end);
  }
}
