import type { Placement, Rect } from "../../../app/api.ts";
import {
  LUMA_SHARES,
  type ColourMatrix,
  type PixelOrder,
  type Size,
  type VideoImage,
} from "../../../hal/ports/display.ts";
import { planeSize, type Picture, type Showing } from "../video/picture.ts";
import { Deinterlacer, PLANES } from "./deinterlacer.ts";
import { loadGfxKernel, SLACK_BYTES } from "./gfx-kernel.ts";

const BLACK = { luma: 16, chroma: 128 };
const PAN_STEPS_PER_SAMPLE = 16;

const evenUp = (length: number): number => length + (length % 2);

/** Chroma is halved, so a picture starts and ends on even pixels. */
function fitToImage({ x, y, width, height }: Rect, image: Size): Rect {
  const snap = (edge: number, limit: number): number => Math.max(0, Math.min(2 * Math.round(edge / 2), limit));
  const left = snap(x, image.width);
  const top = snap(y, image.height);
  return { x: left, y: top, width: snap(x + width, image.width) - left, height: snap(y + height, image.height) - top };
}

/** A pan vector says where the frame's centre lies from the window's, so the window moves against it (13818-2, 6.3.12). */
function panned({ from, panWithin: limits }: Placement, { picture, step }: Showing): Rect {
  const offset = picture.panOffsets[step] ?? picture.panOffsets.at(-1);
  if (!limits || !offset) return from;
  const move = (axis: "x" | "y", side: keyof Size): number =>
    Math.max(
      limits[axis],
      Math.min(from[axis] - offset[axis] / PAN_STEPS_PER_SAMPLE, limits[axis] + limits[side] - from[side]),
    );
  return { ...from, x: move("x", "width"), y: move("y", "height") };
}

/** Makes the pixels of one screen. What it returns is valid until the next call. */
export class Compositor {
  private readonly kernel = loadGfxKernel();
  private readonly deinterlacer = new Deinterlacer(this.kernel);
  private readonly imageSize: Size;
  private readonly image: number;
  private readonly pixels: number;
  private readonly overlay: number;
  private hasOverlay = false;
  private readonly filters = {
    luma: { horizontal: this.kernel.createFilter(), vertical: this.kernel.createFilter() },
    chroma: { horizontal: this.kernel.createFilter(), vertical: this.kernel.createFilter() },
  };
  /** What the bars around the picture, and the filters, were last made for. */
  private prepared: { bars?: string; filters?: string } = {};
  private matrix: ColourMatrix = "bt709";
  private showing: Showing | undefined;

  constructor(
    private readonly size: Size,
    private readonly order: PixelOrder = "rgba",
  ) {
    this.imageSize = { width: evenUp(size.width), height: evenUp(size.height) };
    this.image = this.kernel.allocate(this.lumaBytes * 1.5 + SLACK_BYTES);
    this.pixels = this.kernel.allocate(this.lumaBytes * 4 + SLACK_BYTES);
    this.overlay = this.kernel.allocate(this.lumaBytes * 4 + SLACK_BYTES);
  }

  /** What the video plane is to show from now on. The picture must stay valid until the next is given. */
  take(showing: Showing | undefined, matrix = this.matrix): void {
    this.showing = showing;
    this.matrix = matrix;
    if (showing) this.deinterlacer.take(showing);
  }

  /** The video plane, with part of the picture scaled onto it and black around that. Undefined stretches all over all. */
  drawVideo(placement: Placement | undefined): VideoImage {
    const { showing, imageSize } = this;
    const to = fitToImage(placement?.to ?? { x: 0, y: 0, ...imageSize }, imageSize);
    const visible = showing && to.width > 0 && to.height > 0;
    this.drawBars(visible ? to : undefined);
    if (visible) {
      const { picture } = showing;
      this.designFilters(
        picture,
        placement ? panned(placement, showing) : { x: 0, y: 0, ...planeSize(picture, 0) },
        to,
      );
      this.scale(picture, to);
    }
    return { data: this.view(this.image, this.lumaBytes * 1.5), matrix: this.matrix };
  }

  setOverlay(pixels: Uint8Array | undefined): void {
    this.hasOverlay = pixels !== undefined;
    if (pixels) this.view(this.overlay, pixels.length).set(pixels);
  }

  /** The video plane as last drawn, under the overlay, as finished pixels. */
  flatten(): Uint8Array {
    const { width, height } = this.size;
    this.kernel.convertToRgba(this.image, width, height, this.pixels, ...LUMA_SHARES[this.matrix]);
    if (this.hasOverlay) this.kernel.blendOver(this.pixels, this.overlay, width * height);
    if (this.order === "bgra") this.kernel.swapRedAndBlue(this.pixels, width * height);
    return this.view(this.pixels, width * height * 4);
  }

  private get lumaBytes(): number {
    return this.imageSize.width * this.imageSize.height;
  }

  private view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.kernel.memory.buffer, address, bytes);
  }

  private drawBars(around: Rect | undefined): void {
    const key = JSON.stringify([around]);
    if (key === this.prepared.bars) return;
    this.prepared.bars = key;
    this.view(this.image, this.lumaBytes * 1.5)
      .fill(BLACK.chroma)
      .fill(BLACK.luma, 0, this.lumaBytes);
  }

  private designFilters(picture: Picture, from: Rect, to: Rect): void {
    const key = JSON.stringify([picture.width, picture.height, from, to]);
    if (key === this.prepared.filters) return;
    this.prepared.filters = key;

    const { luma, chroma } = this.filters;
    const half = planeSize(picture, 1);
    // Chroma sits on the even luma columns, a quarter of its own sample left of centre, both before and after.
    const chromaLeft = from.x / 2 + (1 - from.width / to.width) / 4;
    this.kernel.designHorizontal(luma.horizontal, picture.width, from.x, from.width, to.width);
    this.kernel.designVertical(luma.vertical, picture.height, from.y, from.height, to.height);
    this.kernel.designHorizontal(chroma.horizontal, half.width, chromaLeft, from.width / 2, to.width / 2);
    this.kernel.designVertical(chroma.vertical, half.height, from.y / 2, from.height / 2, to.height / 2);
  }

  private scale(picture: Picture, to: Rect): void {
    let target = this.image;
    for (const plane of PLANES) {
      const divisor = plane === 0 ? 1 : 2;
      const { horizontal, vertical } = plane === 0 ? this.filters.luma : this.filters.chroma;
      const source = this.deinterlacer.plane(plane);
      const targetStride = this.imageSize.width / divisor;
      const corner = target + (to.y * targetStride + to.x) / divisor;
      const { width } = planeSize(picture, plane);
      this.kernel.scalePlane(source, picture.planes[plane].stride, width, corner, targetStride, horizontal, vertical);
      target += this.lumaBytes / divisor ** 2;
    }
  }
}
