// Shortened Reed-Solomon codes over GF(256) whose generator has the roots α⁰, α¹, …: (204,188) of ISDB and DVB, and
// (207,187) of ATSC. The first byte of a packet is the coefficient of the highest power.
//
// Encoding and checking are one division by the generator, four bytes at a time as for a CRC. Only a damaged packet goes
// further, and its syndromes come from the short remainder, not from the whole packet.

import { allocate } from "../common/memory";
import { divide, FIELD_ORDER, multiply, multiplyLanes, power } from "./galois-field";

const LANES: i32 = 16;
/** A remainder fills two vectors at most. */
const MAX_PARITY: i32 = 2 * LANES;
const WORD_BYTES: i32 = 4;
const SLICE_BYTES: i32 = 256 * LANES;
/** The remainders' first 16 bytes are kept apart from the rest, so that a short code needs half as much cache. */
const SECOND_HALF: i32 = WORD_BYTES * SLICE_BYTES;
const MAX_PACKET: i32 = 256;

// Work space. The remainder has its highest power first, and the other polynomials their lowest.
const REMAINDER: usize = allocate(MAX_PARITY);
const SYNDROMES: usize = allocate(MAX_PARITY);
const LOCATOR: usize = allocate(MAX_PARITY);
const EVALUATOR: usize = allocate(MAX_PARITY);
/** Zeros lie before it, so that a load from a lower address multiplies it by a power of x. */
const EARLIER_LOCATOR: usize = allocate(2 * MAX_PARITY) + MAX_PARITY;
const ERROR_PLACES: usize = allocate(MAX_PACKET);

export class ReedSolomon {
  /** For each of the four bytes of a word and each of its values, what it adds to the remainder. */
  private readonly slices: usize = allocate(2 * SECOND_HALF);
  /** For each byte of the remainder, its power of x at each root of the generator. */
  private readonly rootPowers: usize = allocate(MAX_PARITY * MAX_PARITY);
  /** For each term of the locator, its power of x at the root that would stand for each byte of the packet. */
  private readonly placePowers: usize = allocate((MAX_PARITY / 2 + 1) * MAX_PACKET);

  /** `parityBytes` is even, from 4 to 30, and the packet has 255 bytes at most. */
  constructor(
    readonly dataBytes: i32,
    readonly parityBytes: i32,
  ) {
    this.buildSlices();
    for (let byte = 0; byte < parityBytes; byte++) {
      for (let root = 0; root < parityBytes; root++) {
        store<u8>(this.rootPowers + byte * MAX_PARITY + root, power(root * (parityBytes - 1 - byte)));
      }
    }
    for (let term = 0; term <= parityBytes / 2; term++) {
      for (let place = 0; place < dataBytes + parityBytes; place++) {
        store<u8>(this.placePowers + term * MAX_PACKET + place, power(term * this.rootExponent(place)));
      }
    }
  }

  /** Writes the parity after the data. */
  encode(packet: usize): void {
    this.divideData(packet);
    memory.copy(packet + this.dataBytes, REMAINDER, this.parityBytes);
  }

  /** Corrects a packet in place and returns the number of bytes changed; or −1, and leaves it as it was. */
  decode(packet: usize): i32 {
    this.divideData(packet);
    let difference = 0;
    for (let byte = 0; byte < this.parityBytes; byte += sizeof<u16>()) {
      const pair = (<i32>load<u16>(REMAINDER + byte)) ^ load<u16>(packet + this.dataBytes + byte);
      store<u16>(REMAINDER + byte, pair);
      difference |= pair;
    }
    if (difference === 0) return 0;

    this.findSyndromes();
    const errors = this.findLocator();
    if (2 * errors > this.parityBytes || this.findPlaces(errors) !== errors) return -1;
    this.correct(packet, errors);
    return errors;
  }

  private buildSlices(): void {
    const parityBytes = this.parityBytes;
    const generator = allocate(MAX_PARITY + 1);
    store<u8>(generator, 1);
    for (let root = 0; root < parityBytes; root++) {
      for (let term = root + 1; term > 0; term--) {
        store<u8>(generator + term, at(generator, term) ^ multiply(at(generator, term - 1), power(root)));
      }
    }
    const remainder = allocate(MAX_PARITY + 1);
    for (let value = 0; value < 256; value++) {
      memory.fill(remainder, 0, MAX_PARITY);
      store<u8>(remainder, value);
      for (let slice = WORD_BYTES - 1; slice >= 0; slice--) {
        const feedback = at(remainder, 0);
        for (let byte = 0; byte < parityBytes; byte++) {
          store<u8>(remainder + byte, at(remainder, byte + 1) ^ multiply(feedback, at(generator, byte + 1)));
        }
        const entry = this.slices + slice * SLICE_BYTES + value * LANES;
        v128.store(entry, v128.load(remainder));
        v128.store(entry, v128.load(remainder, LANES), SECOND_HALF);
      }
    }
  }

  /** Leaves the parity that the data should have in `REMAINDER`. */
  private divideData(packet: usize): void {
    const slices = this.slices;
    const isLong = this.parityBytes > LANES;
    const zero = i32x4.splat(0);
    let first = zero;
    let second = zero;
    // Zeros in front change nothing, and make the length a whole number of words.
    const padding = -this.dataBytes & (WORD_BYTES - 1);
    let word = load<u32>(packet) << (8 * padding);
    for (let next = packet + WORD_BYTES - padding, end = packet + this.dataBytes; next <= end; next += WORD_BYTES) {
      first = v128.xor(dropWord(first, second), wordRemainder(slices, word));
      if (isLong) second = v128.xor(dropWord(second, zero), wordRemainder(slices + SECOND_HALF, word));
      word = load<u32>(next) ^ i32x4.extract_lane(first, 0);
    }
    v128.store(REMAINDER, first);
    v128.store(REMAINDER, second, LANES);
  }

  private findSyndromes(): void {
    for (let root = 0; root < this.parityBytes; root += LANES) {
      v128.store(SYNDROMES + root, weightedSum(this.rootPowers + root, MAX_PARITY, REMAINDER, this.parityBytes));
    }
  }

  /** The Berlekamp-Massey algorithm. Returns the number of errors that the locator stands for. */
  private findLocator(): i32 {
    for (let term = 0; term < MAX_PARITY; term += LANES) {
      const one = i32x4.replace_lane(i32x4.splat(0), 0, term === 0 ? 1 : 0);
      v128.store(LOCATOR + term, one);
      v128.store(EARLIER_LOCATOR + term, one);
    }
    let errors = 0;
    let earlierDiscrepancy = 1;
    for (let step = 0, age = 1; step < this.parityBytes; step++, age++) {
      const discrepancy = productTerm(step, errors);
      if (discrepancy === 0) continue;
      const factor = divide(discrepancy, earlierDiscrepancy);
      const low = v128.load(LOCATOR);
      const high = v128.load(LOCATOR, LANES);
      v128.store(LOCATOR, v128.xor(low, multiplyLanes(v128.load(EARLIER_LOCATOR - age), factor)));
      v128.store(LOCATOR, v128.xor(high, multiplyLanes(v128.load(EARLIER_LOCATOR - age, LANES), factor)), LANES);
      if (2 * errors > step) continue;
      v128.store(EARLIER_LOCATOR, low);
      v128.store(EARLIER_LOCATOR, high, LANES);
      earlierDiscrepancy = discrepancy;
      errors = step + 1 - errors;
      age = 0;
    }
    return errors;
  }

  /** Chien's search, 16 places at a time. Returns the number of roots that lie within the packet. */
  private findPlaces(errors: i32): i32 {
    const length = this.dataBytes + this.parityBytes;
    let found = 0;
    for (let first = 0; first < length; first += LANES) {
      const values = weightedSum(this.placePowers + first, MAX_PACKET, LOCATOR, errors + 1);
      for (let roots = i8x16.bitmask(i8x16.eq(values, i8x16.splat(0))); roots !== 0; roots &= roots - 1) {
        const place = first + ctz(roots);
        if (place < length) store<u8>(ERROR_PLACES + found++, place);
      }
    }
    return found;
  }

  /** Forney's formula. With a first root of α⁰, an error is the evaluator over the odd terms of the locator. */
  private correct(packet: usize, errors: i32): void {
    for (let term = 0; term < errors; term++) store<u8>(EVALUATOR + term, productTerm(term, term));
    for (let error = 0; error < errors; error++) {
      const place = at(ERROR_PLACES, error);
      const powers = this.placePowers + place;
      let numerator = 0;
      let denominator = 0;
      for (let term = 0; term < errors; term++) {
        numerator ^= multiply(at(EVALUATOR, term), at(powers, term * MAX_PACKET));
      }
      for (let term = 1; term <= errors; term += 2) {
        denominator ^= multiply(at(LOCATOR, term), at(powers, term * MAX_PACKET));
      }
      store<u8>(packet + place, at(packet, place) ^ divide(numerator, denominator));
    }
  }

  /** An error in the byte at `place` gives the locator a root at α to this power. */
  private rootExponent(place: i32): i32 {
    return FIELD_ORDER - (this.dataBytes + this.parityBytes - 1 - place);
  }
}

@inline
function at(bytes: usize, index: i32): i32 {
  return load<u8>(bytes + index);
}

@inline
function dropWord(vector: v128, following: v128): v128 {
  return i8x16.shuffle(vector, following, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19);
}

@inline
function wordRemainder(slices: usize, word: u32): v128 {
  const first = v128.load(slices + (word & 0xff) * LANES);
  const second = v128.load(slices + ((word >> 8) & 0xff) * LANES, SLICE_BYTES);
  const third = v128.load(slices + ((word >> 16) & 0xff) * LANES, 2 * SLICE_BYTES);
  const fourth = v128.load(slices + (word >> 24) * LANES, 3 * SLICE_BYTES);
  return v128.xor(v128.xor(first, second), v128.xor(third, fourth));
}

/** The sum of `count` vectors, `stride` bytes apart, each times its factor. */
@inline
function weightedSum(vectors: usize, stride: i32, factors: usize, count: i32): v128 {
  let sum = i8x16.splat(0);
  for (let index = 0; index < count; index++) {
    sum = v128.xor(sum, multiplyLanes(v128.load(vectors + index * stride), at(factors, index)));
  }
  return sum;
}

/** One coefficient of the syndromes times the locator, whose terms above `degree` are left out. */
@inline
function productTerm(term: i32, degree: i32): i32 {
  let sum = 0;
  for (let index = 0; index <= degree; index++) sum ^= multiply(at(LOCATOR, index), at(SYNDROMES, term - index));
  return sum;
}
