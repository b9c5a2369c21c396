// Seismic motion warning information, ARIB STD-B46 clause 3.16.6: one message in each frame of segment 0's AC carriers.
// Bits are numbered as there, B0 to B203.
import { encodeDifferenceSet } from "./difference-set-code.ts";
import { bitsOf, syncWord } from "./tmcc.ts";

/** B17, the first bit under the error-correcting code. */
export const FIRST_CODED_BIT = 17;
export const WARNING_AREAS = 56;
/** The origin time is sent modulo this. */
export const ORIGIN_SECONDS = 1024;

const IN_FORCE = 0b00;
const NOT_IN_FORCE = 0b11;
const NO_INFORMATION = 0b111;
const TEST = 0b010;
const ELSEWHERE = 0b001;
const FLAG_BITS = 4;
const PAGE_BITS = 56;
const CRC = { bits: 10, polynomial: 0b110_0011_0011 };

export interface Hypocentre {
  /** Degrees north and east, and kilometres down. */
  readonly latitude: number;
  readonly longitude: number;
  readonly depth: number;
  /** The low ten bits of a `time`. */
  readonly originTime: number;
}

/** Table 3-37: the places of the warned areas, from 0. */
export interface AreaPage {
  readonly areas: readonly number[];
}

/** Table 3-38. */
export interface EpicentrePage {
  /** How many earthquakes are being warned of, 1 or 2, and which of them this is, 0 or 1. */
  readonly total: number;
  readonly index: number;
  readonly warningId: number;
  /** Undefined if the warning is cancelled. */
  readonly hypocentre: Hypocentre | undefined;
}

export interface WarningInForce {
  readonly inForce: true;
  readonly updateFlag: number;
  readonly test: boolean;
  /** Some warned area lies where the broadcaster is received. */
  readonly local: boolean;
  /** Seconds from an epoch that the standard leaves open, so only differences mean anything. */
  readonly time: number;
  readonly page: AreaPage | EpicentrePage;
}

export type SeismicMessage = WarningInForce | { readonly inForce: false; readonly broadcasterId: number };

/** Clause 3.16.6.6. */
function crcOf(bits: readonly number[]): number {
  return [...bits, ...bitsOf(CRC.bits, 0)].reduce((remainder, bit) => {
    const shifted = (remainder << 1) | bit;
    return shifted >> CRC.bits ? shifted ^ CRC.polynomial : shifted;
  }, 0);
}

const ones = (count: number): number[] => new Array<number>(count).fill(1);

function encodePage(page: AreaPage | EpicentrePage): number[] {
  if ("areas" in page) return [0, ...ones(WARNING_AREAS).map((_, area) => Number(!page.areas.includes(area)))];
  const head = [page.total - 1, page.index, ...bitsOf(9, page.warningId)];
  if (!page.hypocentre) return [1, ...head, ...ones(PAGE_BITS - head.length)];
  const { latitude, longitude, depth, originTime } = page.hypocentre;
  const angle = (width: number, degrees: number): number[] => [
    Number(degrees < 0),
    ...bitsOf(width, Math.round(10 * Math.abs(degrees))),
  ];
  return [
    1,
    ...head,
    0,
    ...angle(10, latitude),
    ...angle(11, longitude),
    ...bitsOf(10, depth),
    ...bitsOf(10, originTime),
    1,
  ];
}

/** All 204 bits of one frame, before differential coding. B0 is 0. */
export function encodeSeismicMessage(message: SeismicMessage, oddFrame: boolean): number[] {
  const flags = message.inForce ? [...bitsOf(2, IN_FORCE), ...bitsOf(2, message.updateFlag)] : ones(FLAG_BITS);
  const details = message.inForce
    ? [0, Number(message.test), Number(!message.local), ...bitsOf(31, message.time), ...encodePage(message.page)]
    : [...bitsOf(3, NO_INFORMATION), ...ones(32), ...bitsOf(11, message.broadcasterId), ...ones(45)];
  return [
    0,
    ...syncWord(oddFrame),
    ...encodeDifferenceSet([...flags, ...details, ...bitsOf(CRC.bits, crcOf(details))]),
  ];
}

function parseEpicentrePage(read: (width: number) => number): EpicentrePage {
  const angle = (width: number): number => ((read(1) ? -1 : 1) * read(width)) / 10 + 0;
  return {
    total: read(1) + 1,
    index: read(1),
    warningId: read(9),
    hypocentre: read(1)
      ? undefined
      : { latitude: angle(10), longitude: angle(11), depth: read(10), originTime: read(10) },
  };
}

/** Reads B17 to B121, once they have been corrected. Undefined if they fail the CRC or hold nothing that is defined. */
export function parseSeismicMessage(information: readonly number[]): SeismicMessage | undefined {
  // Carriers that never change phase give all zeros, which pass both checks and would warn the whole country.
  if (!information.includes(1) || crcOf(information.slice(FLAG_BITS)) !== 0) return undefined;
  const bits = [...information];
  const read = (width: number): number => bits.splice(0, width).reduce((value, bit) => 2 * value + bit, 0);
  const [startFlag, updateFlag, signal] = [read(2), read(2), read(3)];
  if (startFlag === NOT_IN_FORCE && signal === NO_INFORMATION) {
    read(32);
    return { inForce: false, broadcasterId: read(11) };
  }
  if (startFlag !== IN_FORCE || signal > (TEST | ELSEWHERE)) return undefined;
  return {
    inForce: true,
    updateFlag,
    test: (signal & TEST) !== 0,
    local: (signal & ELSEWHERE) === 0,
    time: read(31),
    page: read(1)
      ? parseEpicentrePage(read)
      : { areas: bits.slice(0, WARNING_AREAS).flatMap((bit, area) => (bit ? [] : [area])) },
  };
}
