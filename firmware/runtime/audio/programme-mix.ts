// The gains with which a main service and its additions reach the loudspeakers.
import type { SoundOutput } from "../../../app/api/sound.ts";
import type { AdDescriptor } from "../../signalling/dvb/ad-descriptor.ts";
import type { AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import type { AudioBlock, Loudness, Speaker } from "./decoder.ts";
import { foldDown, placeChannels, scaled, worstPeak, type DualMono, type Matrix } from "./downmix.ts";
import { DIALOGUE_DBFS, dialogueGain, fromDecibels, loudnessGain } from "./loudness.ts";

/** How a stream is being played. */
export interface Treatment {
  readonly codec: AudioCodec;
  readonly loudness: Loudness;
  /** Its dynrng is meant for the main service, so its decoder leaves all levels alone (A/53 part 5 clause 6.4). */
  readonly steersMain: boolean;
}

/** A stream at one moment. */
export interface Sounding {
  readonly block: AudioBlock;
  readonly treatment: Treatment;
  readonly control: AdDescriptor | undefined;
}

export interface Listening {
  readonly output: SoundOutput;
  readonly dualMono: DualMono;
}

/** The night mode keeps dialogue where the line mode has it, so its whole scale is this much lower. */
export const NIGHT_SCALE = fromDecibels(DIALOGUE_DBFS.line - DIALOGUE_DBFS.rf);

/** What each of the port's six channels takes. */
const FIVE_ONE: readonly Partial<Record<Speaker, number>>[] = [
  { FL: 1, FLC: 1 },
  { FR: 1, FRC: 1 },
  { FC: 1 },
  { LFE: 1 },
  { SL: 1, BL: 1, BC: Math.SQRT1_2 },
  { SR: 1, BR: 1, BC: Math.SQRT1_2 },
];

const FADE = { stepDb: 0.3, mute: 0xff };
/** The front loudspeakers stand 30° to each side, which is as far as a describer can go. */
const PAN = { stepsPerTurn: 256, widest: Math.PI / 6 };

function toSpeakers(layout: AudioBlock, { output, dualMono }: Listening): Matrix {
  const placed = placeChannels(layout, dualMono);
  if (output === "5.1") return FIVE_ONE.map((row) => placed.map((speaker) => (speaker && row[speaker]) ?? 0));
  const matrixed = output === "surround" || (output === "auto" && layout.mixHints?.prefersMatrixed);
  const matrix = foldDown(layout, output === "mono" ? "mono" : matrixed ? "surround" : "stereo", dualMono);
  // Dialnorm rates a lone channel as it sounds from one loudspeaker. Other codecs' mono is made for two at full level.
  const lone = placed.filter(Boolean).length === 1 && !layout.hasDialnorm;
  return lone && worstPeak(matrix) > 0 ? scaled(matrix, 1 / worstPeak(matrix)) : matrix;
}

/** By the stereophonic law of sines, turning down the far side alone (TS 101 154 annex E). */
function panned(matrix: Matrix, pan: number, output: SoundOutput): Matrix {
  if (pan === 0 || output === "mono" || matrix[0]?.length !== 1) return matrix;
  const steps = pan < PAN.stepsPerTurn / 2 ? pan : pan - PAN.stepsPerTurn;
  const angle = Math.min((2 * Math.PI * Math.abs(steps)) / PAN.stepsPerTurn, PAN.widest);
  const share = Math.sin(angle) / Math.sin(PAN.widest);
  const far = (1 - share) / (1 + share);
  const pair = steps > 0 ? [far, 1] : [1, far];
  return matrix.map((_, channel) => [worstPeak(matrix) * (pair[channel] ?? 0)]);
}

function levelOf({ block, treatment: { loudness, steersMain } }: Sounding): number {
  const gain = steersMain ? dialogueGain(block, loudness) : loudnessGain(block, loudness);
  return loudness === "rf" ? gain * NIGHT_SCALE : gain;
}

/** How far an addition turns the main service down. */
function duckingBy({ block, treatment, control }: Sounding): number {
  const fade = control?.fade ?? 0;
  const steered = treatment.steersMain ? (block.levels?.rangeGain ?? 1) : 1;
  return fade === FADE.mute ? 0 : steered * fromDecibels(-FADE.stepDb * fade);
}

/**
 * Levelled sound has room for a downmix at full level, which keeps 5.1 as loud as stereo. Without levelling, the downmix
 * is scaled so that it cannot overload.
 */
function headroomFor(main: Sounding | undefined, listening: Listening): number {
  if (main?.treatment.loudness !== "off") return 1;
  return 1 / Math.max(1, worstPeak(toSpeakers(main.block, listening)));
}

export function mixMain(main: Sounding, additions: readonly Sounding[], listening: Listening): Matrix {
  const ducking = main.block.emergency ? 1 : additions.reduce((gain, addition) => gain * duckingBy(addition), 1);
  const matrix = toSpeakers(main.block, listening);
  return scaled(matrix, levelOf(main) * ducking * headroomFor(main, listening));
}

/** An addition joins the main service's channels, and is folded down with them. An emergency message is heard alone. */
export function mixAddition(addition: Sounding, main: Sounding | undefined, listening: Listening): Matrix {
  const { block, control } = addition;
  const layout = { ...block, mixLevels: main?.block.mixLevels, mixHints: main?.block.mixHints };
  const matrix = panned(toSpeakers(layout, listening), control?.pan ?? 0, listening.output);
  const silenced = block.emergency === true || main?.block.emergency === true;
  return scaled(matrix, silenced ? 0 : levelOf(addition) * headroomFor(main, listening));
}
