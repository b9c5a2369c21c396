// The (273,191) difference-set cyclic code, which ISDB shortens for the TMCC and the earthquake warning
// (ARIB STD-B46 clause 3.15.6). Bits are in the order sent, highest power first.

export const PARITY_BITS = 82;

const LENGTH = 273;
const GENERATOR = [77, 76, 71, 67, 66, 56, 52, 48, 40, 36, 34, 24, 22, 18, 10, 4, 0];
/** Each cyclic shift of these powers, negated, adds up to zero in a code word, and any two shifts share just one bit. */
const DIFFERENCE_SET = [0, 18, 24, 46, 50, 67, 103, 112, 115, 126, 128, 159, 166, 167, 186, 196, 201];
const ITERATIONS = 12;
/** Noise fails half the checks, and goes on doing so. A word that can be mended is far below this by then. */
const HOPELESS = { iterations: 3, failures: 90 };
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

/** The parity checks of a shortened word, as their bits end to end. Check `n` runs from `starts[n]` to `starts[n + 1]`. */
interface Checks {
  readonly bits: Uint16Array;
  readonly starts: Uint16Array;
}

const checksByLength = new Map<number, Checks>();

function checksFor(length: number): Checks {
  const known = checksByLength.get(length);
  if (known) return known;
  const lists = Array.from({ length: LENGTH }, (_, shift) =>
    DIFFERENCE_SET.map((power) => length - 1 - ((shift - power + LENGTH) % LENGTH)).filter((bit) => bit >= 0),
  );
  let edges = 0;
  const checks = {
    bits: Uint16Array.from(lists.flat()),
    starts: Uint16Array.of(0, ...lists.map((list) => (edges += list.length))),
  };
  checksByLength.set(length, checks);
  return checks;
}

function countFailures({ bits, starts }: Checks, beliefs: Float64Array): number {
  let failures = 0;
  for (let check = 0, edge = 0; check < LENGTH; check++) {
    let parity = 0;
    for (const end = starts[check + 1] ?? 0; edge < end; edge++) parity ^= Number((beliefs[bits[edge] ?? 0] ?? 0) < 0);
    failures += parity;
  }
  return failures;
}

/** Replaces what each check has told its bits, which is kept in `messages`, by the min-sum rule. */
function consult({ bits, starts }: Checks, beliefs: Float64Array, messages: Float64Array): void {
  for (let check = 0; check < LENGTH; check++) {
    const first = starts[check] ?? 0;
    const end = starts[check + 1] ?? 0;
    let weakest = Infinity;
    let nextWeakest = Infinity;
    let odd = 0;
    for (let edge = first; edge < end; edge++) {
      const bit = bits[edge] ?? 0;
      const input = (beliefs[bit] = (beliefs[bit] ?? 0) - (messages[edge] ?? 0));
      const size = Math.abs(input);
      odd ^= Number(input < 0);
      if (size >= nextWeakest) continue;
      nextWeakest = Math.max(weakest, size);
      weakest = Math.min(weakest, size);
    }
    for (let edge = first; edge < end; edge++) {
      const bit = bits[edge] ?? 0;
      const input = beliefs[bit] ?? 0;
      const sign = 1 - 2 * (odd ^ Number(input < 0));
      const message = DAMPING * sign * (Math.abs(input) === weakest ? nextWeakest : weakest);
      beliefs[bit] = input + (messages[edge] = message);
    }
  }
}

/**
 * Corrects a word of soft bits (positive for 0, negative for 1) by belief propagation, which mends 8 wrong bits and
 * usually up to 12. Returns the information bits, or undefined if it finds no code word.
 */
export function decodeDifferenceSet(soft: ArrayLike<number>): number[] | undefined {
  const checks = checksFor(soft.length);
  const beliefs = Float64Array.from(soft);
  const messages = new Float64Array(checks.bits.length);
  for (let iteration = 0; ; iteration++) {
    const failures = countFailures(checks, beliefs);
    if (failures === 0) break;
    if (iteration === ITERATIONS || (iteration >= HOPELESS.iterations && failures > HOPELESS.failures))
      return undefined;
    consult(checks, beliefs, messages);
  }
  // A bit of which nothing was known counts as corrected, since silence satisfies every check without being a message.
  if (beliefs.filter((value, bit) => !(value * (soft[bit] ?? 0) > 0)).length > MOST_CORRECTIONS) return undefined;
  return Array.from(beliefs.subarray(0, soft.length - PARITY_BITS), (value) => (value < 0 ? 1 : 0));
}
