/**
 * Huffman decoding of scalefactors and spectral lines, ISO/IEC 13818-7 clause 9.
 *
 * The first `FIRST_BITS` of a code word find its entry. The few longer words all lie at the top of the code space, and
 * have a second table that is indexed by as many bits as the longest. An entry's length counts the sign bits too, so
 * the next look-up never waits for them. They only choose among the entry's rows of values, which hold the lines
 * with the signs and the power of 4/3 already applied.
 */
import { bitPosition, bitsAt, skipBits } from "../../common/bit-reader";
import { allocate } from "../../common/memory";
import { LENGTH_COUNTS, SYMBOLS } from "./codebook-tables";

const FIRST_BITS: u32 = 9;

// An entry is a u32: the length, the escape flag, a mask as wide as the sign bits, and the first row of values.
const LENGTH_MASK: u32 = 31;
const HAS_ESCAPE: u32 = 128;
const SIGN_MASK_SHIFT: u32 = 8;
const ROW_SHIFT: u32 = 16;

const SCALEFACTOR_BOOK: i32 = 0;
const FIRST_PAIR_BOOK: i32 = 5;
export const ESCAPE_BOOK: i32 = 11;
const ESCAPE_MAGNITUDE: i32 = 16;
const LONGEST_ESCAPE_PREFIX: u32 = 8;
const LARGEST_MAGNITUDE: i32 = 8191;
const SCALEFACTOR_BIAS: i32 = 60;

/** The largest absolute value of each spectral codebook. It is negative where the code word itself carries the sign. */
const BOOK_RANGES: StaticArray<i8> = [0, -1, -1, 2, 2, -4, -4, 7, 7, 12, 12, 16];

/** sign(x) · |x|^(4/3) */
export function dequantise(quantised: i32): f32 {
  return <f32>(<f64>quantised * Math.cbrt(<f64>abs(quantised)));
}

const DEQUANTISED = new StaticArray<f32>(LARGEST_MAGNITUDE + 1);
for (let magnitude = 0; magnitude <= LARGEST_MAGNITUDE; magnitude++) DEQUANTISED[magnitude] = dequantise(magnitude);

class Codebook {
  readonly shortWords: usize = allocate(4 << FIRST_BITS);
  /** Where the table of long words would start if it covered the whole code space. */
  private longWords: usize = 0;
  private longest: u32 = 0;
  rows: usize = 0;
  private rowCount: u32 = 0;

  constructor(book: i32) {
    const counts = LENGTH_COUNTS[book];
    const longest = <u32>counts.length;
    this.longest = longest;
    const lines = book < FIRST_PAIR_BOOK ? 4 : 2;
    this.rows = allocate(4 * lines * (2 * abs(<i32>BOOK_RANGES[book]) + 1) ** lines);

    /** The next code word, aligned to the left of `longest` bits. */
    let code: u32 = 0;
    let rank = 0;
    for (let length: u32 = 1; length <= longest; length++) {
      if (length === FIRST_BITS + 1) this.longWords = allocate(((1 << longest) - code) << 2) - (code << 2);
      const table = length > FIRST_BITS ? this.longWords : this.shortWords;
      const unindexedBits = length > FIRST_BITS ? 0 : longest - FIRST_BITS;
      for (let left = counts[length - 1]; left > 0; left--) {
        const symbol = <i32>SYMBOLS[book][rank++];
        const entry = length + (book === SCALEFACTOR_BOOK ? symbol << ROW_SHIFT : this.addRows(book, lines, symbol));
        const end = code + (1 << (longest - length));
        for (; code < end; code += 1 << unindexedBits) store<u32>(table + ((code >> unindexedBits) << 2), entry);
      }
    }
  }

  /** Adds a row for each way that the signs of a symbol can fall. Returns its entry, less the word's own length. */
  private addRows(book: i32, lines: i32, symbol: i32): u32 {
    const range = <i32>BOOK_RANGES[book];
    const radix = range < 0 ? 1 - 2 * range : range + 1;
    let entry = this.rowCount << ROW_SHIFT;
    let signCount = 0;
    for (let signs = 0; signs < 1 << signCount; signs++, this.rowCount++) {
      signCount = 0;
      for (let line = lines - 1, digits = symbol; line >= 0; line--, digits /= radix) {
        let value = (digits % radix) + min(range, 0);
        if (value === ESCAPE_MAGNITUDE) entry |= HAS_ESCAPE;
        if (range > 0 && value !== 0 && (signs >> signCount++) & 1) value = -value;
        store<f32>(this.rows + ((this.rowCount * lines + line) << 2), dequantise(value));
      }
    }
    return entry | (((1 << signCount) - 1) << SIGN_MASK_SHIFT) | signCount;
  }

  /** The entry for a word that `shortWords` does not hold. */
  @inline
  longEntry(word: u32): u32 {
    return load<u32>(this.longWords + ((word >> (32 - this.longest)) << 2));
  }
}

const BOOKS = new StaticArray<Codebook>(ESCAPE_BOOK + 1);
for (let book = 0; book <= ESCAPE_BOOK; book++) BOOKS[book] = new Codebook(book);

/** Zero if the word is a long one. */
@inline
function shortEntry(table: usize, word: u32): u32 {
  return load<u32>(table + ((word >> (32 - FIRST_BITS)) << 2));
}

@inline
function rowOf(entry: u32, word: u32): u32 {
  return (entry >> ROW_SHIFT) + (rotl(word, entry) & (entry >> SIGN_MASK_SHIFT) & 15);
}

/** Reads the difference from one scalefactor, intensity position, noise energy or coupling gain to the next. */
@inline
export function readDifference(): i32 {
  const book = BOOKS[SCALEFACTOR_BOOK];
  const word = bitsAt(bitPosition());
  let entry = shortEntry(book.shortWords, word);
  if (entry === 0) entry = book.longEntry(word);
  skipBits(entry & LENGTH_MASK);
  return <i32>(entry >> ROW_SHIFT) - SCALEFACTOR_BIAS;
}

/**
 * Reads dequantised lines, not yet scaled, into the f32 buffer from `target` up to `end`: a multiple of four of them.
 * Returns false for an escape that is too long.
 */
export function readLines(bookNumber: i32, target: usize, end: usize): bool {
  if (bookNumber >= FIRST_PAIR_BOOK) return readPairs(BOOKS[bookNumber], target, end);
  readQuads(BOOKS[bookNumber], target, end);
  return true;
}

// In both loops, the next entry is found from what is left of `word`, while the next `word` is still being loaded.

@inline
function readQuads(book: Codebook, target: usize, end: usize): void {
  const table = book.shortWords;
  const rows = book.rows;
  let position = <u32>bitPosition();
  let entry = shortEntry(table, bitsAt(position));
  for (; target < end; target += 16) {
    const word = bitsAt(position);
    if (entry === 0) entry = book.longEntry(word);
    v128.store(target, v128.load(rows + (rowOf(entry, word) << 4)));
    position += entry & LENGTH_MASK;
    entry = shortEntry(table, word << entry);
  }
  skipBits(position - bitPosition());
}

@inline
function readPairs(book: Codebook, target: usize, end: usize): bool {
  const table = book.shortWords;
  const rows = book.rows;
  let position = <u32>bitPosition();
  let entry = shortEntry(table, bitsAt(position));
  let valid = true;
  for (; target < end; target += 8) {
    const word = bitsAt(position);
    if (entry === 0) entry = book.longEntry(word);
    store<u64>(target, load<u64>(rows + (rowOf(entry, word) << 3)));
    position += entry & LENGTH_MASK;
    if (!(entry & HAS_ESCAPE)) {
      entry = shortEntry(table, word << entry);
      continue;
    }
    for (let line = target; line < target + 8; line += 4) {
      if (abs(load<f32>(line)) !== DEQUANTISED[ESCAPE_MAGNITUDE]) continue;
      // N ones, a zero, and then the N + 4 bits that follow the leading one of the magnitude.
      const escape = bitsAt(position);
      const prefix = min(clz(~escape), LONGEST_ESCAPE_PREFIX);
      if (<i32>(escape << prefix) < 0) valid = false;
      const magnitude = ((escape << prefix) | 0x80000000) >> (27 - prefix);
      store<f32>(line, copysign(DEQUANTISED[magnitude], load<f32>(line)));
      position += 2 * prefix + 5;
    }
    entry = shortEntry(table, bitsAt(position));
  }
  skipBits(position - bitPosition());
  return valid;
}
