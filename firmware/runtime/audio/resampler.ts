import { framesIn, RenderKernel, type Planes } from "./render-kernel.ts";

/** Input may be at this many times the output's rate. */
const LARGEST_RATIO = 4;
/** When the rate is lowered, the pass band ends this far up the output's, which leaves room for the filter's slope. */
const DECIMATING_BAND = 0.9;

/** Part of a sound. Positions count frames from the start of the whole. */
export interface Piece {
  readonly first: number;
  readonly planes: Planes;
}

export interface Reading {
  readonly sampleRate: number;
  readonly channels: number;
  /** The position of the first frame to be made, and how far each further one lies from the last. */
  readonly position: number;
  readonly step: number;
  /** The sound swells from one position and has died away at another, each over `length` frames. */
  readonly fades: { readonly from: number; readonly to: number; readonly length: number };
}

/** Reads sound at any position and pace. It keeps nothing between calls, so one serves any number of sounds. */
export class Resampler {
  private readonly kernel = new RenderKernel();
  /** How many frames it looks to each side of a position. */
  readonly reach = this.kernel.exports.TAPS.value / 2;
  private cutoff: number | undefined;

  constructor(readonly outputRate: number) {}

  accepts({ sampleRate, planes }: { readonly sampleRate: number; readonly planes: Planes }): boolean {
    const { maxChannels, maxFrames } = this.kernel;
    const fits = planes.length <= maxChannels && framesIn(planes) > 0 && framesIn(planes) <= maxFrames;
    return fits && sampleRate <= LARGEST_RATIO * this.outputRate;
  }

  /** What the pieces do not cover is silence. The result is valid until the next call. */
  read(pieces: readonly Piece[], { sampleRate, channels, position, step, fades }: Reading, frames: number): Planes {
    const { kernel, reach } = this;
    const cutoff = sampleRate > this.outputRate ? (DECIMATING_BAND * this.outputRate) / sampleRate : 1;
    if (cutoff !== this.cutoff) kernel.exports.designFilter((this.cutoff = cutoff));

    const origin = Math.floor(position) - reach;
    const length = Math.ceil(frames * step) + 2 * reach + 2;
    kernel.planes("INPUT", channels, length).forEach((window, channel) => {
      window.fill(0);
      for (const { first, planes } of pieces) {
        const [from, to] = [Math.max(first, origin), Math.min(first + framesIn(planes), origin + length)];
        if (from < to) window.set(planes[channel]?.subarray(from - first, to - first) ?? [], from - origin);
      }
    });
    kernel.exports.setFades(fades.from - origin, fades.to - origin, fades.length);
    kernel.exports.resample(channels, frames, position - origin, step);
    return kernel.planes("OUTPUT", channels, frames);
  }
}
