import type { PixelOrder, Size } from "../../ports/display.ts";

/** Memory for one picture. */
export interface Page {
  draw(pixels: Uint8Array): void;
  /** Settles once it is on the screen, and the page before it is free. It also switches the screen on. */
  present(): Promise<void>;
}

/** A way to put pictures on a screen. Of the calls that return a promise, one is made at a time. */
export interface Scanout {
  readonly size: Size;
  readonly order: PixelOrder;
  /** How long `present` takes to show, on average, in seconds. */
  readonly latency: number;
  /** At least three: one on the screen, one on its way there, and one to draw in. */
  readonly pages: readonly Page[];
  switchOff(): Promise<void>;
  /** Whether a screen has been plugged in since the last call, and needs a picture. */
  replugged(): Promise<boolean>;
  close(): Promise<void>;
}

export const PIXEL_BYTES = 4;

/** Copies 32-bit pixels to memory whose rows are `stride` bytes apart. */
export function copyRows(pixels: Uint8Array, { width, height }: Size, target: Uint8Array, stride: number): void {
  const rowBytes = width * PIXEL_BYTES;
  if (stride === rowBytes) return target.set(pixels.subarray(0, height * rowBytes));
  for (let row = 0; row < height; row++) {
    target.set(pixels.subarray(row * rowBytes, (row + 1) * rowBytes), row * stride);
  }
}
