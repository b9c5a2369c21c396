// The bit stream information of E-AC-3, ATSC A/52 annex E, as far as its mixing levels.
import { BitReader } from "../../../signalling/bit-reader.ts";
import { DUAL_MONO_ACMOD, gainOf } from "../../audio/ac3-header.ts";
import { SPEAKERS, type AudioBlock, type MixLevels, type Speaker } from "../../audio/decoder.ts";

const SAMPLE_RATES = [48000, 44100, 32000];
const HALF_RATE = 3;
/** By numblkscod. */
const FRAME_SAMPLES = [256, 512, 768, 1536];
const DEPENDENT_STREAM = 1;
const STEREO_ACMOD = 2;
const MATRIXED_DMIXMOD = 1;
const QUIETEST_DIALOGUE = 31;
const LEVEL_STEP_DB = 1.5;
const SILENT_LEVEL = 7;
/** A surround level above this code's -1.5 dB is reserved. */
const LOUDEST_SURROUND = 3;
/** For a stream that gives none: -4.5 dB and -6 dB, as for AC-3's reserved codes. */
const USUAL_LEVELS = { centre: 5, surround: 6 };

export interface Eac3Header extends Pick<
  AudioBlock,
  "sampleRate" | "speakers" | "dualMono" | "mixLevels" | "mixHints"
> {
  /** It belongs to the first programme's independent substream, which holds a whole mix of up to 5.1 channels. */
  readonly main: boolean;
  readonly samples: number;
  /** In dBFS. Two for dual mono, and otherwise one. */
  readonly dialnorms: readonly number[];
}

function speakersOf(acmod: number, lfeon: boolean): Speaker[] {
  const surrounds = Math.max(0, (acmod >> 1) - 1);
  const present: Partial<Record<Speaker, boolean>> = {
    ...{ FL: acmod !== 1, FR: acmod !== 1, FC: acmod % 2 === 1, LFE: lfeon },
    ...{ BC: surrounds === 1, SL: surrounds === 2, SR: surrounds === 2 },
  };
  return SPEAKERS.filter((speaker) => present[speaker]);
}

function readDialnorm(reader: BitReader): number {
  const dialnorm = -(reader.bits(5) || QUIETEST_DIALOGUE);
  if (reader.flag()) reader.skip(8); // compr
  return dialnorm;
}

/** Codes run down from +3 dB. */
const levelOf = (code: number): number => (code === SILENT_LEVEL ? 0 : gainOf(LEVEL_STEP_DB * (2 - code)));

function levelsOf(centre: number, surround: number): MixLevels {
  return { centre: levelOf(centre), surround: levelOf(Math.max(surround, LOUDEST_SURROUND)) };
}

function readMix(reader: BitReader, acmod: number): Pick<Eac3Header, "mixLevels" | "mixHints"> {
  if (acmod <= STEREO_ACMOD) return { mixLevels: undefined };
  if (!reader.flag()) return { mixLevels: levelsOf(USUAL_LEVELS.centre, USUAL_LEVELS.surround) };
  const prefersMatrixed = reader.bits(2) === MATRIXED_DMIXMOD;
  const pair = (present: number, usual: number): [ltrt: number, loro: number] =>
    present ? [reader.bits(3), reader.bits(3)] : [usual, usual];
  const [centre, surround] = [pair(acmod & 1, USUAL_LEVELS.centre), pair(acmod & 4, USUAL_LEVELS.surround)];
  return {
    mixLevels: levelsOf(centre[1], surround[1]),
    mixHints: { prefersMatrixed, matrixed: levelsOf(centre[0], surround[0]) },
  };
}

/** It does not check the CRC. */
export function parseEac3Header(frame: Uint8Array): Eac3Header | undefined {
  const reader = new BitReader(frame).skip(16);
  const [strmtyp, substreamid] = [reader.bits(2), reader.bits(3)];
  const [fscod, next] = [reader.skip(11).bits(2), reader.bits(2)];
  const sampleRate = fscod === HALF_RATE ? (SAMPLE_RATES[next] ?? 0) / 2 : SAMPLE_RATES[fscod];
  const samples = FRAME_SAMPLES.at(fscod === HALF_RATE ? -1 : next);
  const [acmod, lfeon] = [reader.bits(3), reader.flag()];
  const dualMono = acmod === DUAL_MONO_ACMOD;
  const dialnorms = [readDialnorm(reader.skip(5)), ...(dualMono ? [readDialnorm(reader)] : [])];
  const mix = readMix(reader, acmod);
  if (reader.overrun || !sampleRate || !samples) return undefined;
  const main = strmtyp !== DEPENDENT_STREAM && substreamid === 0;
  return { main, sampleRate, samples, speakers: speakersOf(acmod, lfeon), dualMono, ...mix, dialnorms };
}
