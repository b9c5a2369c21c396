// How good a radio signal is, in terms that a viewer can use to point an aerial.
import type { SignalStatus } from "../api.ts";
import { COLOURS } from "./theme.ts";

export type Grade = "none" | "poor" | "fair" | "good";

export const GRADE_COLOURS: Readonly<Record<Grade, string>> = {
  none: COLOURS.bad,
  poor: COLOURS.bad,
  fair: COLOURS.accent,
  good: COLOURS.good,
};

/** A meter is full at this MER. */
export const FULL_SCALE_DB = 35;
/** The C/N that ARIB STD-B21 gives for each modulation at code rate 3/4. */
const NEEDED_DB: Readonly<Record<string, number>> = { DQPSK: 8.7, QPSK: 7.5, "16QAM": 14.6, "64QAM": 20.1 };
/** What most multiplexes need. */
const USUAL_NEED_DB = 20.1;
const GOOD_MARGIN_DB = 4;

export function gradeOfMer(merDb: number, neededDb = USUAL_NEED_DB): Grade {
  return merDb >= neededDb + GOOD_MARGIN_DB ? "good" : merDb >= neededDb ? "fair" : "poor";
}

/** By the layer that needs most. */
export function gradeOf({ locked, mer = 0, uncorrectable, layers }: SignalStatus): Grade {
  if (!locked) return "none";
  if (uncorrectable > 0) return "poor";
  return gradeOfMer(mer, Math.max(0, ...layers.map(({ modulation }) => NEEDED_DB[modulation] ?? USUAL_NEED_DB)));
}
