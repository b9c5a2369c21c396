import { SAMPLE_ENCODINGS, type SampleFormat } from "../../../hal/ports/samples.ts";
import {
  carrierSpacingHz,
  carriersPerSegment,
  segmentWidthHz,
  type Bandwidth,
  type Mode,
} from "../../signalling/arib/transmission.ts";
import { loadKernel } from "../kernel.ts";
import type { SampleStore } from "../radio/sample-store.ts";

interface Constant {
  readonly value: number;
}

/** See `firmware/kernels/isdbt/receive`. */
export interface ReceiveKernel {
  readonly BLOCK_SAMPLES: Constant;
  readonly RAW_SAMPLES: Constant;
  readonly BATCH_SYMBOLS: Constant;
  readonly CELLS: Constant;
  readonly RESPONSE: Constant;
  setFilter(passband: number, stopband: number): void;
  restartSamples(encoding: number, floor: number, position: number, centre: number): void;
  feed(count: number): void;
  startGathering(from: number, step: number, count: number): void;
  gather(): number;
  scoreGuard(size: number, guard: number): number;
  foundWindow(): number;
  foundFraction(): number;
  setTiming(size: number, guard: number, position: number, step: number, frequency: number, inverted: boolean): void;
  startCarrierSearch(mode: number, segments: number, symbols: number): void;
  watchCarriers(): number;
  scoreShift(shift: number, inverted: boolean): number;
  refineShift(shift: number, inverted: boolean): number;
  looksDifferential(shift: number, inverted: boolean): number;
  guardHolds(): number;
  foundClockError(): number;
  setLayout(mode: number, segments: number, differentialMask: number, pilotPlace: number): void;
  startTracking(): void;
  seek(position: number, symbol: number): void;
  listen(): Outcome;
  overhear(steering: boolean, last: boolean): Outcome;
  combinedTmcc(): number;
  combinedAuxiliary(): number;
  receive(cells: number): Outcome;
  coast(): number;
  tmccBit(): number;
  currentMisfit(): number;
  nextPosition(): number;
  currentStep(): number;
  currentFrequency(): number;
  currentWindow(): number;
  writeResponse(): number;
}

export const OUTCOME = { starved: 0, received: 1, doubtful: 2 } as const;
type Outcome = (typeof OUTCOME)[keyof typeof OUTCOME];

/** The part of the spectrum that is looked at: all 13 segments, or one. */
export interface View {
  readonly bandwidth: Bandwidth;
  readonly segments: number;
}

export function fftSize({ segments }: View, mode: Mode): number {
  return (segments === 1 ? 256 : 2048) << (mode - 1);
}

export function fftRateHz(view: View): number {
  return fftSize(view, 1) * carrierSpacingHz({ mode: 1, bandwidth: view.bandwidth });
}

export function occupiedHz({ segments, bandwidth }: View): number {
  return segments * segmentWidthHz(bandwidth);
}

/** The filter's transition band is never narrower than this share of the slower of the two rates. */
const LEAST_TRANSITION = 0.06;

/** Work that waits for samples: each `yield` asks for more, or for word that there are none. */
export type Waiting<Result> = Generator<undefined, Result, void>;

/** The demodulator kernel and the store from which it is fed, so that it can go over the same samples again. */
export class FrontEnd {
  readonly kernel = loadKernel<ReceiveKernel>("isdbt-receive");
  private position = 0;
  private filter: string | undefined;
  private floor = 0;

  constructor(
    readonly format: SampleFormat,
    readonly store: SampleStore,
  ) {}

  /** The position up to which the kernel has been fed. */
  get fed(): number {
    return this.position;
  }

  /** Keeps a view's signal, and `marginHz` to each side of it. */
  look(view: View, marginHz: number): void {
    const { rateHz } = this.format;
    const slower = Math.min(rateHz, fftRateHz(view));
    const edge = Math.min(occupiedHz(view) / 2 + marginHz, (slower * (1 - LEAST_TRANSITION)) / 2);
    const filter = `${edge} ${slower}`;
    if (filter !== this.filter) this.kernel.setFilter(edge / rateHz, (slower - edge) / rateHz);
    this.filter = filter;
    // The pilots give a signal some DC and imbalance of its own, up to about a quarter of one carrier's power.
    this.floor = 0.25 / (carriersPerSegment(1) * Math.min(rateHz / segmentWidthHz(view.bandwidth), 13));
  }

  /** Feeds from `position` on, or from the first sample held, with the signal's centre at `centreHz`. */
  rewind(position: number, centreHz: number): void {
    const { encoding, rateHz } = this.format;
    this.position = Math.max(Math.floor(position), this.store.start);
    this.kernel.restartSamples(SAMPLE_ENCODINGS.indexOf(encoding), this.floor, this.position, centreHz / rateHz);
  }

  /** Gives the kernel the next block. Returns false if the store has no more. */
  feed(): boolean {
    const { kernel } = this;
    const count = this.store.copy(
      this.position,
      kernel.BLOCK_SAMPLES.value,
      new Uint8Array(kernel.memory.buffer, kernel.RAW_SAMPLES.value),
    );
    if (count > 0) kernel.feed(count);
    this.position += count;
    return count > 0;
  }

  /** Feeds until `step` says that it is done. The result is false if the source ends first. */
  *feedUntil(step: () => boolean): Waiting<boolean> {
    while (!step()) {
      while (!this.feed()) {
        if (this.store.ended) return false;
        yield;
      }
    }
    return true;
  }
}
