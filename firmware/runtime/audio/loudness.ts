// Brings every codec's dialogue to the level at which AC-3 puts it (ATSC A/52 section 7.6).
import type { AudioBlock, Loudness } from "./decoder.ts";

export const DIALOGUE_DBFS = { line: -31, rf: -20 };
/** Taken for sound that does not state its level. It is the target of EBU R 128; Japan's and America's are 1 dB less. */
const CUSTOMARY_DBFS = -23;

export const fromDecibels = (decibels: number): number => 10 ** (decibels / 20);

/** The gain that takes dialogue from its coded level to that of the mode. */
export function dialogueGain({ levels }: AudioBlock, loudness: Loudness): number {
  return loudness === "off" ? 1 : fromDecibels(DIALOGUE_DBFS[loudness] - (levels?.dialogueDb ?? CUSTOMARY_DBFS));
}

/** The gain that a block still needs, when its decoder was set to `loudness`. */
export function loudnessGain(block: AudioBlock, loudness: Loudness): number {
  if (loudness === "off" || block.hasDialnorm) return 1;
  return dialogueGain(block, loudness) * (block.levels?.rangeGain ?? 1);
}
