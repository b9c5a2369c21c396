// The files that `decode` writes. Each is made when its first frame comes, so a failed run leaves none behind.
import { extname } from "node:path";
import { OutputFile } from "../../../hal/file/output-file.ts";
import { WavWriter } from "../../../hal/file/wav-writer.ts";
import { Y4mWriter } from "../../../hal/file/y4m-writer.ts";
import { SPEAKERS, type AudioBlock, type Speaker } from "../../runtime/audio/decoder.ts";
import { planMix, planMixFor, type Downmix, type DualMono, type Matrix } from "../../runtime/audio/downmix.ts";
import { Mixer } from "../../runtime/audio/mixer.ts";
import type { Picture } from "../../runtime/video/picture.ts";
import { warn } from "./messages.ts";

/** Neither format can change its size or rate, so such a change starts `NAME.2.EXT`; on a pipe, a new header. */
class Parts {
  private count = 0;
  private numbered = true;

  constructor(private readonly path: string) {}

  next(change: string): OutputFile {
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

/** The first frame settles the channels, and later ones of another layout are mixed onto them. */
export class AudioFile {
  private readonly parts: Parts;
  private readonly mixer = new Mixer();
  private writer: WavWriter | undefined;
  private speakers: readonly Speaker[] | undefined;
  private plan: { readonly layout: string; readonly matrix: Matrix } | undefined;

  constructor(
    path: string,
    private readonly downmix: Downmix,
    private readonly dualMono: DualMono,
  ) {
    this.parts = new Parts(path);
  }

  write(block: AudioBlock): void {
    const { sampleRate } = block;
    const speakers = (this.speakers ??= planMix(block, this.downmix, this.dualMono).speakers);
    if (this.writer?.format.sampleRate !== sampleRate) {
      this.close();
      const channelMask = speakers.reduce((mask, speaker) => mask | (1 << SPEAKERS.indexOf(speaker)), 0);
      const file = this.parts.next(`the sound changes to ${sampleRate} Hz`);
      this.writer = new WavWriter(file, { sampleRate, channels: speakers.length, channelMask });
    }
    this.writer.write(this.mixer.mix(block.planes, this.matrixFor(block, speakers)));
  }

  close(): void {
    const { writer } = this;
    this.writer = undefined;
    writer?.close();
  }

  private matrixFor(block: AudioBlock, speakers: readonly Speaker[]): Matrix {
    const layout = [...block.speakers, block.dualMono, block.mixLevels?.centre, block.mixLevels?.surround].join();
    if (this.plan?.layout !== layout) {
      const { downmix, dualMono } = this;
      const matrix =
        downmix === "none" ? planMixFor(block, speakers, dualMono) : planMix(block, downmix, dualMono).matrix;
      this.plan = { layout, matrix };
    }
    return this.plan.matrix;
  }
}
