import type { Size } from "../../ports/display.ts";

export interface Mode extends Size {
  readonly refreshHz: number;
  readonly preferred: boolean;
  /** Interlaced, or with each pixel sent twice. */
  readonly coarse: boolean;
}

/** Slower modes are for film, and cannot show every picture of a broadcast. */
const LEAST_REFRESH_HZ = 49;
/** 1366x768 and 1360x768 count as 16:9. */
const SHAPE_TOLERANCE = 0.02;

/**
 * The screen's preferred mode if it is within `largest`. Otherwise the largest that is, where possible progressive, of
 * the same shape, so that pixels are square, and at the same rate. If none fits, the smallest.
 */
export function chooseMode<Choice extends Mode>(modes: readonly Choice[], largest: Size): Choice | undefined {
  const native = modes.find(({ preferred }) => preferred) ?? modes[0];
  const fits = ({ width, height }: Size): boolean => width <= largest.width && height <= largest.height;
  if (!native || fits(native)) return native;
  const merits = (mode: Mode): number[] => [
    fits(mode) ? 0 : -mode.width * mode.height,
    Number(!mode.coarse),
    Number(mode.refreshHz >= LEAST_REFRESH_HZ),
    Number(Math.abs(mode.width / mode.height - native.width / native.height) < SHAPE_TOLERANCE),
    mode.width * mode.height,
    -Math.abs(mode.refreshHz - native.refreshHz),
  ];
  const better = (a: Mode, b: Mode): number =>
    merits(b)
      .map((merit, index) => merit - (merits(a)[index] ?? 0))
      .find((difference) => difference !== 0) ?? 0;
  return modes.toSorted(better)[0];
}
