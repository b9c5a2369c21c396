// The two curves that an MPEG audio header can ask for (ETR 154 clause 6.5).
import type { AudioBlock, Emphasis } from "./decoder.ts";
import { framesIn, RenderKernel } from "./render-kernel.ts";

/** Time constants in seconds, and the frequency whose level is kept. J.17 falls by 18.75 dB in all. */
const CURVES: Record<Emphasis, { pole: number; zero: number; unityHz: number }> = {
  "50/15": { pole: 50e-6, zero: 15e-6, unityHz: 0 },
  "J.17": { pole: 1 / 3000, zero: 1 / (3000 * Math.sqrt(75)), unityHz: 800 },
};
/** The filter meets the curve at 0 Hz and at these shares of the sample rate. */
const MATCHED_AT = [0.08, 0.34] as const;

/** A first-order filter's power gain is (1 + b·s) / (1 + a·s), where s = sin²(ω/2). Two points give a and b. */
function design(emphasis: Emphasis, sampleRate: number): [gain: number, zero: number, pole: number] {
  const curve = CURVES[emphasis];
  const power = (hertz: number): number =>
    (1 + (2 * Math.PI * hertz * curve.zero) ** 2) / (1 + (2 * Math.PI * hertz * curve.pole) ** 2);
  const point = (share: number): { gain: number; slope: number } => {
    const gain = power(share * sampleRate);
    return { gain, slope: (gain - 1) / Math.sin(Math.PI * share) ** 2 };
  };
  const [low, high] = [point(MATCHED_AT[0]), point(MATCHED_AT[1])];
  const a = (high.slope - low.slope) / (low.gain - high.gain);
  const b = low.slope + a * low.gain;
  const root = (factor: number): number => (Math.sqrt(1 + factor) - 1) / (Math.sqrt(1 + factor) + 1);
  const [zero, pole] = [root(b), root(a)];
  return [(1 - pole) / (1 - zero) / Math.sqrt(power(curve.unityHz)), zero, pole];
}

/** Undoes the pre-emphasis of one stream. */
export class DeEmphasis {
  private kernel: RenderKernel | undefined;

  /** Filters the block's planes in place, if they need it. */
  apply({ emphasis, sampleRate, planes }: AudioBlock): void {
    if (!emphasis) return;
    const kernel = (this.kernel ??= new RenderKernel());
    const frames = framesIn(planes);
    kernel.load("INPUT", planes);
    kernel.exports.shelve(planes.length, frames, ...design(emphasis, sampleRate));
    kernel.planes("OUTPUT", planes.length, frames).forEach((filtered, channel) => planes[channel]?.set(filtered));
  }
}
