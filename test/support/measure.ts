/** Signal-to-noise ratio in dB of `actual` against `expected`, which must be as long. */
export function snrDb(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  let signal = 0;
  for (let i = 0; i < expected.length; i++) signal += expected[i] ** 2;
  return 10 * Math.log10(signal / squaredError(actual, expected));
}

/** Peak signal-to-noise ratio in dB of eight-bit samples. */
export function psnrDb(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  return 10 * Math.log10((255 ** 2 * expected.length) / squaredError(actual, expected));
}

export function largestDifference(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  checkLengths(actual, expected);
  let largest = 0;
  for (let i = 0; i < expected.length; i++) largest = Math.max(largest, Math.abs(actual[i] - expected[i]));
  return largest;
}

function squaredError(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  checkLengths(actual, expected);
  let sum = 0;
  for (let i = 0; i < expected.length; i++) sum += (actual[i] - expected[i]) ** 2;
  return sum;
}

function checkLengths(actual: ArrayLike<number>, expected: ArrayLike<number>) {
  if (actual.length !== expected.length || expected.length === 0) {
    throw new Error(`Cannot compare ${actual.length} values with ${expected.length}.`);
  }
}
