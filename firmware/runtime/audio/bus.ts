import type { Matrix } from "./downmix.ts";
import { framesIn, RenderKernel, type Planes } from "./render-kernel.ts";

/** Sums sounds of one length, each through a matrix of its own. */
export class Bus {
  private readonly kernel = new RenderKernel();

  /** Starts a sum at silence, and returns its planes, which are valid until the next call. */
  open(channels: number, frames: number): Planes {
    return this.kernel.planes("OUTPUT", channels, frames).map((plane) => plane.fill(0));
  }

  /** The gains glide from one matrix to the other. If their shapes differ, the second holds throughout. */
  add(planes: Planes, from: Matrix | undefined, to: Matrix): void {
    const glides = from?.length === to.length && from[0]?.length === planes.length;
    this.setGains("FROM_GAINS", glides ? from : to);
    this.setGains("TO_GAINS", to);
    this.kernel.load("INPUT", planes);
    this.kernel.exports.addToBus(planes.length, to.length, framesIn(planes));
  }

  private setGains(name: "FROM_GAINS" | "TO_GAINS", matrix: Matrix): void {
    const { exports, maxChannels } = this.kernel;
    const gains = new Float32Array(exports.memory.buffer, exports[name].value, maxChannels ** 2);
    matrix.forEach((row, output) => gains.set(row, output * maxChannels));
  }
}
