import type { Hierarchy, Ofdm } from "../../signalling/arib/transmission.ts";

/** What is being received. */
export interface Reception extends Ofdm {
  /** As the TMCC gives it. */
  readonly hierarchy: Hierarchy;
  /** 13, or 1 for the one-segment type and for the partial reception of a wide signal, of which layer A alone is here. */
  readonly segments: number;
}

/** Equalised OFDM symbols on their way from the demodulator to the layer decoder. Plain data, so it can cross threads. */
export interface SymbolBatch {
  readonly reception: Reception;
  /** The number, 0 to 203, of the first of them in its frame. A batch does not run past the end of a frame. */
  readonly firstSymbol: number;
  /** How many symbols were lost between the last batch and this one. It is 0 where `reception` has changed. */
  readonly missedSymbols: number;
  readonly count: number;
  /**
   * For each symbol, `segments × carriersPerSegment` cells in rising frequency, packed as `kernels/isdbt/cells.ts` says.
   * A data carrier's value is its point of the constellation, which has a mean power of 1, plus noise; for DQPSK it is
   * the change from the last symbol, which looks like QPSK. Its weight is the inverse of the power of that noise. What
   * the other carriers hold has no meaning.
   */
  readonly cells: Uint32Array;
}
