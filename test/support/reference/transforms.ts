/** One bin of the discrete Fourier transform, from its definition. `sign` is that of the exponent. */
export function dftBin(re: Float32Array, im: Float32Array, bin: number, sign: 1 | -1) {
  const sum = { re: 0, im: 0 };
  for (let n = 0; n < re.length; n++) {
    const angle = (sign * 2 * Math.PI * ((n * bin) % re.length)) / re.length;
    sum.re += re[n] * Math.cos(angle) - im[n] * Math.sin(angle);
    sum.im += re[n] * Math.sin(angle) + im[n] * Math.cos(angle);
  }
  return sum;
}

/** The discrete Fourier transform, by splitting into even and odd points. */
export function dft(re: number[], im: number[], sign: 1 | -1): { re: number[]; im: number[] } {
  const size = re.length;
  if (size === 1) return { re, im };
  const [even, odd] = [0, 1].map((parity) => {
    const pick = (values: number[]) => values.filter((_, n) => n % 2 === parity);
    return dft(pick(re), pick(im), sign);
  });
  const result = { re: [] as number[], im: [] as number[] };
  for (let k = 0; k < size; k++) {
    const angle = (sign * 2 * Math.PI * k) / size;
    const at = k % (size / 2);
    result.re.push(even.re[at] + odd.re[at] * Math.cos(angle) - odd.im[at] * Math.sin(angle));
    result.im.push(even.im[at] + odd.re[at] * Math.sin(angle) + odd.im[at] * Math.cos(angle));
  }
  return result;
}

/** All 2N samples of the inverse MDCT of N coefficients, from its definition. */
export function plainImdct(coefficients: Float32Array, scale: number) {
  const count = coefficients.length;
  return Float64Array.from({ length: 2 * count }, (_, n) => {
    const step = (Math.PI / count) * (n + 0.5 + count / 2);
    return scale * coefficients.reduce((sum, value, k) => sum + value * Math.cos(step * (k + 0.5)), 0);
  });
}

/** The rising half of a Kaiser-Bessel-derived window, with I₀ taken from its integral. */
export function kaiserBesselWindow(count: number, alpha: number) {
  const steps = 64;
  let sum = 0;
  const sums = Array.from({ length: count + 1 }, (_, n) => {
    const argument = Math.PI * alpha * Math.sqrt(1 - ((2 * n) / count - 1) ** 2);
    for (let step = 0.5; step < steps; step++) sum += Math.exp(argument * Math.cos((Math.PI * step) / steps));
    return sum;
  });
  return sums.slice(0, count).map((part) => Math.sqrt(part / sum));
}
