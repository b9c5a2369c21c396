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

export type Layout = Pick<AudioBlock, "speakers" | "dualMono" | "mixLevels" | "mixHints">;
type Pair = readonly [left: number, right: number];

const MINUS_3_DB = Math.SQRT1_2;
const DEFAULT_LEVELS: MixLevels = { centre: MINUS_3_DB, surround: MINUS_3_DB };
const STEREO: readonly Speaker[] = ["FL", "FR"];

/** Lo/Ro, or with `surround` Lt/Rt, which puts the surrounds in opposite phase (ATSC A/52 clause 7.8.2). */
function stereoGains(speaker: Speaker, levels: MixLevels, surround: boolean): Pair {
  const antiphase: Pair = [-levels.surround, levels.surround];
  switch (speaker) {
    case "FL":
    case "FLC":
      return [1, 0];
    case "FR":
    case "FRC":
      return [0, 1];
    case "FC":
      return [levels.centre, levels.centre];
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

/** What the loudest output reaches with full scale on every input. */
export function worstPeak(matrix: Matrix): number {
  return Math.max(...matrix.map((row) => row.reduce((sum, gain) => sum + Math.abs(gain), 0)));
}

export function identity(channels: number): Matrix {
  return Array.from({ length: channels }, (_, row) => Array.from({ length: channels }, (_, at) => Number(at === row)));
}

export function scaled(matrix: Matrix, factor: number): Matrix {
  return matrix.map((row) => row.map((gain) => gain * factor));
}

function normalise(matrix: Matrix): Matrix {
  const peak = worstPeak(matrix);
  return matrix.map((row) => row.map((gain) => (peak > 0 ? gain / peak : 0)));
}

/** The loudspeaker of each plane. The chosen half of dual mono is a centre channel, and the other has none. */
export function placeChannels(layout: Layout, dualMono: DualMono): readonly (Speaker | undefined)[] {
  if (!layout.dualMono || dualMono === "both") return layout.speakers;
  return dualMono === "main" ? ["FC", undefined] : [undefined, "FC"];
}

/** Two rows by the standards' equations, in which left and right keep their level. For `mono` the rows are alike. */
export function foldDown(layout: Layout, downmix: Exclude<Downmix, "none">, dualMono: DualMono): Matrix {
  const { mixLevels, mixHints } = layout;
  const levels = { stereo: mixLevels, surround: mixHints?.matrixed, mono: mixHints?.mono ?? mixLevels }[downmix];
  const pairs = placeChannels(layout, dualMono).map((speaker): Pair => {
    const [left, right] = speaker ? stereoGains(speaker, levels ?? DEFAULT_LEVELS, downmix === "surround") : [0, 0];
    return downmix === "mono" ? [(left + right) / 2, (left + right) / 2] : [left, right];
  });
  return [pairs.map(([left]) => left), pairs.map(([, right]) => right)];
}

/**
 * How to play a block so that full scale on every input is full scale on the loudest output. `none` keeps its channels,
 * apart from the choice of a dual-mono programme.
 */
export function planMix(layout: Layout, downmix: Downmix, dualMono: DualMono): Mix {
  if (downmix === "mono")
    return { speakers: ["FC"], matrix: normalise(foldDown(layout, "mono", dualMono).slice(0, 1)) };
  if (downmix !== "none" || layout.dualMono) {
    return { speakers: STEREO, matrix: normalise(foldDown(layout, downmix === "none" ? "stereo" : downmix, dualMono)) };
  }
  const { speakers } = layout;
  return { speakers, matrix: identity(speakers.length) };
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
