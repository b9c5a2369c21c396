// Soft-decision decoding of the convolutional code of ISDB and DVB: constraint length 7, generators 171 and 133 (octal).
//
// A transport stream has a known byte, the sync byte, at the end of each block. It fixes the encoder's state, so a block
// is decoded alone and traced back from a known end: there is no traceback depth to fall short at a high code rate.
//
// A state is the last six input bits, with the newest lowest. The 64 path metrics are bytes in four vectors. A branch
// costs the size of each soft bit that it contradicts, so the best path grows slowly, and a path that saturates is too far
// behind to matter.

import { allocate } from "../common/memory";
import { zipHighBytes, zipLowBytes } from "../common/zip";

/** A soft bit is positive for 0 and negative for 1, up to ±127. This value stands for a bit that was not sent. */
export const PUNCTURED: i8 = -128;
export const MAX_BLOCK_BYTES: i32 = 204;
/** Each input bit has the soft bits X and Y. */
export const SOFT_BITS_PER_BYTE: i32 = 16;

/** The generators, with the newest bit lowest. */
export const TAPS_X: i32 = 0b1001111;
export const TAPS_Y: i32 = 0b1101101;
const MEMORY: i32 = 6;
export const STATES: i32 = 1 << MEMORY;
const LANES: i32 = 16;
const STEPS_PER_RENORMALISATION: i32 = 16;

/** For each soft bit, what it costs the branches from states 0 to 15 with an input of 0, and then their opposites. */
const COST_BYTES: i32 = 2 * LANES;
const COSTS_X: usize = memory.data(256 * COST_BYTES, LANES);
const COSTS_Y: usize = memory.data(256 * COST_BYTES, LANES);
/** For each step a bit for each state, even states first: the oldest bit of the state that its survivor came from. */
const DECISION_BYTES: i32 = STATES / 8;
const DECISIONS: usize = allocate(MAX_BLOCK_BYTES * 8 * DECISION_BYTES);
const FIRST_METRICS: usize = allocate(STATES);

function buildCosts(table: usize, taps: i32): void {
  for (let soft = -127; soft <= 127; soft++) {
    for (let state = 0; state < LANES; state++) {
      const agreement = popcnt((state << 1) & taps) & 1 ? -soft : soft;
      const entry = table + (soft & 0xff) * COST_BYTES + state;
      store<u8>(entry, max(-agreement, 0));
      store<u8>(entry, max(agreement, 0), LANES);
    }
  }
}
buildCosts(COSTS_X, TAPS_X);
buildCosts(COSTS_Y, TAPS_Y);

/** Decodes a block of an even number of bytes that ends with the byte `marker`, as did the block before it. */
export function decodeBlock(softBits: usize, bytes: i32, marker: i32, output: usize): void {
  memory.fill(FIRST_METRICS, 0xff, STATES);
  store<u8>(FIRST_METRICS + (marker & (STATES - 1)), 0);
  findSurvivors(softBits, bytes);
  traceBack(bytes - 1, marker >> (8 - MEMORY), output);
  store<u8>(output + bytes - 1, marker);
}

function findSurvivors(softBits: usize, bytes: i32): void {
  let from0 = v128.load(FIRST_METRICS);
  let from16 = v128.load(FIRST_METRICS, 16);
  let from32 = v128.load(FIRST_METRICS, 32);
  let from48 = v128.load(FIRST_METRICS, 48);
  let least = i8x16.splat(0);
  let decisions = DECISIONS;
  for (const end = softBits + bytes * SOFT_BITS_PER_BYTE; softBits < end;) {
    const pause = softBits + 2 * STEPS_PER_RENORMALISATION;
    do {
      const x = <usize>load<u8>(softBits) * COST_BYTES;
      const y = <usize>load<u8>(softBits, 1) * COST_BYTES;
      const sameX = v128.load(x, COSTS_X);
      const otherX = v128.load(x, COSTS_X + LANES);
      const sameY = v128.load(y, COSTS_Y);
      const otherY = v128.load(y, COSTS_Y + LANES);

      // The newest and the oldest bit each turn both outputs over.
      let straight = i8x16.add(sameX, sameY);
      let crossed = i8x16.add(otherX, otherY);
      const lowEven = survivors(from0, straight, from32, crossed, decisions);
      const lowOdd = survivors(from0, crossed, from32, straight, decisions + 4);
      // Bit 4 of the state turns Y over.
      straight = i8x16.add(sameX, otherY);
      crossed = i8x16.add(otherX, sameY);
      const highEven = survivors(from16, straight, from48, crossed, decisions + 2);
      const highOdd = survivors(from16, crossed, from48, straight, decisions + 6);

      from0 = zipLowBytes(lowEven, lowOdd);
      from16 = zipHighBytes(lowEven, lowOdd);
      from32 = zipLowBytes(highEven, highOdd);
      from48 = zipHighBytes(highEven, highOdd);
      softBits += 2;
      decisions += DECISION_BYTES;
    } while (softBits < pause);

    // Metrics never fall, so the least of the last pause is safe to take off, and the next step need not wait for a new one.
    from0 = i8x16.sub(from0, least);
    from16 = i8x16.sub(from16, least);
    from32 = i8x16.sub(from32, least);
    from48 = i8x16.sub(from48, least);
    least = leastInEveryLane(i8x16.min_u(i8x16.min_u(from0, from16), i8x16.min_u(from32, from48)));
  }
}

/** Add, compare and select for 16 states. */
@inline
function survivors(young: v128, youngCost: v128, old: v128, oldCost: v128, decisions: usize): v128 {
  const viaOld = i8x16.add_sat_u(old, oldCost);
  const best = i8x16.min_u(i8x16.add_sat_u(young, youngCost), viaOld);
  store<u16>(decisions, i8x16.bitmask(i8x16.eq(best, viaOld)));
  return best;
}

@inline
function leastInEveryLane(lanes: v128): v128 {
  lanes = i8x16.min_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  lanes = i8x16.min_u(lanes, i32x4.shuffle(lanes, lanes, 1, 0, 3, 2));
  lanes = i8x16.min_u(lanes, i8x16.shuffle(lanes, lanes, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1));
  return i8x16.min_u(lanes, i8x16.shuffle(lanes, lanes, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0));
}

/** Writes `bytes` bytes, given the state six bits after the last of them. */
function traceBack(bytes: i32, state: i32, output: usize): void {
  // The newest bit of the state is kept apart, so that the choice between even and odd is made a step ahead.
  let newest = state;
  let older = state >> 1;
  let decisions = DECISIONS + (bytes * 8 + MEMORY) * DECISION_BYTES;
  let byte = output + bytes;
  do {
    decisions -= 8 * DECISION_BYTES;
    const bit0 = stepBack(older, newest, decisions + 7 * DECISION_BYTES);
    const bit1 = stepBack(bit0, older, decisions + 6 * DECISION_BYTES);
    const bit2 = stepBack(bit1, bit0, decisions + 5 * DECISION_BYTES);
    const bit3 = stepBack(bit2, bit1, decisions + 4 * DECISION_BYTES);
    const bit4 = stepBack(bit3, bit2, decisions + 3 * DECISION_BYTES);
    const bit5 = stepBack(bit4, bit3, decisions + 2 * DECISION_BYTES);
    newest = stepBack(bit5, bit4, decisions + DECISION_BYTES);
    older = stepBack(newest, bit5, decisions);
    store<u8>(--byte, (older << 3) | bit4);
  } while (byte > output);
}

/** From the five `older` bits of a state and its `newest` (as bit 0), the five older bits of the state before. */
@inline
function stepBack(older: i32, newest: i32, decisions: usize): i32 {
  const word = select(load<u32>(decisions, DECISION_BYTES / 2), load<u32>(decisions), newest & 1);
  return (older >> 1) | (rotr<u32>(rotl<u32>(word, 4), older) & 16);
}

/**
 * Encodes the first `bytes` decoded bytes of a block again, and compares them with its soft bits.
 * Returns the number of bits that were sent in the high 16 bits, and how many of them arrived wrong in the low 16.
 */
export function countChannelErrors(softBits: usize, decoded: usize, bytes: i32, marker: i32): i32 {
  let register = marker;
  let counts = 0;
  for (let step = 0; step < bytes * 8; step++) {
    register = (register << 1) | (((<i32>load<u8>(decoded + (step >> 3))) >> (~step & 7)) & 1);
    counts += compareBit(load<i8>(softBits + 2 * step), register & TAPS_X);
    counts += compareBit(load<i8>(softBits + 2 * step, 1), register & TAPS_Y);
  }
  return counts;
}

@inline
function compareBit(soft: i32, tapped: i32): i32 {
  return select(0, 0x10000 | ((popcnt(tapped) ^ (soft >>> 31)) & 1), soft === PUNCTURED);
}
