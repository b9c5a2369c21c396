import type { AudioBlock } from "../audio/decoder.ts";
import type { Matrix } from "../audio/downmix.ts";
import type { Sounding } from "../audio/programme-mix.ts";
import { framesIn, type Planes } from "../audio/render-kernel.ts";
import type { Piece, Resampler } from "../audio/resampler.ts";
import type { SoundSource } from "./sound-source.ts";

/** A stretch of the port's sound: so many frames, which take so long on the box's clock. */
export interface Period {
  readonly time: number;
  readonly seconds: number;
  readonly frames: number;
}

/** Long enough to make no click, and too short to be heard as a pause. */
export const FADE_SECONDS = 0.005;
/** A block within this of where it would fall is joined to the last. The error stays inside the 20 ms of lip sync. */
const JOIN = 0.015;
/** The error in time is averaged over `smoothing` seconds, and worked off over `seconds`, by a pitch that is not heard. */
const PULL = { smoothing: 0.5, seconds: 2, most: 0.003 };

interface TimedPiece extends Piece {
  readonly block: AudioBlock;
  readonly time: number;
}

/** Blocks of one stream and format that follow end to end. It fades in and out, and keeps to their times by its pace. */
export class SoundRun {
  /** The gains with which it was last heard. */
  matrix: Matrix | undefined;
  private readonly sampleRate: number;
  private readonly pieces: TimedPiece[] = [];
  private current: TimedPiece;
  /** These four count frames from its start. `position` is where the next period begins. */
  private position: number;
  private length = 0;
  private readonly opensAt: number;
  private closesAt = Infinity;
  private error = 0;

  /** `time` is that of the next period. Nothing is heard before `notBefore`. */
  constructor(
    readonly source: SoundSource,
    block: AudioBlock,
    time: number,
    notBefore: number,
    private readonly resampler: Resampler,
  ) {
    this.sampleRate = block.sampleRate;
    this.position = (time - (block.time ?? notBefore)) * this.sampleRate;
    this.opensAt = Math.max(0, this.position + (notBefore - time) * this.sampleRate);
    this.current = this.append(block, time);
  }

  get closed(): boolean {
    return this.closesAt < Infinity;
  }

  get over(): boolean {
    return this.position >= this.closesAt;
  }

  /** Once it is closed. */
  get secondsLeft(): number {
    return (this.closesAt - this.position) / this.sampleRate;
  }

  get sounding(): Sounding {
    const { block, time } = this.current;
    return { block, treatment: this.source.treatment, control: this.source.controlAt(time + FADE_SECONDS) };
  }

  /** It must have enough for the period and for a fade after it, in case no more comes. */
  needsMore({ seconds }: Period): boolean {
    const needed = (seconds * (1 + PULL.most) + FADE_SECONDS) * this.sampleRate + this.resampler.reach;
    return !this.closed && this.length - this.position < needed;
  }

  continuesWith(block: AudioBlock, time: number): boolean {
    const { speakers, dualMono } = this.current.block;
    const sameChannels = block.dualMono === dualMono && block.speakers.join() === speakers.join();
    const onTime = block.time === undefined || Math.abs(block.time - this.endTime(time)) <= JOIN;
    return block.sampleRate === this.sampleRate && sameChannels && onTime;
  }

  append(block: AudioBlock, time: number): TimedPiece {
    const piece = { block, planes: block.planes, first: this.length, time: block.time ?? this.endTime(time) };
    this.pieces.push(piece);
    this.length += framesIn(block.planes);
    return piece;
  }

  /** It takes no more blocks, and fades out with the last. */
  close(): void {
    this.closesAt = Math.min(this.closesAt, this.length);
  }

  /** It fades out now. */
  cut(): void {
    this.closesAt = Math.min(this.closesAt, this.length, this.position + FADE_SECONDS * this.sampleRate);
  }

  /** Its own channels at the port's rate, valid until the resampler is used again. */
  render({ time, seconds, frames }: Period): Planes {
    const { sampleRate, position, current, pieces, resampler } = this;
    const behind = time - current.time - (position - current.first) / sampleRate;
    this.error += ((behind - this.error) * seconds) / PULL.smoothing;
    const pace = 1 + Math.max(-PULL.most, Math.min(this.error / PULL.seconds, PULL.most));
    const step = (pace * seconds * sampleRate) / frames;
    const fades = { from: this.opensAt, to: this.closesAt, length: FADE_SECONDS * sampleRate };
    const planes = resampler.read(
      pieces,
      { sampleRate, channels: current.planes.length, position, step, fades },
      frames,
    );

    this.position += step * frames;
    this.current = pieces.findLast(({ first }) => first <= this.position) ?? current;
    const spent = pieces.findLastIndex(({ first }) => first <= this.position - resampler.reach);
    for (const { block } of pieces.splice(0, spent)) this.source.recycle(block);
    return planes;
  }

  private endTime(time: number): number {
    return time + (this.length - this.position) / this.sampleRate;
  }
}
