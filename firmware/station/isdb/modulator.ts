import {
  carrierSpacingHz,
  carriersPerSegment,
  parseFraction,
  segmentCount,
  SYMBOLS_PER_FRAME,
} from "../../signalling/arib/transmission.ts";
import { FLOAT_BYTES, type Baseband, type Planes } from "../baseband.ts";
import { loadTransmitKernel } from "./kernel.ts";
import {
  planProblem,
  subChannels,
  totalSegments,
  unitCentres,
  type FrameSlots,
  type TransmissionPlan,
} from "./plan.ts";
import { DATA_SHARE, Unit, type FrameContent } from "./unit.ts";

const PILOT_POWER = 16 / 9;
/** In mode 1, the transform of the one-segment type. */
const SMALLEST_FFT = 256;
/** The carriers take up no more of the transform than this, which leaves room for the mask's skirts. */
const FULLEST_FFT = 7 / 8;
/** Symbols fade into one another over 1/256 of the useful part of mode 1, about 1 µs. */
const TAPERS_PER_SYMBOL = 256;
const SHORTEST_TAPER = 2;
const EIGHTHS = 8;

function fftSizeOfMode1(segments: number): number {
  return Math.max(SMALLEST_FFT, 2 ** Math.ceil(Math.log2((segments * carriersPerSegment(1)) / FULLEST_FFT)));
}

/** The sample rate of a plan's transform, and the band that its carriers take. */
export function basebandOf({ ofdm, units }: TransmissionPlan): Baseband {
  const segments = totalSegments(units);
  return {
    rateHz: fftSizeOfMode1(segments) * carrierSpacingHz({ ...ofdm, mode: 1 }),
    occupiedHz: (segments * carriersPerSegment(ofdm.mode) + 1) * carrierSpacingHz(ofdm),
  };
}

/** A unit with its phase compensations, ARIB STD-B46 clause 4.3.1, in turns. */
interface ConnectedUnit {
  readonly unit: Unit;
  readonly turnsPerSymbol: number;
  readonly turns: number;
}

/** Packets to baseband for ISDB-T and ISDB-Tmm. It starts on a frame with sync word w0, full of null packets. */
export class Modulator {
  readonly baseband: Baseband;
  private readonly kernel = loadTransmitKernel();
  private readonly synthesiser: number;
  private readonly symbolSamples: number;
  private readonly connected: ConnectedUnit[] = [];
  private symbols = 0;

  /** Throws `RangeError` for a plan that has a `planProblem`. */
  constructor(plan: TransmissionPlan) {
    const problem = planProblem(plan);
    if (problem) throw new RangeError(problem);
    const { mode, guard } = plan.ofdm;
    const segments = totalSegments(plan.units);
    const size = fftSizeOfMode1(segments) << (mode - 1);
    const guardSamples = size / parseFraction(guard).denominator;
    const taper = Math.max(SHORTEST_TAPER, fftSizeOfMode1(segments) / TAPERS_PER_SYMBOL);
    const power = segments * carriersPerSegment(mode) * (DATA_SHARE + (1 - DATA_SHARE) * PILOT_POWER) + PILOT_POWER;
    this.baseband = basebandOf(plan);
    this.symbolSamples = size + guardSamples;
    this.synthesiser = this.kernel.newSynthesiser(size, guardSamples, taper, 1 / Math.sqrt(power));
    this.connect(plan, size);
  }

  /** What each unit can take in the next frame. */
  get slots(): FrameSlots[] {
    return this.connected.map(({ unit }) => unit.slots);
  }

  /**
   * Sends one frame, with an entry of `contents` for each unit. Each symbol is valid until the next is asked for, and all
   * must be taken before anything else is asked of the modulator.
   */
  *frame(contents: readonly FrameContent[] = []): Generator<Planes, void> {
    const { kernel, symbolSamples, connected } = this;
    connected.forEach(({ unit }, index) => unit.beginFrame(contents[index] ?? {}));
    const samples = new Float32Array(kernel.memory.buffer, kernel.samplesOf(this.synthesiser), 2 * symbolSamples);
    const planes = { re: samples.subarray(0, symbolSamples), im: samples.subarray(symbolSamples) };
    for (let symbol = 0; symbol < SYMBOLS_PER_FRAME; symbol++, this.symbols++) {
      // Rising order, so that each unit writes over what the one below has left past its own last carrier.
      for (const { unit, turnsPerSymbol, turns } of connected) {
        unit.writeSymbol(symbol);
        const { re, im } = unit.place;
        const phase = (turns + this.symbols * turnsPerSymbol) % 1;
        if (phase !== 0) kernel.rotate(re, im, re, im, unit.carriers + 1, phase, 0);
      }
      kernel.synthesise(this.synthesiser);
      yield planes;
    }
    for (const { unit } of connected) unit.endFrame();
  }

  private connect(plan: TransmissionPlan, size: number): void {
    const { mode, guard } = plan.ofdm;
    const centres = unitCentres(plan).map(({ carriers }) => carriers);
    const channels = subChannels(plan.units);
    const guardTurns = (carriers: number): number => (carriers / parseFraction(guard).denominator) % 1;
    plan.units.forEach((unitPlan, index) => {
      const centre = centres[index] ?? 0;
      const lowest = size / 2 + centre - (segmentCount(unitPlan.hierarchy) * carriersPerSegment(mode)) / 2;
      const re = this.kernel.spectrumOf(this.synthesiser) + lowest * FLOAT_BYTES;
      const unit = new Unit(this.kernel, mode, unitPlan, {
        re,
        im: re + size * FLOAT_BYTES,
        subChannel: channels[index],
        phaseCorrection: EIGHTHS * guardTurns((centres[index + 1] ?? centre) - centre),
      });
      const below = this.connected.at(-1);
      const mismatch = below && below.unit.referenceAt(below.unit.carriers) !== unit.referenceAt(0);
      const turns = (below?.turns ?? 0) + (mismatch ? 0.5 : 0);
      this.connected.push({ unit, turnsPerSymbol: guardTurns(centre), turns });
    });
  }
}
