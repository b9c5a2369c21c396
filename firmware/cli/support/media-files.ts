// The files that `decode` writes. Each is made when its first frame comes, so a failed run leaves none behind.
import { extname } from "node:path";
import { OutputFile } from "../../../hal/file/output-file.ts";
import { WavWriter } from "../../../hal/file/wav-writer.ts";
import { Y4mWriter } from "../../../hal/file/y4m-writer.ts";
import { SourceError } from "../../../hal/ports/tuner.ts";
import { SPEAKERS, type AudioBlock, type Loudness } from "../../runtime/audio/decoder.ts";
import type { Downmix, DualMono } from "../../runtime/audio/downmix.ts";
import { FileMix, type MixedBlock } from "../../runtime/audio/file-mix.ts";
import type { Picture } from "../../runtime/video/picture.ts";
import { warn } from "./messages.ts";

/** A stream whose format changes with each frame would otherwise fill a folder. */
const MOST_PARTS = 1000;

/** Neither format can change its size or rate, so such a change starts `NAME.2.EXT`; on a pipe, a new header. */
class Parts {
  private count = 0;
  private numbered = true;

  constructor(private readonly path: string) {}

  next(change: string): OutputFile {
    if (this.numbered && this.count >= MOST_PARTS)
      throw new SourceError(`${change}, and ${this.path} has ${MOST_PARTS} parts already`);
    const extension = extname(this.path);
    const stem = this.path.slice(0, this.path.length - extension.length);
    const file = new OutputFile(++this.count > 1 && this.numbered ? `${stem}.${this.count}${extension}` : this.path);
    this.numbered = file.seekable;
    if (this.count > 1) warn(`${change}; going on with a new header in ${file.path}`);
    return file;
  }
}

export class VideoFile {
  private readonly parts: Parts;
  private writer: Y4mWriter | undefined;

  constructor(path: string) {
    this.parts = new Parts(path);
  }

  write(picture: Picture): void {
    const { width, height, frameRate, sampleAspect } = picture;
    if (this.writer?.format.width !== width || this.writer.format.height !== height) {
      this.close();
      const scan = picture.progressiveFrame ? "progressive" : picture.topFieldFirst ? "top-first" : "bottom-first";
      const file = this.parts.next(`the picture changes to ${width}x${height}`);
      this.writer = new Y4mWriter(file, { width, height, frameRate, sampleAspect, scan });
    }
    this.writer.write(picture.planes);
  }

  close(): void {
    const { writer } = this;
    this.writer = undefined;
    writer?.close();
  }
}

export class AudioFile {
  private readonly parts: Parts;
  private readonly mix: FileMix;
  private writer: WavWriter | undefined;

  /** `loudness` is what the decoder was given. */
  constructor(path: string, downmix: Downmix, dualMono: DualMono, loudness: Loudness) {
    this.parts = new Parts(path);
    this.mix = new FileMix({ downmix, dualMono, loudness }, (block) => this.store(block));
  }

  write(block: AudioBlock): void {
    this.mix.push(block);
  }

  close(): void {
    this.mix.flush();
    this.closePart();
  }

  private store({ sampleRate, speakers, samples }: MixedBlock): void {
    if (this.writer?.format.sampleRate !== sampleRate) {
      this.closePart();
      const channelMask = speakers.reduce((mask, speaker) => mask | (1 << SPEAKERS.indexOf(speaker)), 0);
      const file = this.parts.next(`the sound changes to ${sampleRate} Hz`);
      this.writer = new WavWriter(file, { sampleRate, channels: speakers.length, channelMask });
    }
    this.writer.write(samples);
  }

  private closePart(): void {
    const { writer } = this;
    this.writer = undefined;
    writer?.close();
  }
}
