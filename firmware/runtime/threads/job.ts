import { parentPort, Worker } from "node:worker_threads";
import { causeOf } from "../../../hal/ports/system-error.ts";
import { packagePath } from "../package-path.ts";

/** Work that is asked for by message, so that it can run on this thread or another. Replies come in order. */
export interface Job<Request, Reply> {
  /** The buffers in `transfer` pass to the job. Rejects if the job has died or hung, after which it is of no more use. */
  call(request: Request, transfer?: ArrayBuffer[]): Promise<Reply>;
  /** What has been asked so far is of no more interest, so it may let go of what it holds. */
  rest?(): void;
  close(): void;
}

/** Answers a request, adding to `transfer` the buffers that pass to the caller. An async one gets one call at a time. */
export type JobHandler<Request, Reply> = (request: Request, transfer: ArrayBuffer[]) => Reply | Promise<Reply>;

export function inlineJob<Request, Reply>(handler: JobHandler<Request, Reply>): Job<Request, Reply> {
  return {
    call: (request) => new Promise((resolve) => resolve(handler(request, []))),
    close: () => undefined,
  };
}

/** Jobs keep their data in kernels and buffers, so a small nursery costs no time and saves memory. */
const NURSERY_MB = 2;
/**
 * A thread that owes a reply for this many seconds has hung. Before its first, it has its code to compile. They are
 * counted by a timer, which stands still when the whole process does.
 */
export const HUNG_AFTER = { first: 30, later: 10 };

/** A job on a thread of its own, which runs the bundle built from `NAME.worker.ts`. */
export class WorkerJob<Request, Reply> implements Job<Request, Reply> {
  private readonly worker: Worker;
  private readonly waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  private readonly watch = setInterval(() => this.look(), 1000).unref();
  private patience = HUNG_AFTER.first;
  private silentSeconds = 0;

  constructor(private readonly name: string) {
    this.worker = new Worker(packagePath(`dist/${name}.worker.js`), {
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
    });
    this.worker.on("message", (reply: Reply) => {
      this.patience = HUNG_AFTER.later;
      this.silentSeconds = 0;
      this.waiting.shift()?.resolve(reply);
    });
    this.worker.on("error", (error) => this.fail(`failed (${causeOf(error)})`));
    this.worker.on("exit", () => this.fail("stopped"));
  }

  call(request: Request, transfer: ArrayBuffer[] = []): Promise<Reply> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.worker.postMessage(request, transfer);
    });
  }

  close(): void {
    void this.worker.terminate();
  }

  private look(): void {
    if (this.waiting.length === 0 || ++this.silentSeconds <= this.patience) return;
    this.fail("hung");
    this.close();
  }

  private fail(how: string): void {
    clearInterval(this.watch);
    this.failure ??= new Error(`the ${this.name} thread has ${how}`);
    for (const call of this.waiting.splice(0)) call.reject(this.failure);
  }
}

/** The whole of a `NAME.worker.ts`. */
export function serveJob<Request, Reply>(handler: JobHandler<Request, Reply>): void {
  parentPort?.on("message", (request: Request) => {
    const transfer: ArrayBuffer[] = [];
    const reply = handler(request, transfer);
    const send = (result: Reply): void => parentPort?.postMessage(result, transfer);
    if (reply instanceof Promise) void reply.then(send);
    else send(reply);
  });
}
