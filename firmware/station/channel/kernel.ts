import { loadKernel, type Kernel } from "../../runtime/kernel.ts";
import { FLOAT_BYTES } from "../baseband.ts";

/** The addresses of a real plane and an imaginary one. */
export type Address = [re: number, im: number];

interface Exports {
  allocate(bytes: number): number;
  newResampler(passband: number, stopband: number, attenuationDb: number): number;
  tapsOf(resampler: number): number;
  resample(
    ...call: [resampler: number, ...from: Address, position: number, step: number, ...to: Address, count: number]
  ): void;
  rotate(...call: [...from: Address, ...to: Address, count: number, turns: number, step: number]): void;
  addPath(
    ...call: [
      ...from: Address,
      ...to: Address,
      count: number,
      gainRe: number,
      gainIm: number,
      slopeRe: number,
      slopeIm: number,
    ]
  ): void;
  seedNoise(seed: number): void;
  addNoise(...call: [...to: Address, count: number, sigma: number]): void;
  quantise(
    ...call: [...from: Address, count: number, encoding: number, target: number, ...gainsLeakAndOffsets: number[]]
  ): void;
}

export type ChannelKernel = Kernel<Exports>;

/** The input samples that go through the channel at a time. */
export const BLOCK = 8192;
/** Of the filters that delay and resample. */
export const ATTENUATION_DB = 66;
/** The kernel's routines round a count up, by less than this. */
const SLACK = 8;

export function loadChannelKernel(): ChannelKernel {
  return loadKernel<Exports>("channel");
}

/** Complex samples in the kernel's memory. Make it at set-up. */
export class SampleBuffer {
  private readonly start: number;
  private readonly stride: number;

  constructor(
    private readonly kernel: ChannelKernel,
    readonly length: number,
  ) {
    this.stride = Math.ceil(length / SLACK + 1) * SLACK;
    this.start = kernel.allocate(2 * this.stride * FLOAT_BYTES);
  }

  get planes(): [re: Float32Array, im: Float32Array] {
    const [re, im] = this.at(0);
    const { buffer } = this.kernel.memory;
    return [new Float32Array(buffer, re, this.length), new Float32Array(buffer, im, this.length)];
  }

  at(index: number): Address {
    return [this.start + index * FLOAT_BYTES, this.start + (this.stride + index) * FLOAT_BYTES];
  }

  /** Drops the oldest block, and moves the rest to the start. */
  advance(): void {
    for (const plane of this.planes) plane.copyWithin(0, BLOCK);
  }
}
