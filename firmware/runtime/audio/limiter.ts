import { framesIn, RenderKernel, type Planes } from "./render-kernel.ts";

/** Keeps sound under a ceiling by turning it down ahead of each peak. To see ahead, it holds one block back. */
export class Limiter<Block extends { readonly planes: Planes }> {
  /** As a share of full scale. */
  ceiling = 1;
  private readonly kernel = new RenderKernel();
  private held: Block | undefined;

  /** A block's planes are valid during `emit` alone. */
  constructor(private readonly emit: (block: Block) => void) {}

  push(block: Block): void {
    const { kernel } = this;
    const [channels, frames] = [block.planes.length, framesIn(block.planes)];
    kernel.load("INPUT", block.planes);
    const peak = kernel.exports.openingPeak(channels, frames);
    if (this.held) this.release(peak);
    else kernel.exports.resetLimiter(peak, this.ceiling);
    kernel.load("OUTPUT", block.planes);
    this.held = { ...block, planes: kernel.planes("OUTPUT", channels, frames) };
  }

  /** Nothing follows the last block. */
  flush(): void {
    this.release(0);
  }

  discard(): void {
    this.held = undefined;
  }

  private release(nextPeak: number): void {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    this.kernel.exports.limit(held.planes.length, framesIn(held.planes), nextPeak, this.ceiling);
    this.emit(held);
  }
}
