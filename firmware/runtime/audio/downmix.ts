import type { AudioBlock, MixLevels, Speaker } from "./decoder.ts";

export const DOWNMIXES = ["none", "stereo", "surround", "mono"] as const;
export type Downmix = (typeof DOWNMIXES)[number];

export const DUAL_MONO_CHOICES = ["main", "sub", "both"] as const;
export type DualMono = (typeof DUAL_MONO_CHOICES)[number];

/** A row of input gains for each output. */
export type Matrix = readonly (readonly number[])[];

export interface Mix {
  readonly speakers: readonly Speaker[];
  readonly matrix: Matrix;
}

type Layout = Pick<AudioBlock, "speakers" | "dualMono" | "mixLevels">;
type Pair = readonly [left: number, right: number];

const MINUS_3_DB = Math.SQRT1_2;
const DEFAULT_LEVELS: MixLevels = { centre: MINUS_3_DB, surround: MINUS_3_DB };
const STEREO: readonly Speaker[] = ["FL", "FR"];

/** Lo/Ro, or with `surround` Lt/Rt, which puts the surrounds in opposite phase (ATSC A/52 clause 7.8.2). */
function stereoGains(speaker: Speaker, levels: MixLevels, surround: boolean): Pair {
  const antiphase: Pair = [-MINUS_3_DB, MINUS_3_DB];
  switch (speaker) {
    case "FL":
    case "FLC":
      return [1, 0];
    case "FR":
    case "FRC":
      return [0, 1];
    case "FC":
      return surround ? [MINUS_3_DB, MINUS_3_DB] : [levels.centre, levels.centre];
    case "BL":
    case "SL":
      return surround ? antiphase : [levels.surround, 0];
    case "BR":
    case "SR":
      return surround ? antiphase : [0, levels.surround];
    case "BC":
      return surround ? antiphase : [levels.surround * MINUS_3_DB, levels.surround * MINUS_3_DB];
    case "LFE":
      return [0, 0];
  }
}

/** Scales all gains alike so that full scale on every input is full scale on the loudest output. */
function normalise(matrix: Matrix): Matrix {
  const peak = Math.max(...matrix.map((row) => row.reduce((sum, gain) => sum + Math.abs(gain), 0)));
  return matrix.map((row) => row.map((gain) => (peak > 0 ? gain / peak : 0)));
}

function toStereo(layout: Layout, surround: boolean, dualMono: DualMono): Matrix {
  const programme = layout.dualMono && dualMono !== "both" ? (dualMono === "main" ? 0 : 1) : undefined;
  const pairs = layout.speakers.map((speaker, index): Pair => {
    if (programme !== undefined) return index === programme ? [1, 1] : [0, 0];
    return stereoGains(speaker, layout.mixLevels ?? DEFAULT_LEVELS, surround);
  });
  return normalise([pairs.map(([left]) => left), pairs.map(([, right]) => right)]);
}

function toMono(layout: Layout, dualMono: DualMono): Matrix {
  const [left = [], right = []] = toStereo(layout, false, dualMono);
  return normalise([left.map((gain, index) => gain + (right[index] ?? 0))]);
}

/** How to play a block. `none` keeps its channels, apart from the choice of a dual-mono programme. */
export function planMix(layout: Layout, downmix: Downmix, dualMono: DualMono): Mix {
  if (downmix === "mono") return { speakers: ["FC"], matrix: toMono(layout, dualMono) };
  if (downmix !== "none" || layout.dualMono) {
    return { speakers: STEREO, matrix: toStereo(layout, downmix === "surround", dualMono) };
  }
  const { speakers } = layout;
  return { speakers, matrix: speakers.map((output) => speakers.map((input) => (input === output ? 1 : 0))) };
}

/** Side and back surrounds stand in for each other. */
const position = (speaker: Speaker): string => speaker.replace(/^S/, "B");

/** How to play a block on loudspeakers that are already settled, as in a file whose stream changes its layout. */
export function planMixFor(layout: Layout, speakers: readonly Speaker[], dualMono: DualMono): Matrix {
  const mix = planMix(layout, "none", dualMono);
  const fits = mix.speakers.every((speaker) => speakers.map(position).includes(position(speaker)));
  const folded = fits ? mix : planMix(layout, speakers.includes("FL") ? "stereo" : "mono", dualMono);
  const silence = layout.speakers.map(() => 0);
  return speakers.map((speaker) => folded.matrix[folded.speakers.map(position).indexOf(position(speaker))] ?? silence);
}
