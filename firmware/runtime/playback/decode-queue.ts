import type { Job } from "../threads/job.ts";
import type { Chunk, DecodeReply, DecodeRequest, Switch } from "./decode-handler.ts";

export type DecodeJob<Setup, Output, Counters> = Job<DecodeRequest<Setup>, DecodeReply<Output, Counters>>;

export interface DecodeQueueOptions<Setup, Output, Counters> {
  startJob(): DecodeJob<Setup, Output, Counters>;
  /** How many outputs may wait or be in the making. The decoder rests while there are that many. */
  readonly capacity: number;
  /** How many to ask for at a time. */
  readonly batch: number;
  /** See `Clock.hold`. */
  hold?<T>(work: Promise<T>): Promise<T>;
  lateBefore?(): number;
  /** With a clock, a job that keeps dying is started less often. */
  now?(): number;
  /** A reply has come. */
  changed(): void;
  /** The job has died, with all that it held. Another is started for the next bytes. */
  failed(error: unknown): void;
}

/** One request is worked on while the next is on its way. */
const REQUESTS_IN_FLIGHT = 2;
/** Ten seconds of high definition. Past this, bytes are dropped as if the signal had been lost. */
const MAX_CODED_BYTES = 24 * 1024 * 1024;
/** In seconds. Bytes that come sooner are dropped, which leaves the CPU to the other decoder. */
const RESTART_INTERVAL = 2;

/** The bounded queues before and after a decoder that runs as a job. */
export class DecodeQueue<Setup, Output, Counters> {
  /** The latest word from the decoder. */
  status: Omit<DecodeReply<Output, Counters>, "outputs"> | undefined;
  /** Oldest first. Take them with `shift`. */
  readonly outputs: Output[] = [];

  private job: DecodeJob<Setup, Output, Counters> | undefined;
  /** What the bytes that are pushed now are. */
  private setup: Setup | undefined;
  /** What `start` was given, until the job has been told. */
  private unsentSetup: Setup | undefined;
  /** Whether there has been a setup since `start`. */
  private started = false;
  /** Replies to requests of an earlier generation are thrown away. */
  private generation = 0;
  private chunks: (Chunk | Switch<Setup>)[] = [];
  private unsentBytes = 0;
  private overflowed = false;
  private spare: ArrayBuffer[] = [];
  /** Those that have not been answered. */
  private requests: { readonly limit: number; readonly bytes: number }[] = [];
  private starved = true;
  private lastRestart = -Infinity;

  constructor(private readonly options: DecodeQueueOptions<Setup, Output, Counters>) {}

  /** All that was pushed has been decoded and taken. */
  get idle(): boolean {
    return this.starved && this.chunks.length + this.requests.length + this.outputs.length === 0;
  }

  /** How much has been pushed and not yet decoded. */
  get codedBytes(): number {
    return this.requests.reduce((sum, { bytes }) => sum + bytes, this.unsentBytes + (this.status?.queuedBytes ?? 0));
  }

  /** Drops everything. Bytes from now on are of this kind, or with undefined are ignored. */
  start(setup: Setup | undefined): void {
    this.generation++;
    this.job?.rest?.();
    this.setup = setup;
    this.unsentSetup = setup;
    this.started = setup !== undefined;
    this.status = undefined;
    this.chunks = [];
    this.unsentBytes = 0;
    this.outputs.length = 0;
    this.requests = [];
    this.starved = true;
  }

  /**
   * Ends the stream, and lets all that is queued come out. Bytes from now on are of this kind, or with undefined are
   * ignored. The counters go on.
   */
  switchTo(setup: Setup | undefined): void {
    if (!this.started) return this.start(setup);
    this.chunks.push(setup === undefined ? "end" : { setup });
    this.setup = setup;
    this.requestSoon();
  }

  /** The bytes become the queue's. */
  push(chunk: Chunk): void {
    if (this.setup === undefined) return;
    if (chunk === "end") {
      this.chunks.push(chunk);
    } else if (this.codedBytes > MAX_CODED_BYTES || (!this.job && this.now < this.lastRestart)) {
      this.overflowed = true;
    } else {
      this.chunks.push(this.overflowed ? { ...chunk, afterGap: true } : chunk);
      this.unsentBytes += chunk.bytes.length;
      this.overflowed = false;
    }
    this.requestSoon();
  }

  shift(): Output | undefined {
    this.requestSoon();
    return this.outputs.shift();
  }

  /** Gives back the buffer of an output, to be used again. */
  recycle(buffer: ArrayBufferLike | undefined): void {
    if (buffer instanceof ArrayBuffer && this.spare.length < this.options.capacity) this.spare.push(buffer);
  }

  close(): void {
    this.start(undefined);
    this.job?.close();
    this.job = undefined;
  }

  private get now(): number {
    return this.options.now?.() ?? Infinity;
  }

  /** Waits for the caller to finish, so that a burst of chunks travels as one request. */
  private requestSoon(): void {
    queueMicrotask(() => this.request());
  }

  private request(): void {
    const { options, requests, generation } = this;
    const room = options.capacity - this.outputs.length - requests.reduce((sum, { limit }) => sum + limit, 0);
    if (room <= 0 || requests.length >= REQUESTS_IN_FLIGHT || (this.starved && this.chunks.length === 0)) return;

    const request = {
      setup: this.unsentSetup,
      chunks: this.chunks.splice(0),
      limit: Math.min(room, options.batch),
      lateBefore: options.lateBefore?.(),
      spare: this.spare.splice(0),
    };
    this.unsentSetup = undefined;
    requests.push({ limit: request.limit, bytes: this.unsentBytes });
    this.unsentBytes = 0;

    const job = (this.job ??= options.startJob());
    const call = job.call(request, request.spare);
    (options.hold?.(call) ?? call).then(
      (reply) => {
        if (generation === this.generation) this.receive(reply);
      },
      (error: unknown) => {
        if (job !== this.job) return;
        const { setup } = this;
        this.close();
        this.start(setup);
        if (options.now) this.lastRestart = Math.max(this.now, this.lastRestart + RESTART_INTERVAL);
        options.failed(error);
      },
    );
    this.request();
  }

  private receive({ outputs, ...status }: DecodeReply<Output, Counters>): void {
    this.starved = outputs.length < (this.requests.shift()?.limit ?? 0);
    this.status = status;
    this.outputs.push(...outputs);
    this.requestSoon();
    this.options.changed();
  }
}
