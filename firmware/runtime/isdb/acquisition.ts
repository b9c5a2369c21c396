import type { Tmcc } from "../../signalling/arib/tmcc.ts";
import {
  BANDWIDTHS,
  carrierSpacingHz,
  differentialMask,
  GUARDS,
  MODES,
  parseFraction,
  segmentCount,
  SYMBOLS_PER_FRAME,
  WIDE_SEGMENTS,
  type Ofdm,
} from "../../signalling/arib/transmission.ts";
import { BITS_FOR_A_FRAME, findFrame, syncStrength, type FoundFrame } from "./frame-search.ts";
import { fftRateHz, fftSize, occupiedHz, OUTCOME, type FrontEnd, type View, type Waiting } from "./front-end.ts";

/** How far from where it is said to be a signal is looked for. */
const MAX_OFFSET_HZ = 260e3;
/** An offset below this is left for the shift that each symbol gets anyway. The filter allows for it, and for drift. */
const SMALL_OFFSET_HZ = 30e3;
const DRIFT_HZ = 10e3;
/** In standard deviations. Noise stays under 5, and a signal too weak to decode is over 10. */
const LEAST_GUARD_SCORE = 6;
/** A single segment has few control carriers, so it is watched for longer, and several fits are tried. */
const SEARCH = {
  wide: { samples: 256 * 1024, symbols: 32, candidates: 1 },
  narrow: { samples: 84 * 1024, symbols: 128, candidates: 4 },
};
/** A fit must be this many times the median of all fits, and this share of the best. */
const LEAST_FIT = 1.6;
const LEAST_SHARE_OF_BEST = 0.6;
/** Of two equal signals side by side, the nearer wins. */
const FAR_PENALTY = 0.1;
/** Without a sync word as clear as this, a second frame of TMCC is not worth waiting for. */
const CLEAR_SYNC = 0.95;
const TRIAL_SYMBOLS = 24;
export const SETTLING_SYMBOLS = 64;
/** The misfit above which the pilots are not those of the layout that was tried. */
const WORST_MISFIT = 0.55;

const VIEWS = [WIDE_SEGMENTS, 1].flatMap((segments) => BANDWIDTHS.map((bandwidth) => ({ segments, bandwidth })));

/** The places of the pilot sequence, as `Layout.writePilotSigns` counts them. */
const WIDE_PLACE = 0;
const CENTRE_PLACE = 6;
const ONE_SEGMENT_PLACES = Array.from({ length: 14 }, (_, index) => index - 1);

/** Where the symbols of a signal are. Positions count the source's samples. */
interface Timing {
  readonly view: View;
  readonly ofdm: Ofdm;
  /** That of one symbol, and the source's samples to one at the FFT's rate. */
  readonly position: number;
  readonly step: number;
  /** In the recording, from its middle. */
  readonly centreHz: number;
  readonly inverted: boolean;
}

/** A signal that the kernel has settled on. */
export interface Lock extends Timing {
  /** The number, in its frame, of the symbol at `position`. */
  readonly symbol: number;
  readonly tmcc: Tmcc;
  /** How many symbols after that one the frame that carried `tmcc` starts. */
  readonly tmccAfter: number;
  readonly pilotPlace: number;
}

function lengths({ view, ofdm }: Pick<Timing, "view" | "ofdm">): [size: number, guard: number] {
  const size = fftSize(view, ofdm.mode);
  return [size, size / parseFraction(ofdm.guard).denominator];
}

/** The source's samples to a symbol. */
export function symbolSamples(timing: Pick<Timing, "view" | "ofdm" | "step">): number {
  const [size, guard] = lengths(timing);
  return (size + guard) * timing.step;
}

/** The part of the offset that is removed before the samples are filtered. */
export function shiftOf({ centreHz }: Timing): number {
  return Math.abs(centreHz) < SMALL_OFFSET_HZ ? 0 : centreHz;
}

/** One search for a signal, in the samples from one position on. */
export class Acquisition {
  constructor(
    private readonly front: FrontEnd,
    private readonly from: number,
    /** Where the signal is said to be. */
    private readonly centreHz: number,
  ) {}

  /** Tries each width of signal that the recording can hold, the `likely` one first. */
  *run(likely: View | undefined): Waiting<Lock | undefined> {
    const isLikely = ({ segments, bandwidth }: View): boolean =>
      segments === likely?.segments && bandwidth === likely.bandwidth;
    for (const view of [...VIEWS.filter(isLikely), ...VIEWS.filter((other) => !isLikely(other))]) {
      const coarse = this.fits(view) ? yield* this.findGuard(view) : undefined;
      for (const timing of coarse ? yield* this.findCarriers(coarse) : []) {
        const frame = yield* this.findTmcc(timing);
        const lock = frame && (yield* this.settle(timing, frame));
        if (lock) return lock;
      }
    }
    return undefined;
  }

  /** Only the first step of `run`, which every signal that it can lock to passes: whether there are OFDM symbols. */
  *sense(): Waiting<boolean> {
    for (const view of VIEWS) if (this.fits(view) && (yield* this.findGuard(view))) return true;
    return false;
  }

  private fits(view: View): boolean {
    return 2 * Math.abs(this.centreHz) + occupiedHz(view) <= this.front.format.rateHz;
  }

  /** Finds mode, guard, symbol timing and the frequency within one carrier. */
  private *findGuard(view: View): Waiting<Timing | undefined> {
    const { front, from } = this;
    const { kernel } = front;
    const step = front.format.rateHz / fftRateHz(view);
    front.look(view, MAX_OFFSET_HZ);
    front.rewind(from, this.centreHz);
    kernel.startGathering(from, step, SEARCH[view.segments === 1 ? "narrow" : "wide"].samples);
    yield* front.feedUntil(() => kernel.gather() !== 0);

    let best: Timing | undefined;
    let bestScore = LEAST_GUARD_SCORE;
    for (const ofdm of MODES.flatMap((mode) => GUARDS.map((guard) => ({ mode, guard, bandwidth: view.bandwidth })))) {
      const [size, guard] = lengths({ view, ofdm });
      const score = kernel.scoreGuard(size, guard);
      if (!(score > bestScore)) continue;
      bestScore = score;
      const centreHz = this.centreHz + kernel.foundFraction() * carrierSpacingHz(ofdm);
      best = { view, ofdm, position: kernel.foundWindow() + (guard / 2) * step, step, centreHz, inverted: false };
    }
    return best;
  }

  /** Finds the frequency in whole carriers, the inversion and the clock. The best guess comes first. */
  private *findCarriers(coarse: Timing): Waiting<Timing[]> {
    const { kernel } = this.front;
    const search = SEARCH[coarse.view.segments === 1 ? "narrow" : "wide"];
    this.start(coarse);
    kernel.startCarrierSearch(coarse.ofdm.mode, coarse.view.segments, search.symbols);
    if (!(yield* this.front.feedUntil(() => kernel.watchCarriers() !== 0))) return [];

    const spacingHz = carrierSpacingHz(coarse.ofdm);
    const reach = Math.ceil(MAX_OFFSET_HZ / spacingHz);
    const fits = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach)
      .flatMap((shift) =>
        [false, true].map((inverted) => ({
          shift,
          inverted,
          score: kernel.scoreShift(shift, inverted) * (1 - (FAR_PENALTY * Math.abs(shift)) / reach),
        })),
      )
      .sort((a, b) => b.score - a.score);
    const least = Math.max(
      LEAST_FIT * (fits[fits.length >> 1]?.score ?? 0),
      LEAST_SHARE_OF_BEST * (fits[0]?.score ?? 0),
    );
    return fits
      .slice(0, search.candidates)
      .filter(({ score }) => score > least)
      .map(({ shift, inverted }) => {
        const centreHz = coarse.centreHz + kernel.refineShift(shift, inverted) * spacingHz;
        return { ...coarse, centreHz, inverted, step: coarse.step / (1 + kernel.foundClockError()) };
      });
  }

  private *findTmcc(timing: Timing): Waiting<FoundFrame | undefined> {
    const { front } = this;
    const { kernel } = front;
    const { view, ofdm } = timing;
    front.look(view, SMALL_OFFSET_HZ + DRIFT_HZ);
    this.start(timing);
    kernel.setLayout(ofdm.mode, view.segments, 0, WIDE_PLACE);
    kernel.seek(timing.position, 0);

    const bits: number[] = [];
    // While the TMCC is changing, as in a countdown, only a whole frame will do.
    for (const wanted of [BITS_FOR_A_FRAME, BITS_FOR_A_FRAME + SYMBOLS_PER_FRAME]) {
      yield* front.feedUntil(() => {
        while (bits.length < wanted && kernel.listen() !== OUTCOME.starved) bits.push(kernel.tmccBit());
        return bits.length === wanted;
      });
      const frame = findFrame(ofdm.mode, bits);
      if (frame || !bits.some((_, start) => start < SYMBOLS_PER_FRAME && syncStrength(bits, start) > CLEAR_SYNC))
        return frame;
    }
    return undefined;
  }

  /** Checks the pilots, which also tell a one-segment signal's sub-channel, and lets the kernel learn the channel. */
  private *settle(timing: Timing, { start, tmcc }: FoundFrame): Waiting<Lock | undefined> {
    const { view } = timing;
    const wide = segmentCount(tmcc.current) === WIDE_SEGMENTS;
    // A wide signal that could be received whole has just failed to be, so this is not its centre.
    if (view.segments === 1 ? wide && this.fits({ ...view, segments: WIDE_SEGMENTS }) : !wide) return undefined;

    const symbol = (SYMBOLS_PER_FRAME - (start % SYMBOLS_PER_FRAME)) % SYMBOLS_PER_FRAME;
    let lock: Lock = {
      ...timing,
      symbol,
      tmcc,
      tmccAfter: start,
      pilotPlace: view.segments === 1 ? CENTRE_PLACE : WIDE_PLACE,
    };
    if (!wide && differentialMask(tmcc.current) === 0) {
      let least = Infinity;
      for (const pilotPlace of ONE_SEGMENT_PLACES) {
        const misfit = yield* this.rehearse({ ...lock, pilotPlace }, TRIAL_SYMBOLS);
        if (misfit < least) [least, lock] = [misfit, { ...lock, pilotPlace }];
      }
    }
    return (yield* this.rehearse(lock, SETTLING_SYMBOLS)) < WORST_MISFIT ? lock : undefined;
  }

  /** Receives some symbols, and returns their mean misfit. */
  private *rehearse(lock: Lock, symbols: number): Waiting<number> {
    const { kernel } = this.front;
    this.start(lock);
    kernel.setLayout(lock.ofdm.mode, lock.view.segments, differentialMask(lock.tmcc.current), lock.pilotPlace);
    kernel.seek(lock.position, lock.symbol);
    const misfits: number[] = [];
    yield* this.front.feedUntil(() => {
      while (misfits.length < symbols && kernel.receive(kernel.CELLS.value) !== OUTCOME.starved)
        misfits.push(kernel.currentMisfit());
      return misfits.length === symbols;
    });
    const settled = misfits.slice(symbols / 2);
    return settled.reduce((sum, misfit) => sum + misfit, 0) / settled.length;
  }

  private start(timing: Timing): void {
    const { position, step, centreHz, inverted, ofdm } = timing;
    const carriersLeft = ((centreHz - shiftOf(timing)) * (inverted ? -1 : 1)) / carrierSpacingHz(ofdm);
    this.front.rewind(this.from, shiftOf(timing));
    this.front.kernel.setTiming(...lengths(timing), position, step, carriersLeft, inverted);
    this.front.kernel.startTracking();
  }
}
