import { SAMPLE_BYTES, type SampleFormat } from "../../../hal/ports/samples.ts";
import type { ControlFrame } from "../../../hal/ports/signal.ts";
import { FIRST_CODED_BIT, parseSeismicMessage } from "../../signalling/arib/seismic-warning.ts";
import { FIRST_TMCC_BIT, parseTmcc, type Tmcc } from "../../signalling/arib/tmcc.ts";
import { BANDWIDTHS, differentialMask, SYMBOLS_PER_FRAME, type Bandwidth } from "../../signalling/arib/transmission.ts";
import { SampleStore } from "../radio/sample-store.ts";
import type { Waiting } from "../radio/sample-feeder.ts";
import { FrameCatcher, type Caught } from "./frame-catcher.ts";
import { FrontEnd, OUTCOME } from "./front-end.ts";
import { shiftOf, SymbolSearch, symbolSamples, type Timing } from "./symbol-search.ts";

/** Lower than for decoding, since a false start here costs only time. */
const LEAST_GUARD_SCORE = 4;
/** A failed search is tried again this much later in the signal; less often once the signal has long been missing. */
const RETRY_SECONDS = { eager: 0.1, patient: 0.5 };
const EAGER_SECONDS = 3;
/** A new lock goes back over the frames that it has missed. This is two of the longest, in a 6 MHz channel. */
const LOOK_BACK_SECONDS = 0.52;
/** A lock is given up unless it shows two sync words in this many symbols. */
const PROOF_SYMBOLS = 3 * SYMBOLS_PER_FRAME;
/** The search after a lost lock starts this many symbols back, so that it need not wait for samples. */
const SEARCH_BACK_SYMBOLS = 128;
/** A TMCC that is not like the last is believed at once only if this little of it had to be corrected. */
const CLEAR_DISSENT = 0.005;

/**
 * Listens to the TMCC and AC carriers of segment 0, and to nothing else. It finds the signal by itself and needs no
 * pilots, so it works far below the level at which a picture can be decoded, and for a tenth of the cost.
 */
export class ControlListener {
  private readonly store: SampleStore;
  private readonly front: FrontEnd;
  private readonly work: Waiting<void>;
  private frames: ControlFrame[] = [];
  /** The furthest position that has been looked at, and the end of the last frame that was passed on. */
  private reached = 0;
  private lastFrameEnd = -Infinity;
  /** A channel keeps its width, so no other is tried while frames have lately been heard at one. */
  private bandwidths: readonly Bandwidth[] = BANDWIDTHS;
  private lastTmcc: Tmcc | undefined;

  constructor(private readonly format: SampleFormat) {
    this.store = new SampleStore(SAMPLE_BYTES[format.encoding]);
    this.front = new FrontEnd(format, this.store);
    this.work = this.run();
  }

  /** How much of the source has been pushed. */
  get seconds(): number {
    return this.store.end / this.format.rateHz;
  }

  /** Takes samples, cut anywhere, which it copies. Returns the frames that they complete. */
  push(bytes: Uint8Array): ControlFrame[] {
    this.store.add(bytes);
    return this.advance();
  }

  /** A frame that ends with the source is completed by this. */
  end(): ControlFrame[] {
    this.store.ended = true;
    return this.advance();
  }

  private advance(): ControlFrame[] {
    this.frames = [];
    this.work.next();
    return this.frames;
  }

  private *run(): Waiting<void> {
    const { store } = this;
    const { rateHz } = this.format;
    for (let from = 0, missingSince = 0; ;) {
      store.release(from - LOOK_BACK_SECONDS * rateHz);
      while (store.end <= from) {
        if (store.ended) return;
        yield;
      }
      // Noise can pass for sync words, but not for a whole frame.
      if (from - this.lastFrameEnd > EAGER_SECONDS * rateHz) this.bandwidths = BANDWIDTHS;
      const timing = yield* this.search(from);
      const lostAt = timing && (yield* this.follow(timing));
      if (lostAt !== undefined && timing) {
        missingSince = lostAt;
        this.bandwidths = [timing.view.bandwidth];
        from = Math.ceil(
          Math.max(from + RETRY_SECONDS.eager * rateHz, lostAt - SEARCH_BACK_SYMBOLS * symbolSamples(timing)),
        );
      } else {
        from += Math.round(RETRY_SECONDS[from - missingSince < EAGER_SECONDS * rateHz ? "eager" : "patient"] * rateHz);
      }
      from = Math.max(from, store.start);
    }
  }

  private *search(from: number): Waiting<Timing | undefined> {
    const search = new SymbolSearch(this.front, from, this.format.offsetHz ?? 0);
    for (const bandwidth of this.bandwidths) {
      const coarse = yield* search.findGuard({ segments: 1, bandwidth }, LEAST_GUARD_SCORE);
      this.reached = Math.max(this.reached, this.front.fed);
      const [timing] = coarse ? yield* search.findCarriers(coarse) : [];
      this.reached = Math.max(this.reached, this.front.fed);
      if (!timing) continue;
      search.startListening(timing);
      return timing;
    }
    return undefined;
  }

  /** Returns where the frames stopped, or undefined if there never were any or the source has ended. */
  private *follow(timing: Timing): Waiting<number | undefined> {
    const { front, store } = this;
    const { kernel } = front;
    const { mode } = timing.ofdm;
    const period = symbolSamples(timing);
    const earliest = Math.max(store.start, timing.position - LOOK_BACK_SECONDS * this.format.rateHz);
    const back = Math.max(0, Math.floor((timing.position - earliest) / period));
    // A differential segment has more carriers of both kinds.
    let differential = Number(timing.differential);
    kernel.setLayout(mode, 1, differential, 0);
    front.rewind(timing.position - (back + 1) * period, shiftOf(timing));
    kernel.seek(timing.position - back * period, 0);

    const tmcc = new FrameCatcher(FIRST_TMCC_BIT, (information) => parseTmcc(mode, information));
    const auxiliary = new FrameCatcher(FIRST_CODED_BIT, parseSeismicMessage);
    let proved = false;
    let [symbols, last] = [-back, false];
    // Before the place of the lock there may be no signal, and noise must not steer the receiver off it.
    const overhear = (): boolean => kernel.overhear(symbols >= 0, last) !== OUTCOME.starved;
    for (; !last; symbols++) {
      if (!overhear() && !(yield* front.feedUntil(overhear))) {
        last = true;
        if (!overhear()) break;
      }
      const end = kernel.nextPosition() + kernel.currentWindow() * timing.step;
      const [control, warning] = [tmcc.push(kernel.combinedTmcc()), auxiliary.push(kernel.combinedAuxiliary())];
      if (control ?? warning) this.pass(end, period, control, warning?.information);

      if (control && (differentialMask(control.message.current) & 1) !== differential)
        kernel.setLayout(mode, 1, (differential ^= 1), 0);
      const inStep = (tmcc.inStep || auxiliary.inStep) && kernel.guardHolds() !== 0;
      if (!inStep && symbols > 0 && (proved || symbols > PROOF_SYMBOLS)) return proved ? end : undefined;
      proved ||= inStep && symbols > 0;
      if (symbols > 0) store.release(end - LOOK_BACK_SECONDS * this.format.rateHz - (proved ? 0 : symbols * period));
    }
    return undefined;
  }

  private pass(
    end: number,
    period: number,
    tmcc: Caught<Tmcc> | undefined,
    warning: readonly number[] | undefined,
  ): void {
    if (end < this.lastFrameEnd + (SYMBOLS_PER_FRAME * period) / 2) return;
    this.lastFrameEnd = end;
    this.reached = Math.max(this.reached, end + period);
    // The TMCC has no CRC. But a wrong correction changes many bits, and never the flag alone.
    const restOf = (of: Tmcc | undefined): string => JSON.stringify({ ...of, alarm: false, countdown: 0 });
    const believed = tmcc && (tmcc.dissent < CLEAR_DISSENT || restOf(tmcc.message) === restOf(this.lastTmcc));
    this.lastTmcc = tmcc?.message ?? this.lastTmcc;
    const { rateHz } = this.format;
    this.frames.push({
      start: (end - SYMBOLS_PER_FRAME * period) / rateHz,
      known: Math.min(this.reached, this.store.end) / rateHz,
      alarm: believed ? tmcc.message.alarm : undefined,
      warning,
    });
  }
}
