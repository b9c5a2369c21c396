import { decodeTmcc, NO_COUNTDOWN, type Tmcc } from "../../signalling/arib/tmcc.ts";
import {
  carrierSpacingHz,
  carriersPerSegment,
  differentialMask,
  segmentCount,
  SYMBOLS_PER_FRAME,
  type Hierarchy,
} from "../../signalling/arib/transmission.ts";
import { SETTLING_SYMBOLS, type Lock } from "./acquisition.ts";
import { syncStrength, WEAK_SYNC } from "./frame-search.ts";
import { fftRateHz, OUTCOME, type FrontEnd } from "./front-end.ts";
import type { Reception, SymbolBatch } from "./symbol-batch.ts";
import { shiftOf, symbolSamples } from "./symbol-search.ts";

/** So many doubtful symbols in a row mean that the signal has gone or jumped. */
const LOST_AFTER_SYMBOLS = 40;
const LOST_AFTER_FRAMES = 3;
/** A new lock may seem this many symbols early, through rounding, without a whole frame having been lost. */
const EARLY_SYMBOLS = 4;

/** The first symbol that has not been handed on. */
export interface Resumption {
  readonly reception: Reception;
  readonly position: number;
  readonly symbol: number;
}

const modulo = (value: number, modulus: number): number => ((value % modulus) + modulus) % modulus;
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Follows one lock, frame by frame, until it is lost. */
export class Tracking {
  lost = false;
  reception: Reception;
  tmcc: Tmcc;
  /** Where a later lock should carry on. */
  resumption: Resumption;
  /** The number of the next symbol in its frame. */
  private symbol: number;
  /** Undefined until there is something for the next symbols to follow on from. */
  private missedSymbols: number | undefined;
  private doubtfulRun = 0;
  private failedFrames = 0;
  /** NaN for the symbols of this frame that came before the lock. */
  private readonly tmccBits = new Float32Array(SYMBOLS_PER_FRAME).fill(NaN);
  /** A new hierarchy, and how many frames must end before it is in force. */
  private coming: { readonly hierarchy: Hierarchy; frames: number } | undefined;

  /** Starts as far back as the samples are held, but not before `last`, to which it joins on. */
  constructor(
    private readonly front: FrontEnd,
    readonly lock: Lock,
    last: Resumption | undefined,
  ) {
    const { kernel, store } = front;
    this.tmcc = lock.tmcc;
    this.reception = { ...lock.ofdm, hierarchy: lock.tmcc.current, segments: lock.view.segments };

    const period = symbolSamples({ ...lock, step: kernel.currentStep() });
    const windowStart = lock.position + kernel.currentWindow() * lock.step;
    let back = Math.floor((windowStart - store.start) / period);
    if (last) back = Math.min(back, Math.round((lock.position - last.position) / period));
    if (last && same(last.reception, this.reception)) {
      // Lost samples took no time, so the frame is what shows how many symbols they held.
      const elapsed = Math.round((lock.position - last.position) / period) - back;
      const unseen =
        modulo(lock.symbol - back - last.symbol - elapsed + EARLY_SYMBOLS, SYMBOLS_PER_FRAME) - EARLY_SYMBOLS;
      this.missedSymbols = Math.max(0, elapsed + unseen);
      back += Math.min(0, elapsed + unseen);
    }
    const position = lock.position - back * period;
    this.symbol = modulo(lock.symbol - back, SYMBOLS_PER_FRAME);
    this.resumption = last && this.missedSymbols ? last : { reception: this.reception, position, symbol: this.symbol };
    this.expect(lock.tmcc, Math.floor((this.symbol + back + lock.tmccAfter) / SYMBOLS_PER_FRAME) + 1);
    front.rewind(position - period, shiftOf(lock));
    kernel.seek(position, this.symbol);
  }

  /** In the recording, from its middle. */
  get centreHz(): number {
    const { inverted, ofdm } = this.lock;
    return shiftOf(this.lock) + (inverted ? -1 : 1) * this.front.kernel.currentFrequency() * carrierSpacingHz(ofdm);
  }

  /** How much faster the source's clock runs than it says. */
  get clockPpm(): number {
    return ((this.front.kernel.currentStep() * fftRateHz(this.lock.view)) / this.front.format.rateHz - 1) * 1e6;
  }

  /** The next symbols, valid until the next call. Undefined when more samples are needed, or the lock is lost. */
  next(): SymbolBatch | undefined {
    const { front, reception } = this;
    const { kernel } = front;
    const carriers = reception.segments * carriersPerSegment(reception.mode);
    const most = kernel.BATCH_SYMBOLS.value;
    let head: Pick<SymbolBatch, "firstSymbol" | "missedSymbols"> | undefined;
    let count = 0;

    while (!this.lost && count < most) {
      const outcome = kernel.receive(kernel.CELLS.value + count * carriers * Uint32Array.BYTES_PER_ELEMENT);
      if (outcome === OUTCOME.starved) {
        if (front.feed() || (front.store.ended && kernel.coast())) continue;
        break;
      }
      const received = outcome === OUTCOME.received;
      if (received) {
        head ??= { firstSymbol: this.symbol, missedSymbols: this.missedSymbols ?? 0 };
        count++;
      }
      this.finishSymbol(received);
      if (this.reception !== reception && count === 0) return this.next();
      if (count > 0 && (!received || this.symbol === 0)) break;
    }
    front.store.release(
      Math.max(this.resumption.position, kernel.nextPosition() - SYMBOLS_PER_FRAME * symbolSamples(this.lock)) -
        symbolSamples(this.lock),
    );
    return (
      head && {
        reception,
        ...head,
        count,
        cells: new Uint32Array(kernel.memory.buffer, kernel.CELLS.value, count * carriers),
      }
    );
  }

  private finishSymbol(received: boolean): void {
    const { kernel } = this.front;
    const position = kernel.nextPosition();
    this.tmccBits[this.symbol] = kernel.tmccBit();
    this.symbol = (this.symbol + 1) % SYMBOLS_PER_FRAME;
    if (received) this.missedSymbols = 0;
    else if (this.missedSymbols !== undefined) this.missedSymbols++;
    // Until the symbols on which the lock was proved, the signal may well be missing.
    const sinceProof = (position - this.lock.position) / symbolSamples(this.lock) - SETTLING_SYMBOLS;
    this.doubtfulRun = received || sinceProof < 0 ? 0 : this.doubtfulRun + 1;
    if (this.doubtfulRun >= LOST_AFTER_SYMBOLS) this.lost = true;
    if (this.symbol === 0) this.finishFrame(sinceProof > SYMBOLS_PER_FRAME);
    if (received) this.resumption = { reception: this.reception, position, symbol: this.symbol };
  }

  private finishFrame(accountable: boolean): void {
    const { tmccBits } = this;
    const tmcc = tmccBits.some(Number.isNaN) ? undefined : decodeTmcc(this.reception.mode, tmccBits);
    if (tmcc) {
      this.tmcc = tmcc;
      this.failedFrames = 0;
      this.coming = undefined;
      this.adopt(tmcc.current);
      this.expect(tmcc, 1);
    } else if (accountable && (++this.failedFrames >= LOST_AFTER_FRAMES || syncStrength(tmccBits, 0) < WEAK_SYNC)) {
      this.lost = true;
    }
    if (this.coming && --this.coming.frames <= 0) {
      this.adopt(this.coming.hierarchy);
      this.coming = undefined;
    }
  }

  /** Notes a countdown, in the TMCC of the frame that ends `frames` frame ends from now. */
  private expect({ countdown, next }: Tmcc, frames: number): void {
    if (next && countdown !== NO_COUNTDOWN) this.coming = { hierarchy: next, frames: frames + countdown };
  }

  private adopt(hierarchy: Hierarchy): void {
    const { mode, segments, hierarchy: old } = this.reception;
    if (same(hierarchy, old)) return;
    const mask = differentialMask(hierarchy);
    const received = (1 << segments) - 1;
    // A one-segment signal shows its sub-channel only once it has pilots, so it must be found afresh.
    if (segmentCount(hierarchy) !== segmentCount(old) || (segmentCount(old) === 1 && mask < differentialMask(old)))
      this.lost = true;
    else if ((mask ^ differentialMask(old)) & received)
      this.front.kernel.setLayout(mode, segments, mask, this.lock.pilotPlace);
    this.reception = { ...this.reception, hierarchy };
    this.missedSymbols = 0;
  }
}
