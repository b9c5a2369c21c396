import type { Demultiplexer, PesHeader } from "../demux/demultiplexer.ts";
import { isSameStream, mainStreams } from "./main-streams.ts";
import type { Service, VideoStream } from "./service.ts";
import { secondsBetween } from "./timestamps.ts";

/** A PMT comes at most two seconds early. A PID that goes on for longer than this belongs to another service. */
const LONGEST_OVERLAP = 3;

/**
 * Keeps the filter for a service's picture. A PMT may name a new PID before the switch, so the old one is read until the
 * new one starts (ARIB STD-B32 part 1, appendix, 4.4.1).
 */
export class VideoHandover {
  current: VideoStream | undefined;
  private next: { readonly stream: VideoStream; since90k?: number } | undefined;

  /** `switched` is called between the last bytes of one stream and the first of the next. */
  constructor(
    private readonly demux: Pick<Demultiplexer, "openPes" | "closePes">,
    private readonly switched: (stream: VideoStream | undefined) => void,
  ) {}

  follow(service: Service | undefined): void {
    const { video } = mainStreams(service);
    if (this.next && isSameStream(video, this.next.stream)) return;
    if (this.next) this.demux.closePes(this.next.stream.pid);
    this.next = undefined;
    if (isSameStream(video, this.current)) return;
    const { current } = this;
    if (!video || !current || service?.streams.some(({ pid }) => pid === current.pid)) return this.switchTo(video);
    this.next = { stream: video };
    this.demux.openPes(video.pid);
  }

  /** Takes every PES header, before anything else does. */
  pesStart(pid: number, { dts90k }: PesHeader): void {
    const { next } = this;
    if (!next) return;
    const overdue =
      pid === this.current?.pid &&
      dts90k !== undefined &&
      Math.abs(secondsBetween((next.since90k ??= dts90k), dts90k)) > LONGEST_OVERLAP;
    if (pid === next.stream.pid || overdue) this.switchTo(next.stream);
  }

  private switchTo(stream: VideoStream | undefined): void {
    if (this.current) this.demux.closePes(this.current.pid);
    if (stream) this.demux.openPes(stream.pid);
    this.current = stream;
    this.next = undefined;
    this.switched(stream);
  }
}
