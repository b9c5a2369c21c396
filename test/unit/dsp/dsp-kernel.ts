import { loadKernel } from "../../../firmware/runtime/kernel.ts";
import { SAMPLE_ENCODINGS, type SampleEncoding } from "../../../hal/ports/samples.ts";
import type { Planar } from "../../support/reference/samples.ts";

interface DspExports {
  allocate(bytes: number): number;
  resetConditioner(encoding: number, floor: number): void;
  condition(bytes: number, count: number, re: number, im: number): void;
  designResampler(passband: number, stopband: number, attenuationDb: number): number;
  resample(re: number, im: number, position: number, step: number, toRe: number, toIm: number, count: number): void;
  rotate(re: number, im: number, toRe: number, toIm: number, count: number, turns: number, step: number): void;
}

const MOST_SAMPLES = 1 << 18;
const OVERRUN = 16;
const GUARD = 12345;

/** The kernel with arrays in place of pointers. No buffer is aligned, and a write beyond the allowance throws. */
export function dspKernel() {
  const kernel = loadKernel<DspExports>("dsp");
  const [raw, re, im, toRe, toIm] = Array.from({ length: 5 }, () => kernel.allocate(8 * MOST_SAMPLES + 256) + 4);
  const floats = (at: number, count: number) => new Float32Array(kernel.memory.buffer, at, count);

  function collect(count: number, write: () => void) {
    const guards = [toRe, toIm].map((at) => floats(at + 4 * (count + OVERRUN), OVERRUN).fill(GUARD));
    write();
    if (guards.some((guard) => guard.some((value) => value !== GUARD))) throw new Error("It wrote past the end.");
    return { re: floats(toRe, count).slice(), im: floats(toIm, count).slice() };
  }

  function place(signal: Planar) {
    floats(re, signal.re.length).set(signal.re);
    floats(im, signal.im.length).set(signal.im);
  }

  return {
    reset: (encoding: SampleEncoding, floor: number) =>
      kernel.resetConditioner(SAMPLE_ENCODINGS.indexOf(encoding), floor),
    condition(values: Uint8Array | Int8Array | Int16Array | Float32Array) {
      const memory = new Uint8Array(kernel.memory.buffer, raw + 1, values.byteLength + 32).fill(0x7b);
      memory.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
      return collect(values.length / 2, () => kernel.condition(raw + 1, values.length / 2, toRe, toIm));
    },
    design: (passband: number, stopband: number, db: number) => kernel.designResampler(passband, stopband, db),
    resample(signal: Planar, position: number, step: number, count: number) {
      place(signal);
      return collect(count, () => kernel.resample(re, im, position, step, toRe, toIm, count));
    },
    rotate(signal: Planar, turns: number, step: number) {
      place(signal);
      return collect(signal.re.length, () => kernel.rotate(re, im, toRe, toIm, signal.re.length, turns, step));
    },
  };
}
