import type { VideoCodec } from "../../signalling/mpeg/stream-format.ts";
import { DecodeQueue } from "../playback/decode-queue.ts";
import { startLendingVideoJob, startVideoJob } from "../playback/video-job.ts";
import { canDecodeVideo, unsupportedVideo, type DecodableVideo } from "../video/codecs.ts";
import type { VideoCounters } from "../video/decoder.ts";
import type { Picture } from "../video/picture.ts";
import type { StreamConsumer } from "./read-streams.ts";

const THREADED_PICTURES = 4;
/** With a thread of its own, the decoder is kept this far ahead so that it never waits for the file. */
const THREADED_BYTES = 512 * 1024;

/** Decodes every picture of a stream, as fast as they are taken. */
export class VideoExtractor implements StreamConsumer<VideoCodec> {
  private readonly queue: DecodeQueue<DecodableVideo, Picture, VideoCounters>;
  private refusal: string | undefined;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  /** A picture is valid during `take` alone. */
  constructor(
    private readonly threaded: boolean,
    private readonly take: (picture: Picture) => void,
  ) {
    this.queue = new DecodeQueue({
      startJob: threaded ? () => startVideoJob(true) : startLendingVideoJob,
      capacity: threaded ? THREADED_PICTURES : 1,
      batch: 1,
      changed: () => this.wake?.(),
      failed: (error) => {
        this.failure = { error };
        this.wake?.();
      },
    });
  }

  get counters(): VideoCounters | undefined {
    return this.queue.status?.counters;
  }

  get unsupported(): string | undefined {
    return this.refusal ?? this.queue.status?.unsupported;
  }

  start(codec: VideoCodec): void {
    this.refusal = canDecodeVideo(codec) ? undefined : unsupportedVideo(codec);
    this.queue.switchTo(canDecodeVideo(codec) ? codec : undefined);
  }

  push(bytes: Uint8Array, afterGap: boolean): void {
    this.queue.push({ bytes, time: undefined, afterGap });
  }

  drain(): Promise<void> {
    return this.takeUntil(() => this.queue.idle || (this.threaded && this.queue.codedBytes < THREADED_BYTES));
  }

  async finish(): Promise<void> {
    this.queue.push("end");
    await this.takeUntil(() => this.queue.idle);
  }

  close(): void {
    this.queue.close();
  }

  private async takeUntil(done: () => boolean): Promise<void> {
    for (;;) {
      for (let [picture] = this.queue.outputs; picture; [picture] = this.queue.outputs) {
        this.take(picture);
        if (this.threaded) this.queue.recycle(picture.planes[0].data.buffer);
        this.queue.shift();
      }
      if (this.failure) throw this.failure.error;
      if (done()) return;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}
