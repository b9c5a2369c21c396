// syncinfo and bsi, ATSC A/52 sections 5.3.1 and 5.3.2, with the alternate syntax of annex D.
import { BitReader } from "../../signalling/bit-reader.ts";
import type { MixHints, MixLevels } from "./decoder.ts";

/** Up to and including bsid. */
export const AC3_SYNC_BYTES = 6;
export const AC3_FRAME_SAMPLES = 1536;
export const DUAL_MONO_ACMOD = 0;
/** The bsmod of an emergency service, A/53 part 5 table 6.1. */
export const EMERGENCY_SERVICE = 6;

const STEREO_ACMOD = 2;
const ALTERNATE_BSID = 6;
/** The dmixmod that prefers Lt/Rt. */
const MATRIXED_DMIXMOD = 1;
const NEWEST_AC3_BSID = 8;
const E_AC3_BSIDS = { first: 11, last: 16 };
const SAMPLE_RATES = [48000, 44100, 32000];
/** Table 5.18, by half of frmsizecod. */
const KBPS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640];

/** The standard's decibels are sixths of a doubling: its -3 dB is 0.707. */
export const gainOf = (decibels: number): number => 2 ** (decibels / 6);

// Tables 5.9 and 5.10, and annex D. A reserved code has the level that the standard suggests for it.
const CENTRE_DB = [-3, -4.5, -6, -4.5];
const SURROUND_DB = [-3, -6, -Infinity, -6];
const EXTENDED_CENTRE_DB = [3, 1.5, 0, -1.5, -3, -4.5, -6, -Infinity];
const EXTENDED_SURROUND_DB = [-1.5, -1.5, -1.5, -1.5, -3, -4.5, -6, -Infinity];

export interface Ac3Programme {
  /** The level of dialogue in dBFS, from -31 to -1. */
  readonly dialnorm: number;
  /** The linear gain of heavy compression, if the frame has one. */
  readonly compr: number | undefined;
}

export interface Ac3Header {
  readonly fscod: number;
  readonly sampleRate: number;
  /** The kind of service, table 5.7. */
  readonly bsmod: number;
  readonly acmod: number;
  readonly lfeon: boolean;
  /** 2 if a stereo pair is Dolby Surround encoded, 1 if it is not, and 0 if that is not indicated. */
  readonly dsurmod: number;
  /** Undefined if there is neither a centre nor a surround channel to mix down. */
  readonly mixLevels: MixLevels | undefined;
  /** Only the alternate syntax has any. */
  readonly mixHints: MixHints | undefined;
  /** Two in the 1+1 mode, and otherwise one. */
  readonly programmes: readonly Ac3Programme[];
  /** Where the first audio block starts. */
  readonly lengthBits: number;
}

function bsidAt(bytes: Uint8Array, offset: number): number {
  return (bytes[offset + 5] ?? 0) >> 3;
}

export function isEnhancedAc3(bytes: Uint8Array, offset: number): boolean {
  const bsid = bsidAt(bytes, offset);
  return bsid >= E_AC3_BSIDS.first && bsid <= E_AC3_BSIDS.last;
}

/** The length of the AC-3 or E-AC-3 frame at `offset`, or 0 if none starts there. */
export function ac3FrameLength(bytes: Uint8Array, offset: number): number {
  if (bytes[offset] !== 0x0b || bytes[offset + 1] !== 0x77) return 0;
  if (isEnhancedAc3(bytes, offset)) {
    const frmsiz = (((bytes[offset + 2] ?? 0) & 7) << 8) | (bytes[offset + 3] ?? 0);
    return 2 * (frmsiz + 1) > AC3_SYNC_BYTES ? 2 * (frmsiz + 1) : 0;
  }
  const codes = bytes[offset + 4] ?? 0;
  const sampleRate = SAMPLE_RATES[codes >> 6];
  const kbps = KBPS[(codes & 0x3f) >> 1];
  if (!sampleRate || !kbps || bsidAt(bytes, offset) > NEWEST_AC3_BSID) return 0;
  const words = (AC3_FRAME_SAMPLES * kbps * 1000) / (16 * sampleRate);
  return 2 * (codes & 1 ? Math.ceil(words) : Math.floor(words));
}

function parseProgramme(reader: BitReader): Ac3Programme {
  const dialnorm = -(reader.bits(5) || 31);
  // Section 7.7.2.2: a signed power of two, and four bits of fraction.
  const compr = reader.flag() ? 2 ** ((reader.bits(4) ^ 8) - 8) * (1 + reader.bits(4) / 16) : undefined;
  if (reader.flag()) reader.skip(8); // langcod
  if (reader.flag()) reader.skip(7); // mixlevel, roomtyp
  return { dialnorm, compr };
}

function parseExtendedLevels(reader: BitReader): MixLevels {
  const [centreDb = 0, surroundDb = 0] = [EXTENDED_CENTRE_DB[reader.bits(3)], EXTENDED_SURROUND_DB[reader.bits(3)]];
  return { centre: gainOf(centreDb), surround: gainOf(surroundDb) };
}

/** xbsi1, which stands in the place of timecod1. */
function parseExtendedMix(reader: BitReader): { mixLevels: MixLevels; mixHints: MixHints } {
  const mixHints = { prefersMatrixed: reader.bits(2) === MATRIXED_DMIXMOD, matrixed: parseExtendedLevels(reader) };
  return { mixHints, mixLevels: parseExtendedLevels(reader) };
}

/** Undefined unless `frame` starts with an AC-3 header. It needs no kernel, and does not check the CRC. */
export function parseAc3Header(frame: Uint8Array): Ac3Header | undefined {
  if (ac3FrameLength(frame, 0) === 0 || isEnhancedAc3(frame, 0)) return undefined;
  const reader = new BitReader(frame).skip(32); // syncword, crc1
  const fscod = reader.bits(2);
  const bsid = reader.skip(6).bits(5);
  const bsmod = reader.bits(3);
  const acmod = reader.bits(3);
  const multichannel = acmod > STEREO_ACMOD;
  const centreDb = CENTRE_DB[multichannel && acmod & 1 ? reader.bits(2) : 0];
  const surroundDb = SURROUND_DB[acmod & 4 ? reader.bits(2) : 0];
  const dsurmod = acmod === STEREO_ACMOD ? reader.bits(2) % 3 : 0;
  const lfeon = reader.flag();
  const programmes = [parseProgramme(reader)];
  if (acmod === DUAL_MONO_ACMOD) programmes.push(parseProgramme(reader));
  reader.skip(2); // copyrightb, origbs

  const hasFirstWord = reader.flag();
  const extended = hasFirstWord && bsid === ALTERNATE_BSID ? parseExtendedMix(reader) : undefined;
  if (hasFirstWord && !extended) reader.skip(14); // timecod1
  if (reader.flag()) reader.skip(14); // timecod2 or xbsi2
  if (reader.flag()) reader.skip(8 * (reader.bits(6) + 1)); // addbsi

  const sampleRate = SAMPLE_RATES[fscod];
  if (reader.overrun || !sampleRate) return undefined;
  const plain = { centre: gainOf(centreDb ?? 0), surround: gainOf(surroundDb ?? 0) };
  const mixLevels = multichannel ? (extended?.mixLevels ?? plain) : undefined;
  const mixHints = multichannel ? extended?.mixHints : undefined;
  const lengthBits = reader.position;
  return { fscod, sampleRate, bsmod, acmod, lfeon, dsurmod, mixLevels, mixHints, programmes, lengthBits };
}
