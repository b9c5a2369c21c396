// The bit allocation, A/52 section 7.2.2. It must repeat the encoder's integer arithmetic exactly.
//
// Levels are logarithmic, with 128 units to one step of exponent.
import { readBits } from "../../common/bit-reader";
import {
  BAND_OF_BIN,
  BAND_STARTS,
  BAPS,
  FAST_DECAYS,
  FLOORS,
  HEARING_THRESHOLDS,
  KNEES,
  LOG_ADDITIONS,
  SLOW_DECAYS,
  SLOW_GAINS,
} from "./allocation-tables";
import { BANDS, BINS, Channel, VECTOR } from "./channel";

const FULL_SCALE = 3072;
const EXPONENT_STEP = 128;
/** The low-frequency compensation changes its rule at these bands. */
const LOWEST_BANDS = 7;
const LOW_BANDS = 20;

/** i32 for each band. */
const BAND_POWERS = memory.data(4 * (BANDS + 1), 4);
/** u8 for each bin: where in baptab it would stand if its exponent were 0. */
const HEADROOM = memory.data(BINS + 2 * VECTOR, VECTOR);

/** The parameters that all channels share. */
class Model {
  fscod: i32 = 0;
  slowDecay: i32 = 0;
  fastDecay: i32 = 0;
  slowGain: i32 = 0;
  knee: i32 = 0;
  floor: i32 = 0;
  coarseSnrOffset: i32 = 0;
  couplingFastLeak: i32 = 0;
  couplingSlowLeak: i32 = 0;

  readParameters(): void {
    this.slowDecay = load<i16>(SLOW_DECAYS + 2 * readBits(2));
    this.fastDecay = load<i16>(FAST_DECAYS + 2 * readBits(2));
    this.slowGain = load<i16>(SLOW_GAINS + 2 * readBits(2));
    this.knee = load<i16>(KNEES + 2 * readBits(2));
    this.floor = load<i16>(FLOORS + 2 * readBits(3));
  }

  readCouplingLeaks(): void {
    this.couplingFastLeak = 768 + 256 * readBits(3);
    this.couplingSlowLeak = 768 + 256 * readBits(3);
  }
}

export const model = new Model();

/** `max` without a branch, which noisy spectra would keep mispredicting. */
@inline
function larger(first: i32, second: i32): i32 {
  const difference = first - second;
  return first - (difference & (difference >> 31));
}

@inline
function binPower(exponents: usize, bin: i32): i32 {
  return FULL_SCALE - EXPONENT_STEP * i32(load<u8>(exponents + bin));
}

function integratePower(exponents: usize, start: i32, end: i32): void {
  for (let bin = start, band: i32 = load<u8>(BAND_OF_BIN + start); bin < end; band++) {
    const bandEnd = min(i32(load<u8>(BAND_STARTS + band, 1)), end);
    let sum = binPower(exponents, bin++);
    for (; bin < bandEnd; bin++) {
      const power = binPower(exponents, bin);
      const stronger = larger(sum, power);
      const difference = 2 * stronger - sum - power;
      sum = stronger + i32(load<u8>(LOG_ADDITIONS + min(difference >> 1, 255)));
    }
    store<i32>(BAND_POWERS + 4 * band, sum);
  }
}

/** calc_lowcomp. */
@inline
function compensate(compensation: i32, power: i32, nextPower: i32, band: i32): i32 {
  if (band >= LOW_BANDS) return larger(0, compensation - 128);
  if (power + 256 === nextPower) return band < LOWEST_BANDS ? 384 : 320;
  return larger(0, compensation - 64 * i32(power > nextPower));
}

/** Spreads the band powers into a masking curve, and fills `HEADROOM` from it. */
function findHeadroom(channel: Channel): void {
  const firstBand: i32 = load<u8>(BAND_OF_BIN + channel.start);
  const lastBand: i32 = load<u8>(BAND_OF_BIN + channel.end - 1);
  const fastGain = EXPONENT_STEP * (channel.fastGainCode + 1);
  const offset = 4 * (16 * (model.coarseSnrOffset - 15) + channel.fineSnrOffset) + model.floor;
  const thresholds = HEARING_THRESHOLDS + 2 * BANDS * model.fscod;

  // The coupling channel is told where its leaks start. The others do not leak until the spectrum stops falling.
  let leaking = firstBand > 0;
  let fastLeak = model.couplingFastLeak;
  let slowLeak = model.couplingSlowLeak;
  let compensation = 0;
  for (let band = firstBand; band <= lastBand; band++) {
    const power = load<i32>(BAND_POWERS + 4 * band);
    const nextPower = band < lastBand ? load<i32>(BAND_POWERS + 4 * band, 4) : power;
    compensation = compensate(compensation, power, nextPower, band);

    let excitation: i32;
    if (leaking) {
      fastLeak = larger(fastLeak - model.fastDecay, power - fastGain);
      slowLeak = larger(slowLeak - model.slowDecay, power - model.slowGain);
      excitation = larger(fastLeak - compensation, slowLeak);
    } else {
      fastLeak = power - fastGain;
      slowLeak = power - model.slowGain;
      excitation = fastLeak - compensation;
      leaking = (band >= 2 && power <= nextPower) || band === LOWEST_BANDS - 1;
    }
    excitation += larger(0, model.knee - power) >> 2;

    const mask = larger(excitation, load<i16>(thresholds + 2 * band)) + i32(load<i16>(channel.maskDeltas + 2 * band));
    const level = (larger(0, mask - offset) & 0x1fe0) + model.floor;
    const headroom = i8x16.splat(i8(larger(0, (FULL_SCALE - level) >> 5)));
    // Two vectors cover the widest band, and the next band overwrites the excess.
    const target = HEADROOM + load<u8>(BAND_STARTS + band);
    v128.store(target, headroom);
    v128.store(target, headroom, VECTOR);
  }
}

/** For the u8 bins from `start` to `end`, rounded up to 16: bap = baptab[headroom - 4 * exponent, within 0 to 63]. */
export function lookUpBaps(headroom: usize, exponents: usize, baps: usize, start: i32, end: i32): void {
  for (let bin = start; bin < end; bin += VECTOR) {
    const above = i8x16.sub_sat_u(v128.load(headroom + bin), i8x16.shl(v128.load(exponents + bin), 2));
    let index = i8x16.min_u(above, i8x16.splat(63));
    let found = i8x16.splat(0);
    // A swizzle gives 0 in the lanes whose index lies outside its quarter of the table.
    for (let quarter = 0; quarter < 4; quarter++) {
      found = v128.or(found, i8x16.swizzle(v128.load(BAPS + VECTOR * quarter), index));
      index = i8x16.sub(index, i8x16.splat(16));
    }
    v128.store(baps + bin, found);
  }
}

/** Works out the channel's `baps`. */
export function allocateBits(channel: Channel): void {
  integratePower(channel.exponents, channel.start, channel.end);
  findHeadroom(channel);
  lookUpBaps(HEADROOM, channel.exponents, channel.baps, channel.start, channel.end);
}
