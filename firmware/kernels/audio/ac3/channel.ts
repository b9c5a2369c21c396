// What is known of each coded channel. Much of it is sent once and then reused by later blocks of the frame.
//
// Memory: one array for each kind of value, indexed by bin, so that vectors can run along it. Each has slack after it
// for the last vectors, which overshoot.
import { allocate } from "../../common/memory";

export const BINS = 256;
export const BANDS = 50;
export const BLOCKS = 6;
export const MOST_CHANNELS = 6;
export const VECTOR = 16;
export const COUPLING_SUBBANDS = 18;
const SLACK = 64;

export class Channel {
  /** The bins from `start` up to `end` have mantissas of their own. */
  start: i32 = 0;
  end: i32 = 0;
  /** u8. */
  readonly exponents: usize = allocate(BINS + SLACK);
  /** u8: the bit allocation pointer, which picks each bin's quantiser. */
  readonly baps: usize = allocate(BINS + SLACK);
  /** i32, with 31 bits after the point. */
  readonly mantissas: usize = allocate(4 * (BINS + SLACK));

  exponentStrategy: i32 = 0;
  /** Something that `baps` depends on has changed. */
  stale: bool = true;
  fineSnrOffset: i32 = 0;
  fastGainCode: i32 = 0;
  deltaMode: i32 = 0;
  /** i16 for each band: the encoder's correction to the masking curve. */
  readonly maskDeltas: usize = allocate(2 * BANDS);

  dithered: bool = false;
  coupled: bool = false;
  hasCoordinates: bool = false;
  /** f32 for each coupling band. */
  readonly coordinates: usize = allocate(4 * COUPLING_SUBBANDS);

  /** A bit for each block that uses the short transforms. */
  switchedBlocks: i32 = 0;
  /** f32 for each bin of each block. The whole frame is read before any of it sounds, so that it can still be muted. */
  private readonly spectra: usize = allocate(4 * BINS * BLOCKS);

  @inline
  spectrum(block: i32): usize {
    return this.spectra + 4 * BINS * block;
  }

  clearDeltas(): void {
    memory.fill(this.maskDeltas, 0, 2 * BANDS);
  }

  mute(): void {
    memory.fill(this.spectra, 0, 4 * BINS * BLOCKS);
  }
}

/** In coded order: the full-bandwidth channels, then the LFE channel. */
export const channels = new StaticArray<Channel>(MOST_CHANNELS);
for (let index = 0; index < MOST_CHANNELS; index++) channels[index] = new Channel();

export const couplingChannel = new Channel();
