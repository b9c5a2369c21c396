import { DecodeQueue, type DecodeQueueOptions } from "../playback/decode-queue.ts";

export interface ExtractorOptions<Setup, Output, Counters> extends Pick<
  DecodeQueueOptions<Setup, Output, Counters>,
  "startJob" | "capacity" | "batch"
> {
  /** How far a decoder that works apart is kept ahead, so that it never waits for the file. */
  readonly aheadBytes: number;
  /** The output is valid during the call alone. Returns its buffer, if that can be used again. */
  take(output: Output): ArrayBufferLike | undefined;
}

/** Seconds of any broadcast, so several sequence headers have had their chance. */
const PATIENCE_BYTES = 8 * 1024 * 1024;

/** Decodes all of a stream, as fast as its outputs are taken. */
export class Extractor<Setup, Output extends { readonly damaged: boolean }, Counters> {
  readonly counters = { frames: 0, damagedFrames: 0 };
  private readonly queue: DecodeQueue<Setup, Output, Counters>;
  private refusedBytes = 0;
  private refusal: string | undefined;
  private failure: { readonly error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly options: ExtractorOptions<Setup, Output, Counters>) {
    this.queue = new DecodeQueue({
      ...options,
      changed: () => this.wake?.(),
      failed: (error) => {
        this.failure = { error };
        this.wake?.();
      },
    });
  }

  get unsupported(): string | undefined {
    return this.refusal ?? this.queue.status?.unsupported;
  }

  /** It has given nothing, and has been refusing the stream for long enough. */
  get hopeless(): boolean {
    return this.counters.frames === 0 && this.refusedBytes > PATIENCE_BYTES && this.unsupported !== undefined;
  }

  push(bytes: Uint8Array, afterGap: boolean, time?: number): void {
    if (this.unsupported !== undefined) this.refusedBytes += bytes.length;
    this.queue.push({ bytes, time, afterGap });
  }

  drain(): Promise<void> {
    return this.takeUntil(() => this.queue.idle || this.queue.codedBytes < this.options.aheadBytes);
  }

  async finish(): Promise<void> {
    this.queue.push("end");
    await this.takeUntil(() => this.queue.idle);
  }

  close(): void {
    this.queue.close();
  }

  protected switchTo(next: { readonly setup: Setup } | { readonly refusal: string }): void {
    this.refusal = "refusal" in next ? next.refusal : undefined;
    this.queue.switchTo("setup" in next ? next.setup : undefined);
  }

  private async takeUntil(done: () => boolean): Promise<void> {
    for (;;) {
      for (let [output] = this.queue.outputs; output; [output] = this.queue.outputs) {
        this.counters.frames++;
        if (output.damaged) this.counters.damagedFrames++;
        this.queue.recycle(this.options.take(output));
        this.queue.shift();
      }
      if (this.failure) throw this.failure.error;
      if (done()) return;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}
