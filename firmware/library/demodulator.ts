import { SAMPLE_ENCODINGS } from "../../hal/ports/samples.ts";
import { RATES_HZ } from "../../hal/sdr/hertz.ts";
import { LEAST_RATE_HZ } from "../runtime/atsc/front-end.ts";
import { DetectingReceiver, reportAny, type AnyState } from "../runtime/radio/detecting-receiver.ts";
import { checkChoice, Inlet } from "./inlet.ts";

export interface DemodulatorOptions {
  /** Interleaved I and Q, little-endian: unsigned or signed bytes, 16-bit integers, or 32-bit floats. */
  readonly encoding: "cu8" | "ci8" | "ci16" | "cf32";
  readonly sampleRateHz: number;
  /** Where the signal's centre lies, from the middle of the samples' band. The default is 0. */
  readonly offsetHz?: number | undefined;
  /** Without it, the standard is detected. */
  readonly standard?: "isdb-t" | "atsc" | undefined;
}

/** Its figures are for all the samples so far. */
export interface Signal {
  readonly standard: "isdb-t" | "atsc";
  readonly locked: boolean;
  /** The modulation error ratio, once it has been measured. */
  readonly merDb: number | undefined;
  /** How far the signal is from where it was said to be. */
  readonly frequencyErrorHz: number;
  readonly packets: number;
  readonly uncorrectablePackets: number;
}

const STANDARDS = { "isdb-t": "isdb", atsc: "atsc" } as const;
/** The receivers choose between the standards, and report, only between pieces. */
const PIECE_BYTES = 256 * 1024;

function checkOptions({ encoding, sampleRateHz, offsetHz = 0, standard }: DemodulatorOptions): void {
  checkChoice("encoding", encoding, SAMPLE_ENCODINGS);
  if (standard !== undefined) checkChoice("standard", standard, Object.keys(STANDARDS));
  const least = standard === "atsc" ? LEAST_RATE_HZ : RATES_HZ.least;
  if (!(Number.isFinite(sampleRateHz) && sampleRateHz >= least && sampleRateHz <= RATES_HZ.most))
    throw new RangeError(`sampleRateHz must be a number from ${least} to ${RATES_HZ.most}, not ${sampleRateHz}`);
  if (!(Number.isFinite(offsetHz) && 2 * Math.abs(offsetHz) < sampleRateHz))
    throw new RangeError(`offsetHz must be a number within ±${sampleRateHz / 2}, not ${offsetHz}`);
}

/** Turns the I/Q samples of an ISDB-T or ATSC signal into transport packets. */
export class Demodulator {
  readonly #inlet = new Inlet();
  readonly #receiver: DetectingReceiver;
  #state: AnyState | undefined;
  #lastCall: Promise<unknown> = Promise.resolve();

  /** Throws `RangeError` for options that it cannot work with. */
  constructor(options: DemodulatorOptions) {
    checkOptions(options);
    const { encoding, sampleRateHz: rateHz, offsetHz, standard } = options;
    const wanted = standard && STANDARDS[standard];
    this.#receiver = new DetectingReceiver({ encoding, rateHz, offsetHz }, wanted, undefined, false);
  }

  /** Undefined until a signal has been found. It is renewed a few times for each second of samples, and at the end. */
  get signal(): Signal | undefined {
    const report = this.#state && reportAny(this.#state);
    if (!report) return undefined;
    const { standard, locked, mer, frequencyOffset, packets, uncorrectable } = report;
    return {
      standard,
      locked,
      merDb: mer,
      frequencyErrorHz: frequencyOffset,
      packets,
      uncorrectablePackets: uncorrectable,
    };
  }

  /**
   * Copies the samples, which may be cut anywhere, and gives the packets that they complete: 188 bytes each, and the
   * caller's. One that could not be corrected has its transport error bit set. Calls are answered in order.
   */
  async push(samples: Uint8Array): Promise<Uint8Array> {
    const bytes = this.#inlet.take(samples);
    const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, index) =>
      bytes.subarray(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
    );
    return this.#receiveInTurn(pieces);
  }

  /** Gives the packets that were held back. Nothing may be pushed after it. */
  end(): Promise<Uint8Array> {
    return this.#receiveInTurn(this.#inlet.end() ? [undefined] : []);
  }

  #receiveInTurn(pieces: readonly (Uint8Array | undefined)[]): Promise<Uint8Array> {
    const call = this.#lastCall.then(async () => {
      const parts: Uint8Array[] = [];
      for (const piece of pieces) {
        const { packets, state } = await this.#receiver.receive(piece);
        parts.push(packets);
        this.#state = state ?? this.#state;
      }
      // A small Buffer shares its memory with others.
      return new Uint8Array(Buffer.concat(parts));
    });
    this.#lastCall = call;
    return call;
  }
}
