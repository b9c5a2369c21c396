import { decodeTmcc, SYNC_WORD, type Tmcc } from "../../signalling/arib/tmcc.ts";
import { SYMBOLS_PER_FRAME, type Mode } from "../../signalling/arib/transmission.ts";

/** So many bits in a row hold a whole sync word, and each bit of the frame at least once. */
export const BITS_FOR_A_FRAME = SYMBOLS_PER_FRAME + 1 + SYNC_WORD.length;
/** Below this, `syncStrength` is chance. */
export const WEAK_SYNC = 0.5;
const STARTS_TRIED = 3;

/** How well the soft bits of a frame that starts at `start` match the sync words: from 1 for w0 to −1 for w1. */
export function syncMatch(bits: ArrayLike<number>, start: number): number {
  let agreement = 0;
  let weight = Number.MIN_VALUE;
  for (let index = 0; index < SYNC_WORD.length; index++) {
    const value = bits[start + 1 + index] ?? 0;
    agreement += SYNC_WORD[index] ? -value : value;
    weight += Math.abs(value);
  }
  return agreement / weight;
}

/** How well they match either, from 0 to 1. */
export function syncStrength(bits: ArrayLike<number>, start: number): number {
  return Math.abs(syncMatch(bits, start));
}

export interface FoundFrame {
  /** Which of the bits is B0 of the frame. */
  readonly start: number;
  readonly tmcc: Tmcc;
}

/**
 * Finds the frame in a run of soft TMCC bits. The TMCC seldom changes, so the end of a frame that has not yet come is
 * taken from the frame before; that halves the wait.
 */
export function findFrame(mode: Mode, bits: readonly number[]): FoundFrame | undefined {
  const starts = Array.from({ length: Math.max(0, bits.length - SYNC_WORD.length) }, (_, start) => ({
    start,
    strength: syncStrength(bits, start),
  }));
  const likely = starts.filter(({ strength }) => strength > WEAK_SYNC).sort((a, b) => b.strength - a.strength);
  for (const { start } of likely.slice(0, STARTS_TRIED * Math.ceil(bits.length / SYMBOLS_PER_FRAME))) {
    const frame = Float32Array.from(
      { length: SYMBOLS_PER_FRAME },
      (_, bit) => bits[start + bit] ?? bits[start + bit - SYMBOLS_PER_FRAME] ?? 0,
    );
    const tmcc = decodeTmcc(mode, frame);
    if (tmcc) return { start, tmcc };
  }
  return undefined;
}
