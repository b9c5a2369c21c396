import type { AdDescriptor } from "../../signalling/dvb/ad-descriptor.ts";
import { DeEmphasis } from "../audio/de-emphasis.ts";
import type { AudioBlock, AudioCounters } from "../audio/decoder.ts";
import type { SoundChunk } from "../audio/emergency-splicer.ts";
import type { Treatment } from "../audio/programme-mix.ts";
import { framesIn } from "../audio/render-kernel.ts";
import type { AudioSetup } from "./audio-job.ts";
import type { DecodeQueue } from "./decode-queue.ts";

export type SoundQueue = DecodeQueue<AudioSetup, AudioBlock, AudioCounters>;

export interface ControlledChunk extends SoundChunk {
  readonly control?: AdDescriptor;
}

/** ARIB STD-B32 marks a change of parameters by a gap of three frames or more. */
const SWITCHING_GAP_FRAMES = 2.5;
/** A minute of descriptors, at the ten a second that may be sent. */
const MOST_CONTROLS = 600;

export const secondsOf = ({ planes, sampleRate }: AudioBlock): number => framesIn(planes) / sampleRate;

/** One elementary stream on its way through a decoder. */
export class SoundSource {
  /** Of the last block that was taken or passed over. */
  layout: Pick<AudioBlock, "speakers" | "dualMono"> | undefined;
  private readonly deEmphasis = new DeEmphasis();
  private controls: (AdDescriptor & { readonly time: number })[] = [];
  private lastEnd = -Infinity;

  constructor(
    readonly queue: SoundQueue,
    readonly treatment: Treatment,
    private readonly isPlayable: (block: AudioBlock) => boolean,
  ) {}

  push({ control, ...chunk }: ControlledChunk): void {
    const { time } = chunk;
    if (control && time !== undefined) this.controls = [...this.controls.slice(-MOST_CONTROLS), { ...control, time }];
    this.queue.push(chunk);
  }

  /** The fade and pan that are in force. `time` must not go back. */
  controlAt(time: number): AdDescriptor | undefined {
    while ((this.controls[1]?.time ?? Infinity) <= time) this.controls.shift();
    return this.controls[0];
  }

  /** The first block that has something to be heard from `time` on. Those before it are dropped. */
  peek(time: number): AudioBlock | undefined {
    const { outputs } = this.queue;
    for (let [block] = outputs; block; [block] = outputs) {
      const past = block.time !== undefined && block.time + secondsOf(block) <= time;
      if (!past && this.isPlayable(block) && !this.lacksOverlap(block)) return block;
      this.shift(block);
      this.recycle(block);
    }
    return undefined;
  }

  /** Takes the block that `peek` gave. */
  take(block: AudioBlock): AudioBlock {
    this.shift(block);
    this.deEmphasis.apply(block);
    return block;
  }

  recycle(block: AudioBlock): void {
    this.queue.recycle(block.planes[0]?.buffer);
  }

  private shift(block: AudioBlock): void {
    this.queue.shift();
    this.layout = { speakers: block.speakers, dualMono: block.dualMono };
    this.lastEnd = (block.time ?? this.lastEnd) + secondsOf(block);
  }

  /** After a break, an AAC frame overlaps the wrong one or none (ARIB STD-B32 part 2, annex chapter 3). */
  private lacksOverlap(block: AudioBlock): boolean {
    const { codec } = this.treatment;
    if (block.time === undefined || (codec !== "aac-adts" && codec !== "aac-latm")) return false;
    return Math.abs(block.time - this.lastEnd) > SWITCHING_GAP_FRAMES * secondsOf(block);
  }
}
