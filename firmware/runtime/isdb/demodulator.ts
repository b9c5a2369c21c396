import { SAMPLE_BYTES, type SampleFormat } from "../../../hal/ports/samples.ts";
import type { ImpulseResponse } from "../../../hal/ports/signal.ts";
import { carrierSpacingHz, differentialMask, segmentCount } from "../../signalling/arib/transmission.ts";
import { SampleStore } from "../radio/sample-store.ts";
import { impulseResponseOf } from "../radio/statistics.ts";
import { searchFrom } from "../radio/search.ts";
import type { Waiting } from "../radio/sample-feeder.ts";
import { Acquisition, type Lock } from "./acquisition.ts";
import { FrontEnd } from "./front-end.ts";
import type { Reception, SymbolBatch } from "./symbol-batch.ts";
import { Tracking } from "./tracking.ts";

const RETRY_SECONDS = 0.12;
const SUBCHANNELS = 42;

/** What the demodulator knows of the signal: the present one, or the last while it is searching. */
export interface CarrierStatus {
  readonly reception: Reception;
  /** From where the signal was said to be. */
  readonly offsetHz: number;
  readonly clockPpm: number;
  readonly inverted: boolean;
  readonly alarm: boolean;
  /** Of a coherent one-segment signal: the middle one of the three that its pilots allow. */
  readonly subchannel: number | undefined;
  readonly impulseResponse: ImpulseResponse | undefined;
}

/** Finds an ISDB-T or ISDB-Tmm signal in baseband samples and turns it into equalised symbols. It reads no clock. */
export class Demodulator {
  /** How often the lock has been lost. */
  lockLosses = 0;
  /** How often a search has found nothing. */
  failedSearches = 0;
  private readonly store: SampleStore;
  private readonly front: FrontEnd;
  private readonly expectedHz: number;
  private tracking: Tracking | undefined;
  private search: Waiting<Lock | undefined> | undefined;
  private lastStatus: CarrierStatus | undefined;

  constructor(private readonly format: SampleFormat) {
    this.store = new SampleStore(SAMPLE_BYTES[format.encoding]);
    this.front = new FrontEnd(format, this.store);
    this.expectedHz = format.offsetHz ?? 0;
    this.search = this.searchFrom(0);
  }

  get locked(): boolean {
    return this.tracking?.lost === false;
  }

  /** How much of the source has been pushed. */
  get seconds(): number {
    return this.store.end / this.format.rateHz;
  }

  /** Undefined until a signal has been found. */
  get status(): CarrierStatus | undefined {
    return this.tracking && this.locked ? this.describe(this.tracking) : this.lastStatus;
  }

  /** Queues a copy of samples, cut anywhere. */
  push(bytes: Uint8Array): void {
    this.store.add(bytes);
  }

  end(): void {
    this.store.ended = true;
  }

  /** The next symbols, or undefined when more samples are needed. Their cells are valid until the next call. */
  next(): SymbolBatch | undefined {
    for (;;) {
      if (this.search) {
        const { done, value: lock } = this.search.next();
        if (!done || !lock) return undefined;
        this.search = undefined;
        this.tracking = new Tracking(this.front, lock, this.tracking?.resumption);
      }
      const { tracking } = this;
      const batch = tracking?.next();
      if (tracking?.lost) {
        this.lockLosses++;
        this.lastStatus = this.describe(tracking);
        // A search that started at the old lock's place would only find it again.
        this.search = this.searchFrom(
          Math.max(tracking.resumption.position, tracking.lock.position + RETRY_SECONDS * this.format.rateHz),
        );
      }
      if (batch || !this.search) return batch;
    }
  }

  private searchFrom(start: number): Waiting<Lock | undefined> {
    return searchFrom(this.front, start, RETRY_SECONDS, (from) => this.acquire(from));
  }

  private *acquire(from: number): Waiting<Lock | undefined> {
    const lock = yield* new Acquisition(this.front, from, this.expectedHz).run(this.tracking?.lock.view);
    if (!lock) this.failedSearches++;
    return lock;
  }

  private describe({ reception, lock, tmcc, centreHz, clockPpm }: Tracking): CarrierStatus {
    const hasSubchannel = segmentCount(reception.hierarchy) === 1 && differentialMask(reception.hierarchy) === 0;
    return {
      reception,
      offsetHz: centreHz - this.expectedHz,
      clockPpm,
      inverted: lock.inverted,
      alarm: tmcc.alarm,
      subchannel: hasSubchannel ? (3 * (lock.pilotPlace + 1)) % SUBCHANNELS : undefined,
      impulseResponse: this.impulseResponse(reception),
    };
  }

  private impulseResponse(reception: Reception): ImpulseResponse | undefined {
    const { kernel } = this.front;
    const powers = new Float32Array(kernel.memory.buffer, kernel.RESPONSE.value, kernel.writeResponse());
    return impulseResponseOf(powers, 1e6 / carrierSpacingHz(reception) / 3 / powers.length);
  }
}
