/** ics_info(), ISO/IEC 13818-7 clause 8.3: how the lines of a channel fall into windows, groups and bands. */
import { readBits, readFlag, skipBits } from "../../common/bit-reader";
import { LONG_BANDS, LONG_TNS_BANDS, SHORT_BANDS, SHORT_TNS_BANDS } from "./band-tables";

export const LONG_LINES: i32 = 1024;
export const SHORT_LINES: i32 = 128;
export const SHORT_WINDOWS: i32 = 8;
/** A spectrum is f32. Short windows lie one after another in it, not interleaved as in the stream. */
export const SPECTRUM_BYTES: usize = LONG_LINES * 4;
export const SHORT_BYTES: usize = SHORT_LINES * 4;
/** Bands are numbered on through the groups, and there are at most eight groups of fifteen. */
export const MAX_BANDS: i32 = 120;

export const enum Sequence {
  OnlyLong,
  LongStart,
  EightShort,
  LongStop,
}

export class Windowing {
  sequence: Sequence = Sequence.OnlyLong;
  /** 0 for the sine window, 1 for the Kaiser-Bessel-derived one. */
  shape: i32 = 0;
  /** max_sfb: how many bands of each group are coded. */
  codedBands: i32 = 0;
  tnsBands: i32 = 0;
  groupCount: i32 = 0;
  edges: StaticArray<u16> = LONG_BANDS[0];
  /** The first window of each group, and then the number of windows. */
  private readonly groupStarts: StaticArray<u8> = new StaticArray<u8>(SHORT_WINDOWS + 1);

  @inline
  get isShort(): bool {
    return this.sequence === Sequence.EightShort;
  }

  @inline
  get windowCount(): i32 {
    return this.isShort ? SHORT_WINDOWS : 1;
  }

  /** Where a group's first window lies in a spectrum, in bytes. Its windows follow at steps of `SHORT_BYTES`. */
  @inline
  groupOffset(group: i32): usize {
    return <usize>this.groupStarts[group] * SHORT_BYTES;
  }

  /** Where a band starts in its window, in bytes. */
  @inline
  bandOffset(band: i32): usize {
    return (<usize>this.edges[band]) << 2;
  }

  /** Returns false if the syntax is not that of AAC-LC. */
  read(rateIndex: i32): bool {
    skipBits(1); // ics_reserved_bit
    this.sequence = readBits(2);
    this.shape = readBits(1);
    const isShort = this.isShort;
    this.edges = isShort ? SHORT_BANDS[rateIndex] : LONG_BANDS[rateIndex];
    this.tnsBands = isShort ? SHORT_TNS_BANDS[rateIndex] : LONG_TNS_BANDS[rateIndex];
    this.codedBands = readBits(isShort ? 4 : 6);

    const windows = this.windowCount;
    let groups = 1;
    for (let window = 1; window < windows; window++) {
      if (!readFlag()) this.groupStarts[groups++] = <u8>window;
    }
    this.groupStarts[groups] = <u8>windows;
    this.groupCount = groups;

    const usesPrediction = !isShort && readFlag();
    return !usesPrediction && this.codedBands < this.edges.length;
  }
}
