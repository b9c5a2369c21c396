import { loadKernel, type Kernel } from "../kernel.ts";

/** The stride and size of the planes in a call, and 0 if the field has their even rows or else 1. */
export type FieldLayout = [stride: number, width: number, height: number, parity: number];

export interface GfxExports {
  readonly COMBING: { readonly value: number };
  readonly COMBING_STRIPS: { readonly value: number };
  allocate(bytes: number): number;
  measureCombing(before: number, field: number, after: number, ...layout: FieldLayout): void;
  deinterlacePlane(
    target: number,
    earlier: number,
    before: number,
    field: number,
    after: number,
    later: number,
    ...layout: FieldLayout
  ): void;
  interpolatePlane(target: number, field: number, ...layout: FieldLayout): void;
  weavePlane(target: number, field: number, partner: number, twin: number, ...layout: FieldLayout): void;
  createFilter(): number;
  designHorizontal(filter: number, inputs: number, from: number, span: number, outputs: number): void;
  designVertical(filter: number, inputs: number, from: number, span: number, outputs: number): void;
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
  swapRedAndBlue(pixels: number, count: number): void;
  blendOver(pixels: number, overlay: number, count: number): void;
}

export type GfxKernel = Kernel<GfxExports>;

/** The kernel reads and writes whole vectors. */
export const SLACK_BYTES = 64;

export function loadGfxKernel(): GfxKernel {
  return loadKernel<GfxExports>("gfx");
}

/** Kernel memory that grows when it must, and then loses what it held. */
export class Room {
  address = 0;
  private bytes = 0;

  constructor(private readonly kernel: GfxKernel) {}

  reserve(bytes: number): number {
    if (bytes > this.bytes) {
      // Kernel memory is never given back, so it grows in big steps.
      this.bytes = Math.max(bytes, 2 * this.bytes);
      this.address = this.kernel.allocate(this.bytes + SLACK_BYTES);
    }
    return this.address;
  }
}
