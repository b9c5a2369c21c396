import { CODEC_NAMES, type AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import { ADTS_FRAMING, AdtsCodec, LATM_FRAMING, LatmCodec } from "./aac.ts";
import { AC3_FRAMING, Ac3Codec } from "./ac3.ts";
import type { AudioDecoder, Loudness } from "./decoder.ts";
import type { FrameCodec, Framing } from "./frame-codec.ts";
import { FramedDecoder } from "./framed-decoder.ts";
import { MPEG_AUDIO_FRAMING, MpegAudioCodec } from "./mpeg-audio.ts";

/** Those with the strictest headers come first, for telling a bare stream by its content. */
const CODECS = {
  ac3: { framing: AC3_FRAMING, create: (loudness: Loudness) => new Ac3Codec(loudness) },
  "aac-adts": { framing: ADTS_FRAMING, create: () => new AdtsCodec() },
  "aac-latm": { framing: LATM_FRAMING, create: () => new LatmCodec() },
  "mpeg-audio": { framing: MPEG_AUDIO_FRAMING, create: () => new MpegAudioCodec() },
} satisfies Partial<Record<AudioCodec, { framing: Framing; create(loudness: Loudness): FrameCodec }>>;

export type DecodableAudio = keyof typeof CODECS;

export const AUDIO_FRAMINGS = Object.entries(CODECS).map(([codec, { framing }]) => ({
  codec: codec as DecodableAudio,
  framing,
}));

export function canDecodeAudio(codec: AudioCodec): codec is DecodableAudio {
  return codec in CODECS;
}

export function unsupportedAudio(codec: AudioCodec): string {
  return `${CODEC_NAMES[codec]} sound is not supported`;
}

export function createAudioDecoder(codec: DecodableAudio, loudness: Loudness): AudioDecoder {
  return new FramedDecoder(CODECS[codec].create(loudness));
}
