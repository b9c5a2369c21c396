import type { SampleFormat } from "../../../hal/ports/samples.ts";
import { segmentCount, type LayerName } from "../../signalling/arib/transmission.ts";
import { STATE_EVERY_SECONDS, type Received, type ReceiverState } from "../radio/receiver.ts";
import type { LayerState } from "../radio/statistics.ts";
import { inlineJob, WorkerJob, type Job } from "../threads/job.ts";
import { Demodulator, type CarrierStatus } from "./demodulator.ts";
import { layerHandler, type LayerReply, type LayerRequest } from "./layer-job.ts";
import type { SymbolBatch } from "./symbol-batch.ts";

/** With a thread of its own, the layer decoder may be this many batches behind. */
const BATCHES_IN_FLIGHT = 12;

/** The whole of ISDB-T reception: samples in, packets out. */
export class IsdbReceiver {
  private readonly demodulator: Demodulator;
  private readonly job: Job<LayerRequest, LayerReply>;
  private readonly pending: Promise<LayerReply>[] = [];
  private readonly spare: ArrayBuffer[] = [];
  private layers: readonly LayerState[] = [];
  private nextState = 0;
  private largestBatch = 0;

  /** With `threaded`, error correction runs on a second thread. */
  constructor(
    format: SampleFormat,
    private readonly wanted: LayerName | undefined,
    private readonly threaded: boolean,
  ) {
    this.job = threaded ? new WorkerJob("layers") : inlineJob(layerHandler());
    this.demodulator = new Demodulator(format);
  }

  /** Whether a search has come to nothing. */
  get hasFailed(): boolean {
    return this.demodulator.failedSearches > 0;
  }

  get hasFound(): boolean {
    return this.demodulator.locked || this.demodulator.lockLosses > 0;
  }

  /** Takes samples, which it copies, or undefined at their end. One call at a time. */
  async receive(bytes: Uint8Array | undefined): Promise<Received<CarrierStatus>> {
    const { demodulator, pending } = this;
    if (bytes) demodulator.push(bytes);
    else demodulator.end();
    const stateDue = !bytes || demodulator.seconds >= this.nextState;
    if (stateDue) this.nextState = demodulator.seconds + STATE_EVERY_SECONDS;

    const parts: Uint8Array[] = [];
    const collect = async (left: number): Promise<void> => {
      for (const call of pending.splice(0, pending.length - left)) {
        const { packets, layers, spare } = await call;
        parts.push(packets);
        this.layers = layers ?? this.layers;
        if (spare) this.spare.push(spare);
      }
    };
    for (let batch = demodulator.next(), describe = stateDue; batch; batch = demodulator.next(), describe = false) {
      const { segments, hierarchy } = batch.reception;
      if (segments === segmentCount(hierarchy) || hierarchy.partial) this.send(batch, describe);
      await collect(this.threaded ? BATCHES_IN_FLIGHT : 0);
    }
    if (!bytes) {
      this.send(undefined, true);
      await collect(0);
    }
    return { packets: Buffer.concat(parts), state: stateDue ? this.state() : undefined };
  }

  close(): void {
    this.job.close();
  }

  private state(): ReceiverState<CarrierStatus> {
    const { seconds, locked, lockLosses, status } = this.demodulator;
    return { seconds, locked, lockLosses, carrier: status, layers: this.layers };
  }

  private send(batch: SymbolBatch | undefined, describe: boolean): void {
    const lent = batch && this.threaded ? this.lend(batch) : undefined;
    const request = { wanted: this.wanted, batch: lent?.batch ?? batch, describe, lent: lent !== undefined };
    const call = this.job.call(request, lent && [lent.buffer]);
    // A failure is met when the call's turn comes, or not at all if the receiver is closed first.
    call.catch(() => undefined);
    this.pending.push(call);
  }

  /** Copies a batch out of the kernel, into a buffer that can pass to the other thread. */
  private lend(batch: SymbolBatch): { batch: SymbolBatch; buffer: ArrayBuffer } {
    const { length, byteLength } = batch.cells;
    const spare = this.spare.pop();
    this.largestBatch = Math.max(this.largestBatch, byteLength);
    const buffer = spare && spare.byteLength >= byteLength ? spare : new ArrayBuffer(this.largestBatch);
    const cells = new Uint32Array(buffer, 0, length);
    cells.set(batch.cells);
    return { batch: { ...batch, cells }, buffer };
  }
}
