// The way from a modulator of any standard to a radio's samples.
import { SAMPLE_BYTES, SAMPLE_ENCODINGS, type SampleEncoding, type SampleFormat } from "../../hal/ports/samples.ts";
import type { Baseband, Planes } from "./baseband.ts";
import { BLOCK, loadChannelKernel } from "./channel/kernel.ts";
import { Multipath, type Path } from "./channel/multipath.ts";
import { Sampler } from "./channel/sampler.ts";

export type { Path };

export const DIRECT_PATH: Path = { delayUs: 0, levelDb: 0 };
/** The six-path typical-urban profile of COST 207. */
export const TU6: readonly Path[] = [
  { delayUs: 0, levelDb: -3 },
  { delayUs: 0.2, levelDb: 0 },
  { delayUs: 0.5, levelDb: -2 },
  { delayUs: 1.6, levelDb: -6 },
  { delayUs: 2.3, levelDb: -8 },
  { delayUs: 5, levelDb: -10 },
];

/** Full scale, and how many standard deviations of I or Q it is. Bytes have none to spare. */
const CONVERTERS: Readonly<Record<SampleEncoding, { fullScale: number; deviations: number; zero: number }>> = {
  cu8: { fullScale: 127.5, deviations: 4.5, zero: -0.5 },
  ci8: { fullScale: 128, deviations: 4.5, zero: 0 },
  ci16: { fullScale: 32768, deviations: 10, zero: 0 },
  cf32: { fullScale: 1, deviations: 10, zero: 0 },
};
/** A fading signal is often 5 dB over its mean. */
const FADING_HEADROOM = 1.8;
/** So that an empty band is not raised without limit. */
const LEAST_POWER = 1e-6;

export interface ChannelOptions {
  /** Mean received power, echoes included, over the noise in the occupied band. Without it there is no noise. */
  readonly cnDb?: number;
  /** The paths in place of the direct one, such as `TU6`. */
  readonly paths?: readonly Path[];
  /** More paths, beside those. */
  readonly echoes?: readonly Path[];
  /** Makes every path fade, with this largest Doppler shift. */
  readonly dopplerHz?: number;
  /** Where the signal's centre lies in the output, inverted or not. */
  readonly offsetHz?: number;
  /** How much faster the output is sampled than its stated rate. */
  readonly clockPpm?: number;
  readonly invert?: boolean;
  /** By default the modulator's. A rate too low for the signal keeps what lies within ±0.42 of it. */
  readonly rateHz?: number;
  /** As shares of full scale. */
  readonly dc?: { readonly i: number; readonly q: number };
  /** The gain of Q over I, and how far Q leans towards I. */
  readonly imbalance?: { readonly gainDb: number; readonly phaseDegrees: number };
  /** By default `ci16`. */
  readonly encoding?: SampleEncoding;
  readonly seed?: number;
}

/** The first sample out is at the time of the first sample in. The same options always give the same bytes. */
export class Channel {
  readonly format: SampleFormat;
  private readonly kernel = loadChannelKernel();
  private readonly multipath: Multipath;
  private readonly sampler: Sampler;
  private readonly noiseSigma: number;
  private readonly frontEnd: readonly number[];
  private readonly bytes: number;
  private readonly invert: boolean;
  private filled: number;
  private taken = 0;
  private given = 0;

  constructor(baseband: Baseband, options: ChannelOptions = {}) {
    const { kernel } = this;
    const { rateHz = baseband.rateHz, encoding = "ci16", cnDb = Infinity, seed = 1, invert = false } = options;
    const paths = [...(options.paths ?? [DIRECT_PATH]), ...(options.echoes ?? [])];
    this.format = { encoding, rateHz };
    this.invert = invert;
    this.multipath = new Multipath(kernel, baseband, paths, options.dopplerHz, seed);
    this.sampler = new Sampler(kernel, baseband, rateHz, options.offsetHz ?? 0, options.clockPpm ?? 0);
    this.filled = this.multipath.history;
    this.bytes = kernel.allocate((this.sampler.output.length + 4) * SAMPLE_BYTES[encoding]);

    const noisePower = (10 ** (-cnDb / 10) * rateHz) / baseband.occupiedHz;
    this.noiseSigma = Math.sqrt(noisePower / 2);
    kernel.seedNoise(seed);

    const { fullScale, deviations, zero } = CONVERTERS[encoding];
    const peakPower = this.sampler.share * (options.dopplerHz === undefined ? 1 : FADING_HEADROOM ** 2) + noisePower;
    const gain = fullScale / deviations / Math.sqrt(Math.max(peakPower, LEAST_POWER) / 2);
    const { dc = { i: 0, q: 0 }, imbalance = { gainDb: 0, phaseDegrees: 0 } } = options;
    const gainQ = gain * 10 ** (imbalance.gainDb / 20);
    const lean = (imbalance.phaseDegrees * Math.PI) / 180;
    const offsets = [dc.i, dc.q].map((share) => share * fullScale + zero);
    this.frontEnd = [gain, gainQ * Math.cos(lean), gainQ * Math.sin(lean), ...offsets];
  }

  /** How much of the signal's band is in the output: 1, unless the rate is too low for it and its offset. */
  get share(): number {
    return this.sampler.share;
  }

  /** Gives the output as it becomes ready, in arrays that are the caller's. A little is held back until `end`. */
  *carry(signal: Iterable<Planes>): Generator<Uint8Array, void> {
    const [inputRe, inputIm] = this.multipath.input.planes;
    for (const { re, im } of signal) {
      this.taken += re.length;
      for (let at = 0; at < re.length;) {
        const end = Math.min(re.length, at + inputRe.length - this.filled);
        inputRe.set(re.subarray(at, end), this.filled);
        inputIm.set(im.subarray(at, end), this.filled);
        if (this.invert) for (let from = at; from < end; from++) inputIm[this.filled + from - at] = -(im[from] ?? 0);
        this.filled += end - at;
        at = end;
        if (this.filled === inputRe.length) yield this.runBlock(Infinity);
      }
    }
  }

  /** The rest of the output, up to the time at which the input ended. */
  *end(): Generator<Uint8Array, void> {
    const total = Math.floor(this.taken / this.sampler.step);
    while (this.given < total) {
      for (const plane of this.multipath.input.planes) plane.fill(0, Math.max(0, this.filled));
      yield this.runBlock(total - this.given);
    }
  }

  private runBlock(most: number): Uint8Array {
    const { kernel, sampler } = this;
    const { encoding } = this.format;
    sampler.advance();
    this.multipath.run(sampler.input, sampler.history);
    this.filled -= BLOCK;
    const count = Math.min(sampler.run(), most);
    if (this.noiseSigma > 0) kernel.addNoise(...sampler.output.at(0), count, this.noiseSigma);
    kernel.quantise(...sampler.output.at(0), count, SAMPLE_ENCODINGS.indexOf(encoding), this.bytes, ...this.frontEnd);
    this.given += count;
    return new Uint8Array(kernel.memory.buffer, this.bytes, count * SAMPLE_BYTES[encoding]).slice();
  }
}
