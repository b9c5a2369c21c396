import type { VideoCounters, VideoDecoder } from "../../video/decoder.ts";
import { Mpeg2Decoder } from "../../video/mpeg2-decoder.ts";
import type { Picture } from "../../video/picture.ts";
import { CodedVideo, type CodedPicture } from "./coded-video.ts";
import { Mpeg2StudioHeaders } from "./mpeg2-studio-headers.ts";

/** Decodes MPEG-2 with the kernel, and until that has given a picture, sends any that are 4:2:2 to the decoder port. */
export class AnyMpeg2 implements VideoDecoder<Picture | CodedPicture> {
  private readonly kernel = new Mpeg2Decoder();
  private studio: CodedVideo | undefined = new CodedVideo("MPEG-2 4:2:2 video", new Mpeg2StudioHeaders());
  /** The one that gave the last output. */
  private current: VideoDecoder<Picture | CodedPicture> = this.kernel;

  get queuedBytes(): number {
    return this.current.queuedBytes;
  }

  get counters(): VideoCounters {
    return this.current.counters;
  }

  get unsupported(): string | undefined {
    return this.current.unsupported;
  }

  push(bytes: Uint8Array, time?: number, afterGap?: boolean): void {
    this.kernel.push(bytes, time, afterGap);
    this.studio?.push(bytes, time, afterGap);
  }

  end(): void {
    this.kernel.end();
    this.studio?.end();
  }

  next(lateBefore?: number): Picture | CodedPicture | undefined {
    const picture = this.kernel.next(lateBefore);
    if (picture) this.studio = undefined;
    const output = picture ?? this.studio?.next(lateBefore);
    if (output) this.current = this.studio ?? this.kernel;
    return output;
  }
}
