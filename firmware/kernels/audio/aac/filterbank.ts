/**
 * The synthesis filterbank, ISO/IEC 13818-7 clause 15.
 *
 * Every block is first brought to one form, the folded block of `Imdct`. Eight short windows are overlapped among
 * themselves, which leaves what a long block with two short slopes would be. So there are only two ways to join
 * blocks: by a long slope, or by a short slope between two flat runs.
 */
import { allocate } from "../../common/memory";
import { Imdct, makeKaiserBesselWindow, makeSineWindow, overlap } from "../imdct";
import { LONG_LINES, Sequence, SHORT_BYTES, SHORT_LINES, SPECTRUM_BYTES, Windowing } from "./windowing";

/** The standard's output is in steps of a 16-bit sample. */
const FULL_SCALE: f64 = 32768;
const HALF_LONG: usize = SPECTRUM_BYTES / 2;
const HALF_SHORT: usize = SHORT_BYTES / 2;
const FLAT_BYTES: usize = HALF_LONG - HALF_SHORT;

const longTransform = new Imdct(LONG_LINES, 1 / (FULL_SCALE * LONG_LINES));
const shortTransform = new Imdct(SHORT_LINES, 1 / (FULL_SCALE * SHORT_LINES));
// Indexed by window_shape.
const LONG_SLOPES: StaticArray<usize> = [makeSineWindow(LONG_LINES), makeKaiserBesselWindow(LONG_LINES, 4)];
const SHORT_SLOPES: StaticArray<usize> = [makeSineWindow(SHORT_LINES), makeKaiserBesselWindow(SHORT_LINES, 6)];
const shortBlocks = allocate(SPECTRUM_BYTES);
const SILENCE = allocate(SPECTRUM_BYTES);

/** Turns a spectrum into a folded block, in place. */
export function transform(spectrum: usize, windowing: Windowing): void {
  if (!windowing.isShort) {
    longTransform.transform(spectrum, spectrum);
    return;
  }
  for (let at: usize = 0; at < SPECTRUM_BYTES; at += SHORT_BYTES)
    shortTransform.transform(spectrum + at, shortBlocks + at);
  const lastTail = SPECTRUM_BYTES - HALF_SHORT;
  memory.copy(spectrum, shortBlocks, HALF_SHORT);
  for (let at = HALF_SHORT; at < lastTail; at += SHORT_BYTES) {
    overlap(shortBlocks + at, shortBlocks + at + HALF_SHORT, SHORT_SLOPES[windowing.shape], spectrum + at, SHORT_LINES);
  }
  memory.copy(spectrum + lastTail, shortBlocks + lastTail, HALF_SHORT);
}

/** What one output carries from block to block. Blocks are numbered, and a tail is dropped if its turn is missed. */
export class Overlapper {
  private readonly tail: usize = allocate(HALF_LONG);
  private endsShort: bool = false;
  private shape: i32 = 0;
  private nextBlock: u32 = 0;

  /** Writes the 1024 samples that a folded block completes. */
  add(block: u32, folded: usize, windowing: Windowing, output: usize): void {
    this.join(block, folded, windowing.isShort || windowing.sequence === Sequence.LongStop, output);
    this.endsShort = windowing.isShort || windowing.sequence === Sequence.LongStart;
    this.shape = windowing.shape;
  }

  /** Takes a silent block, so that the last good one dies away under its own window. */
  fadeOut(block: u32, output: usize): void {
    this.join(block, SILENCE, false, output);
    this.endsShort = false;
  }

  private join(block: u32, folded: usize, startsShort: bool, output: usize): void {
    if (block !== this.nextBlock) {
      memory.fill(this.tail, 0, HALF_LONG);
      this.endsShort = false;
      this.shape = 0;
    }
    this.nextBlock = block + 1;
    if (startsShort || this.endsShort) {
      memory.copy(output, this.tail, FLAT_BYTES);
      overlap(this.tail + FLAT_BYTES, folded, SHORT_SLOPES[this.shape], output + FLAT_BYTES, SHORT_LINES);
      memory.copy(output + FLAT_BYTES + SHORT_BYTES, folded + HALF_SHORT, FLAT_BYTES);
    } else {
      overlap(this.tail, folded, LONG_SLOPES[this.shape], output, LONG_LINES);
    }
    memory.copy(this.tail, folded + HALF_LONG, HALF_LONG);
  }
}
