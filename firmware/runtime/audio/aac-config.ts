/** What an AAC stream says about itself: ISO/IEC 14496-3 clauses 1.6.2 and 4.4.1. */
import type { Bits } from "./aac-kernel.ts";
import type { MixHints, MixLevels } from "./decoder.ts";

/** By sampling_frequency_index. */
export const SAMPLE_RATES = [96000, 88200, 64000, 48000, 44100, 32000, 24000, 22050, 16000, 12000, 11025, 8000, 7350];
/** The lowest rate that uses the tables of each index, for a rate that is given in full (table 4.82). */
const RATE_FLOORS = [92017, 75132, 55426, 46009, 37566, 27713, 23004, 18783, 13856, 11502, 9391, 0];
const EXPLICIT_RATE = 15;

const LOW_COMPLEXITY = 2;
const SBR = 5;
const PARAMETRIC_STEREO = 29;
const OBJECT_TYPE_ESCAPE = 31;
const OBJECT_TYPE_NAMES: Partial<Record<number, string>> = {
  1: "AAC Main",
  3: "AAC SSR",
  4: "AAC LTP",
  23: "AAC-LD",
  39: "AAC-ELD",
  42: "xHE-AAC",
};
const SYNC_EXTENSION = 0x2b7;
const LAST_CONFIGURATION = 6;
export const TOO_MANY_CHANNELS = "AAC with more than 5.1 channels";

/** The surround gain for each matrix_mixdown_idx. */
const MIXDOWN_SURROUND = [Math.SQRT1_2, 1 / 2, Math.SQRT1_2 / 2, 0];

/** An element that feeds loudspeakers. */
export interface ChannelElement {
  readonly kind: "SCE" | "CPE" | "LFE";
  readonly tag: number;
}

export interface PlacedElement extends ChannelElement {
  readonly place: "front" | "side" | "back" | "lfe";
}

export interface ProgramConfig {
  readonly elements: readonly PlacedElement[];
  readonly mixLevels?: MixLevels;
  readonly mixHints?: MixHints;
}

export interface AacConfig {
  readonly rateIndex: number;
  readonly sampleRate: number;
  readonly channelConfiguration: number;
  readonly program?: ProgramConfig | undefined;
  /** SBR is signalled explicitly. */
  readonly sbr?: boolean;
}

export interface Unsupported {
  readonly kind: "unsupported";
  readonly reason: string;
}

export function unsupported(reason: string): Unsupported {
  return { kind: "unsupported", reason };
}

/** Undefined if such a stream can be decoded. */
export function checkSupport(objectType: number, channelConfiguration: number): Unsupported | undefined {
  if (objectType !== LOW_COMPLEXITY) {
    return unsupported(OBJECT_TYPE_NAMES[objectType] ?? `MPEG-4 audio of object type ${objectType}`);
  }
  return channelConfiguration > LAST_CONFIGURATION ? unsupported(TOO_MANY_CHANNELS) : undefined;
}

/** The matrix-mixdown of ISO/IEC 13818-7. Its mono sum weighs the centre like left and right: half from each side. */
function readMatrixMixdown(bits: Bits): { mixLevels: MixLevels; mixHints: MixHints } {
  const surround = MIXDOWN_SURROUND[bits.readBits(2)] ?? 0;
  const pseudoSurroundEnable = bits.readBits(1) === 1;
  const mixLevels = { centre: Math.SQRT1_2, surround };
  const mono = { centre: 1 / 2, surround };
  return { mixLevels, mixHints: { matrixed: mixLevels, mono, prefersMatrixed: pseudoSurroundEnable } };
}

/** program_config_element(). Its comment is aligned to the bit position `origin`. */
export function readProgramConfig(bits: Bits, origin: number): ProgramConfig {
  bits.skipBits(4 + 2 + 4); // element_instance_tag, object_type, sampling_frequency_index
  const counts = [
    ["front", bits.readBits(4)],
    ["side", bits.readBits(4)],
    ["back", bits.readBits(4)],
    ["lfe", bits.readBits(2)],
  ] as const;
  const dataElements = bits.readBits(3);
  const couplingElements = bits.readBits(4);
  if (bits.readBits(1)) bits.skipBits(4); // mono_mixdown_element_number
  if (bits.readBits(1)) bits.skipBits(4); // stereo_mixdown_element_number
  const mixdown = bits.readBits(1) ? readMatrixMixdown(bits) : undefined;

  const elements: PlacedElement[] = [];
  for (const [place, count] of counts) {
    for (let index = 0; index < count; index++) {
      const kind = place === "lfe" ? "LFE" : bits.readBits(1) ? "CPE" : "SCE";
      elements.push({ kind, tag: bits.readBits(4), place });
    }
  }
  bits.skipBits(4 * dataElements + 5 * couplingElements);
  bits.alignBits(origin);
  bits.skipBits(8 * bits.readBits(8));
  return { elements, ...mixdown };
}

/** AudioSpecificConfig(). `length` is its size in bits, where the wrapping gives one. */
export function readAudioSpecificConfig(bits: Bits, length?: number): AacConfig | Unsupported {
  const start = bits.bitPosition();
  let objectType = readObjectType(bits);
  const rate = readRate(bits);
  const channelConfiguration = bits.readBits(4);
  let sbr = objectType === SBR || objectType === PARAMETRIC_STEREO;
  if (sbr) {
    readRate(bits);
    objectType = readObjectType(bits);
  }
  const refusal = checkSupport(objectType, channelConfiguration);
  if (refusal) return refusal;
  if (!rate) return unsupported("AAC at an unknown sample rate");

  // GASpecificConfig()
  if (bits.readBits(1)) return unsupported("AAC with 960-sample frames");
  if (bits.readBits(1)) bits.skipBits(14); // coreCoderDelay
  const extensionFlag = bits.readBits(1);
  const program = channelConfiguration === 0 ? readProgramConfig(bits, start) : undefined;
  if (extensionFlag) bits.skipBits(1);

  if (length !== undefined) {
    const end = start + length;
    if (!sbr && end - bits.bitPosition() > 16 && bits.readBits(11) === SYNC_EXTENSION) {
      sbr = bits.readBits(5) === SBR && bits.readBits(1) === 1;
    }
    bits.skipBits(Math.max(0, end - bits.bitPosition()));
  }
  return { ...rate, channelConfiguration, program, sbr };
}

function readObjectType(bits: Bits): number {
  const type = bits.readBits(5);
  return type === OBJECT_TYPE_ESCAPE ? 32 + bits.readBits(6) : type;
}

function readRate(bits: Bits): Pick<AacConfig, "rateIndex" | "sampleRate"> | undefined {
  const index = bits.readBits(4);
  const sampleRate = index === EXPLICIT_RATE ? bits.readBits(24) : SAMPLE_RATES[index];
  if (!sampleRate || sampleRate < Math.min(...SAMPLE_RATES) || sampleRate > Math.max(...SAMPLE_RATES)) return undefined;
  return { sampleRate, rateIndex: RATE_FLOORS.findIndex((floor) => sampleRate >= floor) };
}
