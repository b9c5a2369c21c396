import { AdtsCodec, LatmCodec } from "../runtime/audio/aac.ts";
import { Ac3Codec } from "../runtime/audio/ac3.ts";
import type { AudioBlock } from "../runtime/audio/decoder.ts";
import type { FrameCodec } from "../runtime/audio/frame-codec.ts";
import { FramedDecoder } from "../runtime/audio/framed-decoder.ts";
import { MpegAudioCodec } from "../runtime/audio/mpeg-audio.ts";
import type { CodedBytes } from "./coded-bytes.ts";
import { Decoding } from "./decoding.ts";
import { checkChoice } from "./inlet.ts";

/** MPEG audio is Layers I and II. AAC is AAC-LC; of HE-AAC, the core is decoded, at the core's rate. */
export type AudioCodec = "mpeg-audio" | "aac-adts" | "aac-latm" | "ac3";

/** FFmpeg's names, in the order of a WAV file. */
export type Speaker = "FL" | "FR" | "FC" | "LFE" | "BL" | "BR" | "FLC" | "FRC" | "BC" | "SL" | "SR";

/** A frame as it was coded, with no downmix, de-emphasis, dialnorm or dynamic range control. Its channels are the caller's. */
export interface AudioFrame {
  /** When its first sample sounds, in seconds. Undefined until the input has given a time. */
  readonly time: number | undefined;
  readonly sampleRateHz: number;
  /** One for each of `channels`. */
  readonly speakers: readonly Speaker[];
  /** All of one length. Full scale is ±1, and samples are not clipped to it. */
  readonly channels: readonly Float32Array[];
  /** The two channels are separate programmes, main then sub. */
  readonly dualMono: boolean;
  /** The frame could not be decoded, and this stands in for it. */
  readonly damaged: boolean;
}

const CODECS: Readonly<Record<AudioCodec, () => FrameCodec>> = {
  "mpeg-audio": () => new MpegAudioCodec(),
  "aac-adts": () => new AdtsCodec(),
  "aac-latm": () => new LatmCodec(),
  ac3: () => new Ac3Codec("off"),
};

function frameOf({ time, sampleRate, speakers, planes, dualMono, damaged }: AudioBlock): AudioFrame {
  const channels = planes.map((plane) => plane.slice());
  return { time, sampleRateHz: sampleRate, speakers: [...speakers], channels, dualMono, damaged };
}

/** Turns an elementary stream into frames of PCM. */
export class AudioDecoder {
  readonly #decoding: Decoding<AudioBlock, AudioFrame>;

  /** Throws `RangeError` for a codec that it lacks. */
  constructor(codec: AudioCodec) {
    checkChoice("the audio codec", codec, Object.keys(CODECS));
    this.#decoding = new Decoding(new FramedDecoder(CODECS[codec]()), frameOf);
  }

  /** Whether there is a decoder for the codec of a stream. */
  static supports(codec: string): codec is AudioCodec {
    return Object.hasOwn(CODECS, codec);
  }

  /** Why the stream gives no frames just now, as for Layer III. Undefined if it can be decoded. */
  get unsupported(): string | undefined {
    return this.#decoding.unsupported;
  }

  /** Copies the input. Frames are decoded as they are iterated, and any that are not come from the next call. */
  push(input: Uint8Array | CodedBytes): IterableIterator<AudioFrame> {
    return this.#decoding.push(input);
  }

  /** Gives the frames that were held back. Nothing may be pushed after it. */
  end(): IterableIterator<AudioFrame> {
    return this.#decoding.end();
  }
}
