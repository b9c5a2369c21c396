import { createCanvas, ImageData } from "@napi-rs/canvas";
import type { FlatDisplay, Size } from "../ports/display.ts";

/** A screen that is drawn only when it is photographed. */
export class SnapshotDisplay implements FlatDisplay {
  readonly kind = "flat";
  readonly lead = 0;
  readonly ready = false;
  private readonly pixels: Uint8ClampedArray;
  private refresh: (() => void) | undefined;

  constructor(readonly size: Size) {
    this.pixels = new Uint8ClampedArray(size.width * size.height * 4);
  }

  onRefresh(listener: () => void): void {
    this.refresh = listener;
  }

  show(pixels: Uint8Array): void {
    this.pixels.set(pixels);
  }

  /** The screen as it is now, as a PNG file. */
  capture(): Uint8Array {
    this.refresh?.();
    const { width, height } = this.size;
    const canvas = createCanvas(width, height);
    canvas.getContext("2d").putImageData(new ImageData(this.pixels, width, height), 0, 0);
    return canvas.toBuffer("image/png");
  }
}
