import type { Ratio } from "../../video/picture.ts";
import { reduced, type PictureHeader } from "./headers.ts";

const WINDOW = 32;
/** With fewer, the holes that reordering leaves would be taken for the frame period. */
const LEAST_FRAMES = 8;
const USUAL_RATE = reduced(25, 1);
const KNOWN_RATES = [
  ...[5, 10, 12, 15, 20, 24, 25, 30, 48, 50, 60, 100, 120].map((rate) => reduced(rate, 1)),
  ...[12, 15, 24, 30, 60, 120].map((rate) => reduced(1000 * rate, 1001)),
  reduced(25, 2),
];
const TOLERANCE = 0.05;

const errorOf = ({ numerator, denominator }: Ratio, rate: number): number =>
  Math.abs(numerator / denominator / rate - 1);

/** The frame rate of a stream: as it says, unless it does not say or its time stamps plainly disagree. */
export class FrameRateMeter {
  private frames: { readonly time: number | undefined; readonly header: PictureHeader }[] = [];

  /** More frames would not make it much surer. */
  get settled(): boolean {
    return this.frames.length >= LEAST_FRAMES;
  }

  add(header: PictureHeader, time: number | undefined): void {
    this.frames = [...this.frames.slice(1 - WINDOW), { header, time }];
  }

  get rate(): Ratio {
    const { frameRate: stated, separateFields } = this.frames.at(-1)?.header.format ?? {};
    const repeats = this.frames.some(({ header }) => header.fields > 2);
    const period = stated && (repeats || !this.settled) ? 0 : (this.usualStep() ?? (stated ? 0 : this.meanStep()));
    const measured = 1 / period / (separateFields ? 2 : 1);
    if (!(measured >= 1 && Number.isFinite(measured))) return stated ?? USUAL_RATE;
    if (stated && errorOf(stated, measured) < TOLERANCE) return stated;
    const nearest = KNOWN_RATES.reduce((best, rate) =>
      errorOf(rate, measured) < errorOf(best, measured) ? rate : best,
    );
    return errorOf(nearest, measured) < TOLERANCE ? nearest : reduced(Math.round(1000 * measured), 1000);
  }

  /** Undefined unless every frame has a time. */
  private usualStep(): number | undefined {
    const times = this.frames.flatMap(({ time }) => time ?? []).sort((a, b) => a - b);
    if (times.length < this.frames.length) return undefined;
    const steps = times.slice(1).map((time, index) => time - (times[index] ?? 0));
    return steps.sort((a, b) => a - b)[(steps.length - 1) >> 1];
  }

  private meanStep(): number {
    const timed = this.frames.flatMap(({ time }, index) => (time === undefined ? [] : [{ time, index }]));
    const [first, last] = [timed[0], timed.at(-1)];
    return first && last ? (last.time - first.time) / (last.index - first.index) : 0;
  }
}
