import { LUMA_SHARES, type ColourMatrix, type Size } from "../../ports/display.ts";
import { KERNEL_PATH, type ImageHeader } from "../protocol.ts";

interface ColourKernel {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): number;
  convertToRgba(
    image: number,
    width: number,
    height: number,
    pixels: number,
    redShare: number,
    blueShare: number,
  ): void;
}

/** What is drawn now reaches the glass about one refresh later; half a refresh more picks the nearest. */
const REFRESHES_AHEAD = 1.5;
const SLOWEST_REFRESH = 1 / 50;
const MAX_QUEUED = 16;
/** Bytes for each pixel, with room for the kernel's whole vectors and for sides rounded up. */
const BUFFER_PER_PIXEL = 5;

/** The two planes of the screen. Times are seconds on the page's clock. */
export class Panel {
  private waiting: { readonly data: Uint8Array; readonly matrix: ColourMatrix; readonly at: number }[] = [];
  private buffers: { readonly image: number; readonly pixels: number } | undefined;
  private lastRefresh = 0;

  private constructor(
    private readonly picture: HTMLCanvasElement,
    private readonly overlay: HTMLCanvasElement,
    private readonly kernel: ColourKernel,
  ) {
    requestAnimationFrame((time) => this.refresh(time / 1000));
  }

  static async create(picture: HTMLCanvasElement, overlay: HTMLCanvasElement): Promise<Panel> {
    const abort = (): never => {
      throw new Error("The screen kernel has run out of memory.");
    };
    const { instance } = await WebAssembly.instantiateStreaming(fetch(KERNEL_PATH), { env: { abort } });
    return new Panel(picture, overlay, instance.exports as unknown as ColourKernel);
  }

  take(header: ImageHeader, data: Uint8Array<ArrayBuffer>, at: number): void {
    if (!this.buffers || header.width !== this.picture.width || header.height !== this.picture.height)
      this.resize(header);
    if (header.kind !== "overlay") {
      this.waiting = [
        ...this.waiting.filter((other) => other.at < at).slice(-MAX_QUEUED),
        { data, matrix: header.kind, at },
      ];
      return;
    }
    this.overlay.hidden = data.length === 0;
    if (data.length > 0)
      this.overlay
        .getContext("2d")
        ?.putImageData(new ImageData(new Uint8ClampedArray(data.buffer), header.width), 0, 0);
  }

  private resize({ width, height }: Size): void {
    for (const canvas of [this.picture, this.overlay]) Object.assign(canvas, { width, height });
    document.body.style.setProperty("--shape", String(width / height));
    const bytes = width * height * BUFFER_PER_PIXEL;
    this.buffers = { image: this.kernel.allocate(bytes), pixels: this.kernel.allocate(bytes) };
    this.waiting = [];
  }

  private refresh(now: number): void {
    requestAnimationFrame((time) => this.refresh(time / 1000));
    const horizon = now + REFRESHES_AHEAD * Math.min(now - this.lastRefresh, SLOWEST_REFRESH);
    this.lastRefresh = now;
    const due = this.waiting.splice(0, this.waiting.findLastIndex(({ at }) => at <= horizon) + 1).at(-1);
    if (!due || !this.buffers) return;

    const { width, height } = this.picture;
    const { image, pixels } = this.buffers;
    const { buffer } = this.kernel.memory;
    new Uint8Array(buffer).set(due.data, image);
    this.kernel.convertToRgba(image, width, height, pixels, ...LUMA_SHARES[due.matrix]);
    const rgba = new ImageData(new Uint8ClampedArray(buffer, pixels, width * height * 4), width);
    this.picture.getContext("2d", { alpha: false })?.putImageData(rgba, 0, 0);
  }
}
