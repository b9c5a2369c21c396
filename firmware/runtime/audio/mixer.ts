import { loadKernel } from "../kernel.ts";
import type { Matrix } from "./downmix.ts";

interface MixKernel {
  readonly MAX_CHANNELS: { readonly value: number };
  readonly MAX_FRAMES: { readonly value: number };
  readonly INPUT: { readonly value: number };
  readonly MATRIX: { readonly value: number };
  readonly OUTPUT: { readonly value: number };
  mix(inputs: number, outputs: number, frames: number, fromVolume: number, toVolume: number): void;
}

/** Mixes planes of floats into interleaved 16-bit PCM. */
export class Mixer {
  private readonly kernel = loadKernel<MixKernel>("mix");
  private readonly maxChannels = this.kernel.MAX_CHANNELS.value;
  private readonly maxFrames = this.kernel.MAX_FRAMES.value;
  private readonly input: Float32Array;
  private readonly gains: Float32Array;
  private readonly output: Int16Array;
  private matrix: Matrix | undefined;

  constructor(private volume = 1) {
    const { buffer } = this.kernel.memory;
    this.input = new Float32Array(buffer, this.kernel.INPUT.value, this.maxChannels * this.maxFrames);
    this.gains = new Float32Array(buffer, this.kernel.MATRIX.value, this.maxChannels ** 2);
    this.output = new Int16Array(buffer, this.kernel.OUTPUT.value, this.maxChannels * this.maxFrames);
  }

  /** A new `volume` is reached by the end of the block. The result is valid until the next call. */
  mix(planes: readonly Float32Array[], matrix: Matrix, volume = 1): Int16Array {
    const frames = planes[0]?.length ?? 0;
    if (frames > this.maxFrames || Math.max(planes.length, matrix.length) > this.maxChannels) {
      throw new RangeError(`The mixer takes ${this.maxChannels} channels of ${this.maxFrames} samples at most.`);
    }
    if (matrix !== this.matrix) matrix.forEach((row, index) => this.gains.set(row, index * this.maxChannels));
    this.matrix = matrix;
    planes.forEach((plane, index) => this.input.set(plane, index * this.maxFrames));
    this.kernel.mix(planes.length, matrix.length, frames, this.volume, volume);
    this.volume = volume;
    return this.output.subarray(0, frames * matrix.length);
  }
}
