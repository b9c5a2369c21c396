// Transmission and multiplexing configuration control, ARIB STD-B46 clause 3.15. Bits are numbered as there, B0 to B203.
import { decodeDifferenceSet, encodeDifferenceSet } from "./difference-set-code.ts";
import {
  CODE_RATES,
  hierarchyProblem,
  interleavingLengths,
  LAYER_NAMES,
  MODULATIONS,
  segmentCount,
  SYMBOLS_PER_FRAME,
  type Hierarchy,
  type Layer,
  type Mode,
} from "./transmission.ts";

/** w0, in B1 to B16 of even frames. Odd frames have its inverse. */
export const SYNC_WORD: readonly number[] = [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 0, 1, 1, 1, 0];
/** The value of `countdown` when no switch is coming. */
export const NO_COUNTDOWN = 15;

/** B20, the first bit under the error-correcting code. */
export const FIRST_TMCC_BIT = 20;

const LAYER_BITS = 13;
const UNUSED_LAYER = 2 ** LAYER_BITS - 1;
const RESERVED_BITS = 12;

export interface Tmcc {
  /** Counts down once a frame. The frame after the one with 0 has the `next` hierarchy. */
  readonly countdown: number;
  /** The start flag for emergency-alarm broadcasting. */
  readonly alarm: boolean;
  readonly current: Hierarchy;
  readonly next: Hierarchy | undefined;
  /** In a connected transmission, the eighths of a turn by which to turn back the pilot above, each symbol: 0 to 7. */
  readonly phaseCorrection: number;
}

/** Highest first. */
export const bitsOf = (width: number, value: number): number[] =>
  Array.from({ length: width }, (_, bit) => (value >> (width - 1 - bit)) & 1);

export const syncWord = (oddFrame: boolean): number[] => SYNC_WORD.map((bit) => bit ^ Number(oddFrame));

function encodeHierarchy(mode: Mode, hierarchy: Hierarchy | undefined): number[] {
  const layers = LAYER_NAMES.flatMap((_, index) => {
    const layer = hierarchy?.layers[index];
    if (!layer) return bitsOf(LAYER_BITS, UNUSED_LAYER);
    const codes = [
      MODULATIONS.indexOf(layer.modulation),
      CODE_RATES.indexOf(layer.rate),
      interleavingLengths(mode).indexOf(layer.interleaving),
    ];
    return [...codes.flatMap((code) => bitsOf(3, code)), ...bitsOf(4, layer.segments)];
  });
  return [hierarchy?.partial === false ? 0 : 1, ...layers];
}

/** All 204 bits of one frame, before differential coding, for a differential or a coherent segment. B0 is 0. */
export function encodeTmcc(mode: Mode, tmcc: Tmcc, oddFrame: boolean, differential: boolean): number[] {
  const information = [
    ...bitsOf(2, segmentCount(tmcc.current) === 1 ? 1 : 0),
    ...bitsOf(4, tmcc.countdown),
    Number(tmcc.alarm),
    ...encodeHierarchy(mode, tmcc.current),
    ...encodeHierarchy(mode, tmcc.next),
    ...bitsOf(3, tmcc.phaseCorrection - 1),
    ...bitsOf(RESERVED_BITS, -1),
  ];
  return [0, ...syncWord(oddFrame), ...bitsOf(3, differential ? 7 : 0), ...encodeDifferenceSet(information)];
}

function parseHierarchy(mode: Mode, read: (width: number) => number): Hierarchy | undefined {
  const partial = read(1) === 1;
  const layers = LAYER_NAMES.flatMap((): Layer[] => {
    const [modulation, rate, interleaving] = [
      MODULATIONS[read(3)],
      CODE_RATES[read(3)],
      interleavingLengths(mode)[read(3)],
    ];
    const segments = read(4);
    return modulation && rate && interleaving !== undefined ? [{ segments, modulation, rate, interleaving }] : [];
  });
  const hierarchy = { partial: partial && segmentCount({ partial, layers }) > 1, layers };
  return hierarchyProblem(mode, hierarchy) ? undefined : hierarchy;
}

/** Corrects and reads one frame of soft bits (positive for 0). Undefined if they hold no valid TMCC. */
export function decodeTmcc(mode: Mode, soft: Float32Array): Tmcc | undefined {
  const bits = decodeDifferenceSet(soft.subarray(FIRST_TMCC_BIT, SYMBOLS_PER_FRAME));
  return bits && parseTmcc(mode, bits);
}

/** Reads B20 to B121, once they have been corrected. */
export function parseTmcc(mode: Mode, information: readonly number[]): Tmcc | undefined {
  const bits = [...information];
  const read = (width: number): number => bits.splice(0, width).reduce((value, bit) => 2 * value + bit, 0);
  read(2);
  const [countdown, alarm] = [read(4), read(1) === 1];
  const [current, next] = [parseHierarchy(mode, read), parseHierarchy(mode, read)];
  return current && { countdown, alarm, current, next, phaseCorrection: (read(3) + 1) % 8 };
}
