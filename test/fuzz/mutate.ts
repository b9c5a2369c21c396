import { seededRandom } from "../support/random.ts";

const EDGES = [0, 0, 1, 2, 3, 0x0f, 0x10, 0x1f, 0x3f, 0x40, 0x47, 0x7f, 0x80, 0xf0, 0xfe, 0xff, 0xff];
const ODD_VALUES = [null, true, -1, 0, 0.5, 255, 65536, 2 ** 31, 2 ** 53, -1e300, 1e300, "", " ", "0", "\0", "\ud800"];
const ODD_WORDS = [
  ...["", "0", "-1", "1e999", "NaN", "99999999999999999999", "0x10", "1.5", "%", "%00", "%ff", "\0", "\ufeff", "屋上"],
  ...[
    "__proto__",
    "constructor",
    "toString",
    "=",
    ":",
    ";",
    ",",
    '"',
    "[",
    "]",
    "&",
    "/",
    "\n",
    "\r",
    "x".repeat(3000),
  ],
];

export type Chance = ReturnType<typeof chanceOf>;

/** Seeded choices, and ways to damage an input. None changes its argument. */
export function chanceOf(seed: number) {
  const random = seededRandom(Math.imul(seed, 0x9e3779b1));
  const { integer, fraction } = random;
  const pick = <Item>(items: ArrayLike<Item>) => items[integer(0, items.length - 1)];
  const oneIn = (count: number) => integer(1, count) === 1;
  /** From 0 to `most`, and as likely to have few digits as many. */
  const size = (most: number) => Math.floor((most + 2) ** fraction()) - 1;
  const times = <Item>(count: number, make: (index: number) => Item) =>
    Array.from({ length: count }, (_, index) => make(index));
  const byte = () => (oneIn(2) ? pick(EDGES) : integer(0, 255));

  /** Keeps the length. Headers get more than their share: those at the start, and those at `places`. */
  function overwrite(input: ArrayLike<number>, places: readonly number[] = [0]) {
    const bytes = Uint8Array.from(input);
    for (let count = 1 + size(12); count > 0; count--) {
      const at = oneIn(2) ? integer(0, bytes.length) : (pick(places) ?? 0) + size(40);
      pick([
        () => (bytes[at] ^= 1 << integer(0, 7)),
        () => (bytes[at] ^= 1 << integer(0, 7)),
        () => (bytes[at] = byte()),
        () => (bytes[at] += pick([-1, 1])),
        () => bytes.fill(byte(), at, at + size(64)),
        () => bytes.copyWithin(at, integer(0, bytes.length), integer(0, bytes.length)),
      ])();
    }
    return bytes;
  }

  /** Also loses, repeats and inserts bytes, and cuts the end off. */
  function mutate(input: ArrayLike<number>, places?: readonly number[]) {
    let bytes: Uint8Array = overwrite(input, places);
    while (oneIn(3)) {
      const [at, length] = [integer(0, bytes.length), size(400)];
      const rest = pick([
        () => [],
        () => [bytes.subarray(at + length)],
        () => [bytes.subarray(Math.max(0, at - length))],
        () => [random.bytes(length), bytes.subarray(at)],
      ])();
      bytes = new Uint8Array(Buffer.concat([bytes.subarray(0, at), ...rest]));
    }
    return bytes;
  }

  /** Loses, repeats and swaps items, and gives some to `damage`. */
  function disturb<Item>(items: readonly Item[], damage: (item: Item) => Item) {
    const rarity = 1 + size(items.length);
    return items.flatMap((item) => {
      if (!oneIn(rarity)) return [item];
      return oneIn(4) ? pick([[], [item, item], [pick(items)]]) : [damage(item)];
    });
  }

  function inPieces(bytes: Uint8Array) {
    const most = bytes.length / (1 + size(200));
    const pieces: Uint8Array[] = [];
    for (let at = 0; at < bytes.length;) pieces.push(Uint8Array.from(bytes.subarray(at, (at += integer(1, most + 1)))));
    return pieces;
  }

  const mutateText = (text: string) =>
    disturb(text.match(/\w+|[^]/gu) ?? [], (word) => pick(ODD_WORDS) + (oneIn(3) ? word : "")).join("");

  /** The result is still JSON. */
  function mutateJson(value: unknown): unknown {
    if (typeof value !== "object" || value === null || oneIn(30))
      return pick([...ODD_VALUES, pick(ODD_WORDS), [], {}, [value]]);
    if (Array.isArray(value)) return disturb(value, mutateJson);
    return Object.fromEntries(disturb(Object.entries(value), ([key, field]) => [key, mutateJson(field)]));
  }

  return { ...random, pick, oneIn, size, times, byte, overwrite, mutate, disturb, inPieces, mutateText, mutateJson };
}
