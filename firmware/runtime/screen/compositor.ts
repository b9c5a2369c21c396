import type { Placement, Rect } from "../../../app/api.ts";
import { LUMA_SHARES, type ColourMatrix, type Size, type VideoImage } from "../../../hal/ports/display.ts";
import { loadKernel } from "../kernel.ts";
import type { Picture } from "../video/picture.ts";

export interface GfxKernel {
  allocate(bytes: number): number;
  createFilter(): number;
  designHorizontal(filter: number, inputs: number, from: number, span: number, outputs: number): void;
  designVertical(
    filter: number,
    inputs: number,
    from: number,
    span: number,
    outputs: number,
    minimumWidth: number,
  ): void;
  scalePlane(
    source: number,
    sourceStride: number,
    sourceWidth: number,
    target: number,
    targetStride: number,
    horizontal: number,
    vertical: number,
  ): void;
  convertToRgba(
    image: number,
    width: number,
    height: number,
    pixels: number,
    redShare: number,
    blueShare: number,
  ): void;
  blendOver(pixels: number, overlay: number, count: number): void;
}

/** The kernel's limit on each side of a picture or screen. */
export const MAX_SIDE = 4096;
/** The kernels read and write whole vectors. */
const SLACK_BYTES = 64;
const BLACK = { luma: 16, chroma: 128 };
/** A vertical filter two lines wide cancels the comb that two fields make, at the price of some detail. */
const FIELD_BLEND_WIDTH = 2;

const MATRIX_CODES = new Map<number, ColourMatrix>([
  [1, "bt709"],
  [4, "bt601"],
  [5, "bt601"],
  [6, "bt601"],
  [7, "bt709"],
]);
const TALLEST_STANDARD_DEFINITION = 576;

const evenUp = (length: number): number => length + (length % 2);

/** Chroma is halved, so a picture starts and ends on even pixels. */
function fitToImage({ x, y, width, height }: Rect, image: Size): Rect {
  const snap = (edge: number, limit: number): number => Math.max(0, Math.min(2 * Math.round(edge / 2), limit));
  const left = snap(x, image.width);
  const top = snap(y, image.height);
  return { x: left, y: top, width: snap(x + width, image.width) - left, height: snap(y + height, image.height) - top };
}

/** Makes the pixels of one screen. What it returns is valid until the next call. */
export class Compositor {
  private readonly kernel = loadKernel<GfxKernel>("gfx");
  private readonly imageSize: Size;
  private readonly image: number;
  private readonly pixels: number;
  private readonly overlay: number;
  private hasOverlay = false;
  private readonly filters = {
    luma: { horizontal: this.kernel.createFilter(), vertical: this.kernel.createFilter() },
    chroma: { horizontal: this.kernel.createFilter(), vertical: this.kernel.createFilter() },
  };
  private source = { address: 0, bytes: 0 };
  /** What the filters and the bars around the picture were last made for. */
  private preparedFor: string | undefined;
  private matrix: ColourMatrix = "bt709";

  constructor(private readonly size: Size) {
    this.imageSize = { width: evenUp(size.width), height: evenUp(size.height) };
    this.image = this.kernel.allocate(this.lumaBytes * 1.5 + SLACK_BYTES);
    this.pixels = this.kernel.allocate(this.lumaBytes * 4 + SLACK_BYTES);
    this.overlay = this.kernel.allocate(this.lumaBytes * 4 + SLACK_BYTES);
  }

  /** The video plane with nothing on it. */
  drawBlack(): VideoImage {
    this.preparedFor = undefined;
    this.view(this.image, this.lumaBytes * 1.5)
      .fill(BLACK.chroma)
      .fill(BLACK.luma, 0, this.lumaBytes);
    return this.videoImage();
  }

  /** The video plane with part of a picture scaled onto it, and black around that. */
  drawPicture(picture: Picture, placement: Placement): VideoImage {
    const to = fitToImage(placement.to, this.imageSize);
    if (!(to.width > 0 && to.height > 0)) return this.drawBlack();
    this.prepare(picture, placement.from, to);
    const standardDefinition = picture.height <= TALLEST_STANDARD_DEFINITION;
    this.matrix = MATRIX_CODES.get(picture.colour?.matrix ?? 0) ?? (standardDefinition ? "bt601" : "bt709");

    let target = this.image;
    picture.planes.forEach(({ data, stride }, index) => {
      const divisor = index === 0 ? 1 : 2;
      const { horizontal, vertical } = index === 0 ? this.filters.luma : this.filters.chroma;
      const source = this.load(data.subarray(0, stride * Math.ceil(picture.height / divisor)));
      const targetStride = this.imageSize.width / divisor;
      const corner = target + (to.y * targetStride + to.x) / divisor;
      this.kernel.scalePlane(
        source,
        stride,
        Math.ceil(picture.width / divisor),
        corner,
        targetStride,
        horizontal,
        vertical,
      );
      target += this.lumaBytes / divisor ** 2;
    });
    return this.videoImage();
  }

  setOverlay(pixels: Uint8Array | undefined): void {
    this.hasOverlay = pixels !== undefined;
    if (pixels) this.view(this.overlay, pixels.length).set(pixels);
  }

  /** The video plane as last drawn, under the overlay, as RGBA. */
  flatten(): Uint8Array {
    const { width, height } = this.size;
    this.kernel.convertToRgba(this.image, width, height, this.pixels, ...LUMA_SHARES[this.matrix]);
    if (this.hasOverlay) this.kernel.blendOver(this.pixels, this.overlay, width * height);
    return this.view(this.pixels, width * height * 4);
  }

  private get lumaBytes(): number {
    return this.imageSize.width * this.imageSize.height;
  }

  private view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.kernel.memory.buffer, address, bytes);
  }

  private videoImage(): VideoImage {
    return { data: this.view(this.image, this.lumaBytes * 1.5), matrix: this.matrix };
  }

  private load(plane: Uint8Array): number {
    if (plane.length > this.source.bytes) {
      // Kernel memory is never given back, so it grows in big steps.
      const bytes = Math.max(plane.length, 2 * this.source.bytes);
      this.source = { address: this.kernel.allocate(bytes + SLACK_BYTES), bytes };
    }
    this.view(this.source.address, plane.length).set(plane);
    return this.source.address;
  }

  private prepare({ width, height, progressiveFrame }: Picture, from: Rect, to: Rect): void {
    const key = JSON.stringify([width, height, progressiveFrame, from, to]);
    if (key === this.preparedFor) return;
    this.drawBlack();
    this.preparedFor = key;

    const { luma, chroma } = this.filters;
    const softness = progressiveFrame ? 1 : FIELD_BLEND_WIDTH;
    // Chroma sits on the even luma columns, a quarter of its own sample left of centre, both before and after.
    const chromaLeft = from.x / 2 + (1 - from.width / to.width) / 4;
    this.kernel.designHorizontal(luma.horizontal, width, from.x, from.width, to.width);
    this.kernel.designVertical(luma.vertical, height, from.y, from.height, to.height, softness);
    this.kernel.designHorizontal(chroma.horizontal, Math.ceil(width / 2), chromaLeft, from.width / 2, to.width / 2);
    this.kernel.designVertical(
      chroma.vertical,
      Math.ceil(height / 2),
      from.y / 2,
      from.height / 2,
      to.height / 2,
      softness,
    );
  }
}
