// Plain forms of the MPEG-2 kernel's SIMD routines, straight from the definitions in ISO/IEC 13818-2.

const BASIS = Float64Array.from({ length: 64 }, (_, index) => {
  const [frequency, sample] = [index >> 3, index & 7];
  return (frequency === 0 ? Math.SQRT1_2 / 2 : 0.5) * Math.cos(((2 * sample + 1) * frequency * Math.PI) / 16);
});

/** Transforms each row, and transposes. */
function transformRows(block: number[], inverse: boolean) {
  return block.map((_, index) => {
    const [output, row] = [index >> 3, index & 7];
    let sum = 0;
    for (let input = 0; input < 8; input++)
      sum += block[8 * row + input] * BASIS[inverse ? 8 * input + output : 8 * output + input];
    return sum;
  });
}

/** Annex A, in double precision and unrounded. */
export const forwardDct = (samples: number[]) => transformRows(transformRows(samples, false), false);
export const inverseDct = (coefficients: number[]) => transformRows(transformRows(coefficients, true), true);

/** 7.6.4: the prediction from the sample at `at`, moved by `halfX` and `halfY` half samples. */
export function predictSample(samples: Uint8Array, at: number, stride: number, halfX: number, halfY: number) {
  if (halfX && halfY) return (samples[at] + samples[at + 1] + samples[at + stride] + samples[at + stride + 1] + 2) >> 2;
  if (halfX) return (samples[at] + samples[at + 1] + 1) >> 1;
  if (halfY) return (samples[at] + samples[at + stride] + 1) >> 1;
  return samples[at];
}

/** The places of the whole start codes in `bytes`. */
export function startCodePlaces(bytes: Uint8Array) {
  return [...bytes.keys()].filter((at) => at + 3 < bytes.length && !bytes[at] && !bytes[at + 1] && bytes[at + 2] === 1);
}
