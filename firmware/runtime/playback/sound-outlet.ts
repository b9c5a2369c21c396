import type { AudioOutput } from "../../../hal/ports/audio.ts";
import { identity } from "../audio/downmix.ts";
import { fitsBurst, packBurst } from "../audio/iec61937.ts";
import { Mixer } from "../audio/mixer.ts";
import type { Planes } from "../audio/render-kernel.ts";
import { secondsOf } from "./sound-source.ts";
import type { Period } from "./sound-run.ts";
import type { TakenBlock } from "./voice.ts";

export interface MixedPeriod extends Period {
  readonly planes: Planes;
  /** The linear gain to reach by its end. */
  readonly volume: number;
  /** If these are given, they are passed through in place of the planes. */
  readonly passed: readonly TakenBlock[] | undefined;
}

const LINK_CHANNELS = 2;
/** A frame is left out, or stuffing put in, once the link is out by this share of a frame: 18 ms for AC-3. */
const SLIP = 0.55;
/** A longer wait than this is a break in the stream, and is not stuffed. */
const LONGEST_STUFFING = 0.1;

/** Gives the port its sound, as PCM at the viewer's volume or as bursts. */
export class SoundOutlet {
  private readonly mixer = new Mixer(0);
  private burstsUntil = -Infinity;
  private pcmUntil = -Infinity;

  constructor(
    private readonly output: AudioOutput,
    private readonly sampleRate: number,
  ) {}

  /** An amplifier would play both halves of dual mono. */
  canPass({ block, source }: TakenBlock): boolean {
    const { codec } = source.treatment;
    const taken = this.output.burstFormats?.some((format) => format === codec) ?? false;
    return taken && !block.dualMono && fitsBurst(block, codec);
  }

  play({ time, seconds, planes, volume, passed }: MixedPeriod): void {
    const heard = !passed && time >= this.burstsUntil;
    const samples = this.mixer.mix(planes, identity(planes.length), heard ? volume : 0);
    if (heard) {
      this.output.play({ sampleRate: this.sampleRate, channels: planes.length, samples }, time);
      this.pcmUntil = time + seconds;
      this.burstsUntil = -Infinity;
    }
    for (const taken of passed ?? []) if (this.canPass(taken) && !taken.block.damaged) this.pass(taken, time);
  }

  discard(): void {
    this.output.discard();
    this.burstsUntil = -Infinity;
    this.pcmUntil = -Infinity;
  }

  /** Coded sound cannot be resampled, so it keeps time by whole frames. */
  private pass({ block, source }: TakenBlock, periodTime: number): void {
    const { sampleRate } = block;
    const asked = block.time ?? Math.max(this.burstsUntil, periodTime);
    const early = asked - this.burstsUntil - (this.output.lag ?? 0);
    const tolerance = SLIP * secondsOf(block);
    if (early < -tolerance || asked < this.pcmUntil) return;
    if (early > LONGEST_STUFFING) this.burstsUntil = asked;
    else if (early > tolerance) this.send(new Int16Array(LINK_CHANNELS * Math.round(early * sampleRate)), sampleRate);
    this.send(packBurst(block, source.treatment.codec), sampleRate);
  }

  private send(samples: Int16Array, sampleRate: number): void {
    this.output.play({ sampleRate, channels: LINK_CHANNELS, samples, burst: true }, this.burstsUntil);
    this.burstsUntil += samples.length / LINK_CHANNELS / sampleRate;
  }
}
