import { needsFfmpeg } from "../../../app/api/decoders.ts";
import type { StreamFormat } from "../../signalling/mpeg/stream-format.ts";
import { canDecodeAudio, createAudioDecoder, unsupportedAudio } from "../audio/codecs.ts";
import type { AudioBlock, Speaker } from "../audio/decoder.ts";
import { FASTEST_CORE_RATE } from "../external/audio/any-aac.ts";
import type { CodedAudio, CodedSound } from "../external/audio/coded-audio.ts";
import type { CodedPicture } from "../external/video/coded-video.ts";
import { canDecodeVideo, createVideoDecoder, unsupportedVideo, type AnyVideoDecoder } from "../video/codecs.ts";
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

const PATIENCE_BYTES = 4 * 1024 * 1024;

const rounded = (value: number): number => Math.round(value * 1000) / 1000;

type Shape = Pick<Picture, "width" | "height" | "frameRate" | "sampleAspect" | "progressiveSequence">;

/** A coded frame is described by its headers, which needs no decoder. */
function shapeOf({ header: { format }, frameRate }: CodedPicture): Shape {
  const height = format.height * (format.separateFields ? 2 : 1);
  return { ...format, height, frameRate, progressiveSequence: format.progressive };
}

function soundOf({ block, hasCore }: CodedSound): AudioBlock {
  return hasCore && block.sampleRate <= FASTEST_CORE_RATE ? { ...block, sampleRate: 2 * block.sampleRate } : block;
}

function detailsOf(output: Shape | AudioBlock | CodedPicture | CodedSound): StreamDetails {
  if ("request" in output) return detailsOf("block" in output ? soundOf(output) : shapeOf(output));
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
  private decoder: AnyVideoDecoder | CodedAudio | undefined;
  private pushedBytes = 0;
  private readonly create: (() => AnyVideoDecoder | CodedAudio) | undefined;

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
    this.pushedBytes += bytes?.length ?? 0;
    if (bytes) (this.decoder ??= this.create?.())?.push(bytes);
    else this.decoder?.end();
    const output = this.decoder?.next();
    const unsupported = this.decoder?.unsupported;
    // What the kernel refuses may yet turn out to be for the decoder port.
    const refused = unsupported && !needsFfmpeg(unsupported) && (!bytes || this.pushedBytes > PATIENCE_BYTES);
    this.details = output ? detailsOf(output) : refused ? { unsupported } : undefined;
    if (this.details) this.decoder = undefined;
  }
}
