import { SAMPLE_BYTES, type SampleFormat } from "../../../hal/ports/samples.ts";
import { SEGMENT_SYMBOLS, SYMBOL_RATE_HZ } from "../../signalling/atsc/transmission.ts";
import { PACKET_BYTES } from "../mux/packets.ts";
import { STATE_EVERY_SECONDS, type Received, type ReceiverState } from "../radio/receiver.ts";
import type { Waiting } from "../radio/sample-feeder.ts";
import { SampleStore } from "../radio/sample-store.ts";
import { searchFrom } from "../radio/search.ts";
import { emptyTally, impulseResponseOf } from "../radio/statistics.ts";
import { acquire } from "./acquisition.ts";
import { FrontEnd, type Timing } from "./front-end.ts";
import type { VsbStatus } from "./signal-report.ts";

const CODED_BITS = 207 * 8;
/** The code corrects ten bytes. */
const FEWEST_UNCORRECTABLE_BITS = 11;
/** The three bits of each data symbol of a segment. */
const SAMPLED_BITS = 3 * 828;
const DATA_POWER = 21;
/** A block is 2.5 ms. The lock is lost after this many in a row without their syncs. */
const MOST_ABSENT_BLOCKS = 8;
/** After this many with syncs but no good packet, a fresh estimate may do better: soon, unless the last one gave nothing. */
const MOST_BARREN_BLOCKS = { afterPackets: 16, atFirst: 100 };
const BLOCKS_PER_DESCRIPTION = 20;
/** A search that follows the pilot is cheap. One of every frequency takes a tenth of a second, and is made less often. */
const RETRY_SECONDS = { quick: 0.035, thorough: 0.2 };
/** A flag that is fixed has the sign of E-VSB in every other field, and noise may add one or two. */
const FIELDS_FOR_ENHANCEMENT = 4;

/** The whole of ATSC reception: samples in, packets out. It reads no clock. */
export class AtscReceiver {
  private readonly store: SampleStore;
  private readonly front: FrontEnd;
  private readonly work: Waiting<void>;
  private readonly tally = emptyTally();
  private parts: Uint8Array[] = [];
  private lock: Timing | undefined;
  private lastStatus: VsbStatus | undefined;
  private lockLosses = 0;
  private nextState = 0;

  /** `earlier` are samples that come before those given to `receive`. */
  constructor(
    private readonly format: SampleFormat,
    earlier: readonly Uint8Array[] = [],
  ) {
    this.store = new SampleStore(SAMPLE_BYTES[format.encoding]);
    this.front = new FrontEnd(format, this.store);
    this.work = this.run();
    for (const bytes of earlier) this.store.add(bytes);
  }

  get hasFound(): boolean {
    return this.lastStatus !== undefined;
  }

  /** Takes samples, which it copies, or undefined at their end. */
  receive(bytes: Uint8Array | undefined): Received<VsbStatus> {
    const { store } = this;
    const hadFound = this.hasFound;
    if (bytes) store.add(bytes);
    else store.ended = true;
    this.work.next();
    const packets = Buffer.concat(this.parts);
    this.parts = [];
    const seconds = store.end / this.format.rateHz;
    if (bytes && seconds < this.nextState && hadFound === this.hasFound) return { packets, state: undefined };
    this.nextState = seconds + STATE_EVERY_SECONDS;
    return { packets, state: this.state(seconds) };
  }

  private *run(): Waiting<void> {
    for (let from: number | undefined = 0; from !== undefined;) {
      const start = from;
      let nextThorough = from;
      const search = (at: number): Waiting<Timing | undefined> => {
        // Until the first search has failed, a signal that was only too weak to decode still counts as locked.
        if (at > Math.ceil(start)) this.loseLock();
        const thorough = at >= nextThorough;
        if (thorough) nextThorough = at + RETRY_SECONDS.thorough * this.format.rateHz;
        return acquire(this.front, at, thorough);
      };
      const lock: Timing | undefined = yield* searchFrom(this.front, from, RETRY_SECONDS.quick, search);
      if (!lock) return;
      this.lock = lock;
      this.describe(lock);
      from = yield* this.track(lock);
    }
  }

  /** Returns where to search again, or undefined at the end of the source. */
  private *track(lock: Timing): Waiting<number | undefined> {
    const { front, store } = this;
    const { kernel } = front;
    const blockSamples = kernel.BODY.value * SEGMENT_SYMBOLS * lock.step;
    let [blocks, absent, patience] = [0, 0, MOST_BARREN_BLOCKS.atFirst];
    let resume = lock.position;
    while (absent < MOST_ABSENT_BLOCKS && patience > 0) {
      if (!(yield* front.finish(() => kernel.receiveBlock()))) {
        kernel.endSamples();
        kernel.receiveBlock();
      }
      if (kernel.liveSegments() === 0) return undefined;
      patience = this.collect() > 0 ? MOST_BARREN_BLOCKS.afterPackets : patience - 1;
      absent = kernel.isPresent() ? 0 : absent + 1;
      if (absent === 0) resume = kernel.nextPosition();
      if (absent === 0 && ++blocks % BLOCKS_PER_DESCRIPTION === 0) this.describe(lock);
      store.release(resume - blockSamples);
    }
    if (absent > 0) this.loseLock();
    return Math.max(resume, lock.position + blockSamples);
  }

  private loseLock(): void {
    if (this.lock) this.lockLosses++;
    this.lock = undefined;
  }

  /** Takes a block's packets and counts. Returns how many of the packets are good. */
  private collect(): number {
    const { tally } = this;
    const { kernel } = this.front;
    const { buffer } = kernel.memory;
    const [packets = 0, uncorrectable = 0, corrected = 0, slicerErrors = 0] = new Int32Array(
      buffer,
      kernel.TALLY.value,
      4,
    );
    this.parts.push(new Uint8Array(buffer, kernel.PACKETS.value, packets * PACKET_BYTES).slice());
    tally.packets += packets;
    tally.uncorrectable += uncorrectable;
    tally.decodedBits += packets * CODED_BITS;
    tally.decodedBitErrors += corrected + uncorrectable * FEWEST_UNCORRECTABLE_BITS;
    if (kernel.isPresent()) {
      tally.signalPower += DATA_POWER;
      tally.errorPower += kernel.blockError();
      tally.codedBits += kernel.currentMode() === 8 ? SAMPLED_BITS : 0;
      tally.codedBitErrors += kernel.currentMode() === 8 ? slicerErrors : 0;
    }
    return packets - uncorrectable;
  }

  private describe({ inverted }: Timing): void {
    const { kernel } = this.front;
    kernel.writeLevels();
    const levels = new Float32Array(kernel.memory.buffer, kernel.LEVELS.value, kernel.LEVEL_COUNT.value);
    const symbolRateHz = this.format.rateHz / kernel.currentStep();
    this.lastStatus = {
      levels: kernel.currentMode(),
      enhanced: kernel.enhancedFields() >= FIELDS_FOR_ENHANCEMENT,
      offsetHz: (inverted ? -1 : 1) * kernel.currentFrequency() * symbolRateHz,
      clockPpm: (SYMBOL_RATE_HZ / symbolRateHz - 1) * 1e6,
      inverted,
      impulseResponse: impulseResponseOf(levels, (kernel.TAPS_PER_LEVEL.value * 1e6) / SYMBOL_RATE_HZ),
    };
  }

  private state(seconds: number): ReceiverState<VsbStatus> {
    const { kernel } = this.front;
    const constellation = new Float32Array(
      kernel.memory.buffer,
      kernel.POINTS.value,
      2 * kernel.POINT_COUNT.value,
    ).slice();
    const { lock, lockLosses, lastStatus: carrier } = this;
    return { seconds, locked: lock !== undefined, lockLosses, carrier, layers: [{ ...this.tally, constellation }] };
  }
}
