/**
 * From carriers to samples: the inverse FFT, the guard interval (ARIB STD-B46 clause 3.14.3) and the spectrum's skirts.
 *
 * Over the first few samples of each guard interval, the symbol before fades out as this one fades in. That is enough
 * for the mask of clause 5.4, and unlike a filter it leaves the rest of the symbol exact.
 *
 * Data is planar f32. The spectrum is in rising frequency with its centre at `size / 2`, which only inverts every other
 * sample of the transform.
 */
import { allocate } from "../../common/memory";
import { Fft } from "../../dsp/fft";

const FLOAT: i32 = sizeof<f32>();
const VECTOR: i32 = 16;

export class Synthesiser {
  /** Each of these is a real plane and then an imaginary one, of `size`, `size + guard` and `taper` values. */
  readonly spectrum: usize;
  readonly samples: usize;
  private readonly tails: usize;
  private readonly fadeIn: usize;
  private readonly fft: Fft;

  /** `guard` is a multiple of 4, and `taper` no longer than it. */
  constructor(
    readonly size: i32,
    private readonly guard: i32,
    private readonly taper: i32,
    private readonly gain: f32,
  ) {
    this.spectrum = allocate(2 * size * FLOAT);
    this.samples = allocate(2 * (size + guard) * FLOAT);
    this.tails = allocate(2 * taper * FLOAT);
    this.fadeIn = allocate(taper * FLOAT);
    this.fft = new Fft(size);
    for (let index = 0; index < taper; index++) {
      const angle = (Math.PI * <f64>(index + 1)) / <f64>(taper + 1);
      store<f32>(this.fadeIn + index * FLOAT, <f32>(0.5 - 0.5 * Math.cos(angle)));
    }
  }

  run(): void {
    const guardBytes = this.guard * FLOAT;
    const re = this.samples;
    const im = re + this.size * FLOAT + guardBytes;
    this.fft.inverse(this.spectrum, this.spectrum + this.size * FLOAT, re + guardBytes, im + guardBytes);
    this.finishPlane(re, this.tails);
    this.finishPlane(im, this.tails + this.taper * FLOAT);
  }

  private finishPlane(plane: usize, tail: usize): void {
    const guardBytes = this.guard * FLOAT;
    const useful = plane + guardBytes;
    const end = useful + this.size * FLOAT;
    const gains = f32x4(this.gain, -this.gain, this.gain, -this.gain);
    for (let at = useful; at < end; at += VECTOR) v128.store(at, f32x4.mul(v128.load(at), gains));
    memory.copy(plane, end - guardBytes, guardBytes);
    for (let at = 0; at < this.taper * FLOAT; at += FLOAT) {
      const fading = load<f32>(tail + at);
      store<f32>(plane + at, fading + load<f32>(this.fadeIn + at) * (load<f32>(plane + at) - fading));
      store<f32>(tail + at, load<f32>(useful + at));
    }
  }
}
