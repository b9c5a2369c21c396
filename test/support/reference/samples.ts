export interface Planar {
  re: ArrayLike<number>;
  im: ArrayLike<number>;
}

/** e^(2πi·turns(n)) for each n. */
export function phasors(count: number, turns: (n: number) => number) {
  return {
    re: Float64Array.from({ length: count }, (_, n) => Math.cos(2 * Math.PI * turns(n))),
    im: Float64Array.from({ length: count }, (_, n) => Math.sin(2 * Math.PI * turns(n))),
  };
}

export function multiply(a: Planar, b: Planar) {
  return {
    re: Float64Array.from(a.re, (re, n) => re * b.re[n] - a.im[n] * b.im[n]),
    im: Float64Array.from(a.re, (re, n) => re * b.im[n] + a.im[n] * b.re[n]),
  };
}

/** The mean of a·b, or with `sign` −1 of a·b*, as its squared size. */
export function correlation(a: Planar, b: Planar, sign: 1 | -1) {
  let re = 0;
  let im = 0;
  for (let n = 0; n < a.re.length; n++) {
    re += a.re[n] * b.re[n] - sign * a.im[n] * b.im[n];
    im += sign * a.re[n] * b.im[n] + a.im[n] * b.re[n];
  }
  return (re ** 2 + im ** 2) / a.re.length ** 2;
}

export function joined({ re, im }: Planar) {
  return [...Array.from(re), ...Array.from(im)];
}
