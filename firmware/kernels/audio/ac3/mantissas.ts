// Mantissas, A/52 section 7.3.
//
// The quantiser changes unpredictably from bin to bin, so all fifteen go through the same code without a branch.
// A symmetric one looks its code up to get a *queue*: a signed byte for each mantissa of the group, first lowest, with
// a 1 above the last. An asymmetric one takes the bits as they stand, and its queues hold a single zero.
import { bitPosition, bitsAt, skipBits } from "../../common/bit-reader";
import { Channel, VECTOR } from "./channel";

const QUANTIZER_COUNT = 16;
/** Queues are looked up by as many bits as the widest symmetric code has. */
const LOOKUP_BITS = 7;
const EMPTY_QUEUE: u32 = 1;
/** Many bins get no bits. They are found this many at a time, and passed over. */
const RUN_BINS = 64;

/** By bap (table 7.18): the bits in a code, the levels of a symmetric quantiser, and the mantissas in a code. */
const WIDTHS = memory.data<u8>([0, 5, 7, 3, 7, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16]);
const LEVELS = memory.data<u8>([0, 3, 5, 7, 11, 15, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
const GROUP_SIZES = memory.data<u8>([1, 3, 3, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);

@unmanaged
class Quantizer {
  /** What is left of the last group. Groups run on from one channel into the next. */
  queue: u32;
  width: u32;
  /** The distance between symmetric levels. */
  step: i32;
  /** Picks an asymmetric mantissa from the top of a word. */
  mask: u32;
}

const QUANTIZERS = memory.data(QUANTIZER_COUNT * offsetof<Quantizer>(), VECTOR);
/** u32 [bap][the next 7 bits]. */
const QUEUES = memory.data((4 * QUANTIZER_COUNT) << LOOKUP_BITS, VECTOR);

@inline
function quantizerFor(bap: u32): Quantizer {
  return changetype<Quantizer>(QUANTIZERS + bap * offsetof<Quantizer>());
}

/** A code that the standard leaves unused gives zeros. */
function ungroup(code: i32, levels: i32, size: i32): u32 {
  const used = code < levels ** size;
  let queue = EMPTY_QUEUE;
  for (let member = 0; member < size; member++) {
    const level = used ? ((code / levels ** member) % levels) - levels / 2 : 0;
    queue = (queue << 8) | (level & 0xff);
  }
  return queue;
}

for (let bap = 0; bap < QUANTIZER_COUNT; bap++) {
  const width: i32 = load<u8>(WIDTHS + bap);
  const levels: i32 = load<u8>(LEVELS + bap);
  const quantizer = quantizerFor(bap);
  quantizer.width = width;
  if (levels > 0) quantizer.step = u32.MAX_VALUE / u32(levels);
  else quantizer.mask = ~(u32.MAX_VALUE >>> width);
  for (let bits = 0; bits < 1 << LOOKUP_BITS; bits++) {
    const queue = ungroup((bits << width) >> LOOKUP_BITS, levels, load<u8>(GROUP_SIZES + bap));
    store<u32>(QUEUES + 4 * ((bap << LOOKUP_BITS) + bits), queue);
  }
}

/** Groups do not run on from one block into the next. */
export function dropGroups(): void {
  for (let bap = 0; bap < QUANTIZER_COUNT; bap++) quantizerFor(bap).queue = EMPTY_QUEUE;
}

/** A bit for each of the `RUN_BINS` baps at this address that is not zero. */
@inline
function binsWithBits(baps: usize): u64 {
  const zero = i8x16.splat(0);
  let empty: u64 = 0;
  for (let offset = 0; offset < RUN_BINS; offset += VECTOR) {
    empty |= u64(i8x16.bitmask(i8x16.eq(v128.load(baps + offset), zero))) << u64(offset);
  }
  return ~empty;
}

export function readMantissas(channel: Channel): void {
  const end = channel.end;
  memory.fill(channel.mantissas + 4 * channel.start, 0, 4 * (end - channel.start));
  let position: u32 = bitPosition();
  for (let first = channel.start; first < end; first += RUN_BINS) {
    const baps = channel.baps + first;
    const mantissas = channel.mantissas + 4 * first;
    const inRange = u64.MAX_VALUE >>> u64(max(0, first + RUN_BINS - end));
    for (let pending = binsWithBits(baps) & inRange; pending !== 0; pending &= pending - 1) {
      const bin = i32(ctz(pending));
      const bap: u32 = load<u8>(baps + bin);
      const quantizer = quantizerFor(bap);
      const word = bitsAt(position);
      const waiting = quantizer.queue;
      const ifEmpty: u32 = i32(waiting - EMPTY_QUEUE - 1) >> 31;
      const fresh = load<u32>(4 * ((bap << LOOKUP_BITS) + (word >>> (32 - LOOKUP_BITS))), QUEUES);
      const queue = (fresh & ifEmpty) | (waiting & ~ifEmpty);
      position += quantizer.width & ifEmpty;
      quantizer.queue = queue >>> 8;
      store<i32>(mantissas + 4 * bin, i32(i8(queue)) * quantizer.step + i32(word & quantizer.mask));
    }
  }
  skipBits(position - bitPosition());
}
