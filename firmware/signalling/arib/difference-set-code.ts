// The (273,191) difference-set cyclic code, which ISDB shortens for the TMCC and the earthquake warning
// (ARIB STD-B46 clause 3.15.6). Bits are in the order sent, highest power first.

export const PARITY_BITS = 82;

const LENGTH = 273;
const GENERATOR = [77, 76, 71, 67, 66, 56, 52, 48, 40, 36, 34, 24, 22, 18, 10, 4, 0];
/** Each cyclic shift of these powers, negated, adds up to zero in a code word, and any two shifts share just one bit. */
const DIFFERENCE_SET = [0, 18, 24, 46, 50, 67, 103, 112, 115, 126, 128, 159, 166, 167, 186, 196, 201];
const ITERATIONS = 12;
/** Belief propagation finds some code word even in noise, now and then. Only one in a million lies this near by chance. */
const MOST_CORRECTIONS = 12;
/** The min-sum rule overstates what a check knows, the more so with 17 checks on each bit. */
const DAMPING = 0.4;

/** The information bits followed by their parity. */
export function encodeDifferenceSet(information: readonly number[]): number[] {
  const remainder = [...information, ...new Array<number>(PARITY_BITS).fill(0)];
  information.forEach((_, index) => {
    if (remainder[index])
      for (const power of GENERATOR)
        remainder[index + PARITY_BITS - power] = 1 - (remainder[index + PARITY_BITS - power] ?? 0);
  });
  return [...information, ...remainder.slice(information.length)];
}

const checksByLength = new Map<number, readonly (readonly number[])[]>();

/** The parity checks of a word shortened to `length`, as lists of its bits. */
function checksFor(length: number): readonly (readonly number[])[] {
  const checks =
    checksByLength.get(length) ??
    Array.from({ length: LENGTH }, (_, shift) =>
      DIFFERENCE_SET.map((power) => length - 1 - ((shift - power + LENGTH) % LENGTH)).filter((bit) => bit >= 0),
    );
  checksByLength.set(length, checks);
  return checks;
}

function isSatisfied(check: readonly number[], beliefs: Float64Array): boolean {
  let even = true;
  for (const bit of check) if ((beliefs[bit] ?? 0) < 0) even = !even;
  return even;
}

/** Replaces what one check has told its bits, which is kept in `messages` from `first` on, by the min-sum rule. */
function consult(check: readonly number[], beliefs: Float64Array, messages: Float64Array, first: number): void {
  let weakest = Infinity;
  let nextWeakest = Infinity;
  let sign = DAMPING;
  let edge = first;
  for (const bit of check) {
    const input = (beliefs[bit] = (beliefs[bit] ?? 0) - (messages[edge++] ?? 0));
    nextWeakest = Math.min(nextWeakest, Math.max(weakest, Math.abs(input)));
    weakest = Math.min(weakest, Math.abs(input));
    if (input < 0) sign = -sign;
  }
  edge = first;
  for (const bit of check) {
    const input = beliefs[bit] ?? 0;
    const message = (input < 0 ? -sign : sign) * (Math.abs(input) === weakest ? nextWeakest : weakest);
    beliefs[bit] = input + (messages[edge++] = message);
  }
}

/**
 * Corrects a word of soft bits (positive for 0, negative for 1) by belief propagation, which mends 8 wrong bits and
 * usually up to 12. Returns the information bits, or undefined if it finds no code word.
 */
export function decodeDifferenceSet(soft: ArrayLike<number>): number[] | undefined {
  const checks = checksFor(soft.length);
  const beliefs = Float64Array.from(soft);
  const messages = new Float64Array(LENGTH * DIFFERENCE_SET.length);
  for (let iteration = 0; !checks.every((check) => isSatisfied(check, beliefs)); iteration++) {
    if (iteration === ITERATIONS) return undefined;
    checks.forEach((check, index) => consult(check, beliefs, messages, index * DIFFERENCE_SET.length));
  }
  // A bit of which nothing was known counts as corrected, since silence satisfies every check without being a message.
  if (beliefs.filter((value, bit) => !(value * (soft[bit] ?? 0) > 0)).length > MOST_CORRECTIONS) return undefined;
  return Array.from(beliefs.subarray(0, soft.length - PARITY_BITS), (value) => (value < 0 ? 1 : 0));
}
