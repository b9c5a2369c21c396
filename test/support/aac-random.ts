/** Seeded AAC elements that use every tool of the LC profile, at levels that stay near full scale. */
import {
  type Band,
  BOOK,
  type Channel,
  type Coupling,
  coupling,
  LARGEST_VALUE,
  LONG_WIDTHS,
  pair,
  SEQUENCE,
  SHORT_WIDTHS,
} from "./aac-writer.ts";
import { seededRandom } from "./random.ts";

/** Every legal step from one window sequence to the next. */
const SEQUENCES = [0, 0, 1, 2, 2, 3, 1, 3];
const CODED_BOOKS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

export function randomAac(seed: number) {
  const { integer } = seededRandom(seed);
  const flag = () => integer(0, 1) === 1;
  const times = <Item>(count: number, make: (index: number) => Item) =>
    Array.from({ length: count }, (_, index) => make(index));

  function windows(frame: number) {
    const sequence = SEQUENCES[frame % SEQUENCES.length];
    const short = sequence === SEQUENCE.eightShort;
    const groups = [1];
    for (let window = 1; short && window < 8; window++) groups.push(flag() ? 1 : (groups.pop() ?? 0) + 1);
    const widths = short ? SHORT_WIDTHS : LONG_WIDTHS;
    return { sequence, shape: integer(0, 1), groups, widths: widths.slice(0, integer(1, widths.length)) };
  }

  function band(book: number, count: number): Band {
    if (book > BOOK.escape) return { book, level: book === BOOK.noise ? integer(30, 50) : integer(-6, 12), values: [] };
    const escapes = book === BOOK.escape && count <= 32;
    const largest = () => (escapes && flag() ? 2 ** integer(4, 13) - 1 : LARGEST_VALUE[book]);
    const values = times(count, largest).map((limit) => integer(-limit, limit));
    return { book, level: escapes ? integer(75, 85) : integer(115, 130), values };
  }

  function tns(short: boolean) {
    return times(short ? 8 : 1, () => ({
      resolution: integer(0, 1),
      filters: times(integer(0, short ? 1 : 3), () => {
        const compress = integer(0, 1);
        // One strong coefficient at most, or the filter's gain would be out of all proportion.
        const coefficients = times(integer(0, short ? 7 : 12), (order) =>
          order + compress ? integer(-1, 1) : integer(-4, 3),
        );
        return { length: integer(0, short ? 15 : 40), downward: flag(), compress, coefficients };
      }),
    }));
  }

  function channelIn({ sequence, shape, groups, widths }: ReturnType<typeof windows>, books: number[]): Channel {
    const short = sequence === SEQUENCE.eightShort;
    let book = 0;
    const nextBook = () => (book = integer(0, 2) === 0 ? books[integer(0, books.length - 1)] : book);
    const list = times(integer(1, 4), () => ({ offset: integer(0, 31), amplitude: integer(0, 15) }));
    return {
      sequence,
      shape,
      groups,
      bands: groups.map((size) => widths.map((width) => band(nextBook(), size * width))),
      // Four offsets span fewer than 20 bands, so the pulses stay among the coded ones.
      pulses: widths.length > 20 ? { startBand: integer(0, widths.length - 20), list } : undefined,
      tns: flag() ? tns(short) : undefined,
    };
  }

  const channel = (frame: number) => channelIn(windows(frame), [...CODED_BOOKS, BOOK.noise]);

  /** Only the left channel of a joint pair has noise, since FFmpeg does not correlate it. */
  function anyPair(tag: number, frame: number) {
    if (integer(0, 3) === 0) return pair(tag, channel(frame), channel(frame));
    const common = windows(frame);
    const masks = ["none" as const, "all" as const, times(common.groups.length * common.widths.length, flag)];
    const right = channelIn(common, [...CODED_BOOKS, BOOK.inPhase, BOOK.outOfPhase]);
    return pair(tag, channelIn(common, [...CODED_BOOKS, BOOK.noise]), right, masks[integer(0, 2)]);
  }

  /** Couples into the single channel and the pair of tag 0. */
  function anyCoupling(tag: number, frame: number, point: Coupling["point"]) {
    const source = channel(frame);
    const sides = integer(0, 3);
    const codedBands = source.bands.flat().filter(({ book }) => book !== BOOK.zero).length;
    const gains = times(sides === 3 ? 2 : 1, () =>
      point === "independent" || flag()
        ? integer(-1, 4)
        : times(codedBands, (index) => (index % 2 ? -1 : integer(1, 3))),
    );
    const targets = [{ tag: 0 }, { tag: 0, sides }];
    return coupling(tag, source, { point, targets, signed: flag(), scale: integer(0, 3), gains });
  }

  return { channel, pair: anyPair, coupling: anyCoupling, times };
}
