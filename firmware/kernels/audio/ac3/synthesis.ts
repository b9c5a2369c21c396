// The inverse transforms, window and overlap, A/52 section 7.9.4.
//
// Memory: the overlap is kept for each loudspeaker, not each coded channel. When a programme changes from stereo to
// 5.1, left then runs on into left and right into right.
import { allocate } from "../../common/memory";
import { Imdct, makeKaiserBesselWindow, overlap } from "../imdct";
import { BINS, BLOCKS, channels, MOST_CHANNELS, VECTOR } from "./channel";

/** As many as the host's `SPEAKERS`. */
const SPEAKER_COUNT = 11;
const BLOCK_BYTES = 4 * BINS;
const HALF_BYTES = BLOCK_BYTES / 2;
const SCALE = -2.0;
const WINDOW_ALPHA = 5.0;

const longTransform = new Imdct(BINS, SCALE);
const shortTransform = new Imdct(BINS / 2, SCALE);
const kaiserBessel = makeKaiserBesselWindow(BINS, WINDOW_ALPHA);
const folded = allocate(BLOCK_BYTES);
const tails = allocate(SPEAKER_COUNT * HALF_BYTES);
const planes = allocate(SPEAKER_COUNT * BLOCKS * BLOCK_BYTES);

/** Where `synthesize` writes a speaker's 1536 f32 samples. */
export function pcmPlane(speaker: i32): usize {
  return planes + speaker * BLOCKS * BLOCK_BYTES;
}

export function clearOverlap(speaker: i32): void {
  memory.fill(tails + speaker * HALF_BYTES, 0, HALF_BYTES);
}

/** Replaces the frame that was read with silence. The block before it still fades out under its window. */
export function muteFrame(): void {
  for (let index = 0; index < MOST_CHANNELS; index++) channels[index].mute();
}

/** Writes the 128 even bins of a block, then the 128 odd ones: the two short transforms. */
export function separateTransforms(spectrum: usize, target: usize): void {
  for (let offset = 0; offset < HALF_BYTES; offset += VECTOR) {
    const low = v128.load(spectrum + 2 * offset);
    const high = v128.load(spectrum + 2 * offset, VECTOR);
    v128.store(target + offset, v128.shuffle<f32>(low, high, 0, 2, 4, 6));
    v128.store(target + offset, v128.shuffle<f32>(low, high, 1, 3, 5, 7), HALF_BYTES);
  }
}

/** Turns the six blocks of a coded channel into the samples of a speaker. */
export function synthesize(index: i32, speaker: i32): void {
  const channel = channels[index];
  const tail = tails + speaker * HALF_BYTES;
  for (let block = 0; block < BLOCKS; block++) {
    if ((channel.switchedBlocks >> block) & 1) {
      separateTransforms(channel.spectrum(block), folded);
      shortTransform.transform(folded, folded);
      shortTransform.transform(folded + HALF_BYTES, folded + HALF_BYTES);
    } else {
      longTransform.transform(channel.spectrum(block), folded);
    }
    overlap(tail, folded, kaiserBessel, pcmPlane(speaker) + block * BLOCK_BYTES, BINS);
    memory.copy(tail, folded + HALF_BYTES, HALF_BYTES);
  }
}
