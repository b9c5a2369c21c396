import { CODEC_NAMES, type AudioCodec } from "../../signalling/mpeg/stream-format.ts";
import { AnyAac } from "../external/audio/any-aac.ts";
import { AnyAc3 } from "../external/audio/any-ac3.ts";
import { CodedAudio } from "../external/audio/coded-audio.ts";
import { ADTS_FRAMING, AdtsCodec, LATM_FRAMING, LatmCodec } from "./aac.ts";
import { AC3_FRAMING } from "./ac3.ts";
import type { Loudness } from "./decoder.ts";
import type { FrameCodec, Framing } from "./frame-codec.ts";
import { MPEG_AUDIO_FRAMING, MpegAudioCodec } from "./mpeg-audio.ts";

/** Those with the strictest headers come first, for telling a bare stream by its content. */
const CODECS = {
  ac3: { framing: AC3_FRAMING, create: (loudness: Loudness) => new AnyAc3(loudness) },
  eac3: { framing: AC3_FRAMING, create: (loudness: Loudness) => new AnyAc3(loudness) },
  "aac-adts": { framing: ADTS_FRAMING, create: () => new AnyAac("aac-adts", new AdtsCodec()) },
  "aac-latm": { framing: LATM_FRAMING, create: () => new AnyAac("aac-latm", new LatmCodec()) },
  "mpeg-audio": { framing: MPEG_AUDIO_FRAMING, create: () => new MpegAudioCodec() },
} satisfies Partial<Record<AudioCodec, { framing: Framing; create(loudness: Loudness): FrameCodec }>>;

export type DecodableAudio = keyof typeof CODECS;

export const AUDIO_FRAMINGS = Object.entries(CODECS).map(([codec, { framing }]) => ({
  codec: codec as DecodableAudio,
  framing,
}));

/** With a kernel or through the decoder port. */
export function canDecodeAudio(codec: AudioCodec): codec is DecodableAudio {
  return codec in CODECS;
}

/** HE-AAC does not, as its core plays without it. */
export function audioNeedsPort(codec: AudioCodec): boolean {
  return codec === "eac3";
}

export function unsupportedAudio(codec: AudioCodec): string {
  return `${CODEC_NAMES[codec]} sound is not supported`;
}

/** It gives blocks where a kernel can decode the frame in full, and otherwise coded frames for the decoder port. */
export function createAudioDecoder(codec: DecodableAudio, loudness: Loudness): CodedAudio {
  return new CodedAudio(CODECS[codec].create(loudness));
}
