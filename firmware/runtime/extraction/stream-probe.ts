import type { StreamFormat } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio, createAudioDecoder, unsupportedAudio } from "../audio/codecs.ts";
import type { AudioBlock, AudioDecoder, Speaker } from "../audio/decoder.ts";
import { canDecodeVideo, createVideoDecoder, unsupportedVideo } from "../video/codecs.ts";
import type { VideoDecoder } from "../video/decoder.ts";
import type { Picture } from "../video/picture.ts";

export interface StreamDetails {
  readonly picture?: {
    readonly width: number;
    readonly height: number;
    readonly frameRate: number;
    /** Width over height, as it is meant to be seen. */
    readonly aspect: number;
    readonly interlaced: boolean;
  };
  readonly sound?: { readonly sampleRate: number; readonly speakers: readonly Speaker[]; readonly dualMono: boolean };
  /** Why it cannot be decoded. */
  readonly unsupported?: string;
}

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

function detailsOf(output: Picture | AudioBlock): StreamDetails {
  if ("sampleRate" in output)
    return { sound: { sampleRate: output.sampleRate, speakers: output.speakers, dualMono: output.dualMono } };
  const { width, height, frameRate, sampleAspect } = output;
  return {
    picture: {
      width,
      height,
      frameRate: rounded(frameRate.numerator / frameRate.denominator),
      aspect: rounded((width * sampleAspect.numerator) / (height * sampleAspect.denominator)),
      interlaced: !output.progressiveSequence,
    },
  };
}

/** Learns the format of a stream by decoding its first frame. */
export class StreamProbe {
  /** Undefined for as long as it needs more bytes. */
  details: StreamDetails | undefined;
  private decoder: VideoDecoder | AudioDecoder | undefined;
  private readonly create: (() => VideoDecoder | AudioDecoder) | undefined;

  constructor({ kind, codec }: StreamFormat) {
    if (kind === "video") {
      if (canDecodeVideo(codec)) this.create = () => createVideoDecoder(codec);
      else this.details = { unsupported: unsupportedVideo(codec) };
    } else if (kind === "audio") {
      if (canDecodeAudio(codec)) this.create = () => createAudioDecoder(codec, "off");
      else this.details = { unsupported: unsupportedAudio(codec) };
    } else {
      this.details = {};
    }
  }

  /** Takes bytes, which become the probe's, or undefined at the end. */
  push(bytes: Uint8Array | undefined): void {
    if (this.details) return;
    if (bytes) (this.decoder ??= this.create?.())?.push(bytes);
    else this.decoder?.end();
    const output = this.decoder?.next();
    const unsupported = this.decoder?.unsupported;
    this.details = output ? detailsOf(output) : unsupported ? { unsupported } : undefined;
    if (this.details) this.decoder = undefined;
  }
}
