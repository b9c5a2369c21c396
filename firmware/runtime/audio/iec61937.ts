// Coded frames as data bursts in a stereo PCM link: IEC 61937 parts 1, 3 (AC-3), 4 (MPEG audio) and 6 (AAC in ADTS).
import type { BurstFormat } from "../../../hal/ports/audio.ts";
import type { AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import { isEnhancedAc3 } from "./ac3-header.ts";
import type { AudioBlock } from "./decoder.ts";
import { framesIn } from "./render-kernel.ts";

const SYNC_WORDS = [0xf872, 0x4e1f];
const PREAMBLE_WORDS = 4;
const WORD_BITS = 16;
const LINK_CHANNELS = 2;
/** The half rates have data types and link rates of their own, and are decoded instead. */
const LINK_RATES = [32000, 44100, 48000];
const AC3_BSMOD_BYTE = 5;

/** A burst takes as long as its frame, so the count of samples tells MPEG's layers apart. */
const DATA_TYPES: readonly { format: BurstFormat; frames: number; dataType: number }[] = [
  { format: "ac3", frames: 1536, dataType: 1 },
  { format: "mpeg-audio", frames: 384, dataType: 4 },
  { format: "mpeg-audio", frames: 1152, dataType: 5 },
  { format: "aac-adts", frames: 1024, dataType: 7 },
];

function dataTypeOf({ planes }: AudioBlock, codec: AudioCodec): number | undefined {
  return DATA_TYPES.find(({ format, frames }) => format === codec && frames === framesIn(planes))?.dataType;
}

export function fitsBurst(block: AudioBlock, codec: AudioCodec): boolean {
  const room = 2 * (LINK_CHANNELS * framesIn(block.planes) - PREAMBLE_WORDS);
  const { coded } = block;
  if (!coded || coded.length > room || (codec === "ac3" && isEnhancedAc3(coded, 0))) return false;
  return LINK_RATES.includes(block.sampleRate) && dataTypeOf(block, codec) !== undefined;
}

/** The burst and the stuffing after it, as interleaved samples. The block must pass `fitsBurst`. */
export function packBurst(block: AudioBlock, codec: AudioCodec): Int16Array {
  const { coded = new Uint8Array(), planes } = block;
  const words = Math.ceil(coded.length / 2);
  const bsmod = codec === "ac3" ? (coded[AC3_BSMOD_BYTE] ?? 0) & 7 : 0;
  const samples = new Int16Array(LINK_CHANNELS * framesIn(planes));
  samples.set([...SYNC_WORDS, (bsmod << 8) | (dataTypeOf(block, codec) ?? 0), WORD_BITS * words]);
  for (let word = 0; word < words; word++) {
    samples[PREAMBLE_WORDS + word] = ((coded[2 * word] ?? 0) << 8) | (coded[2 * word + 1] ?? 0);
  }
  return samples;
}
