import { DEFAULT_SAMPLE_RATE, type AudioOutput, type BurstFormat, type Pcm } from "../../../hal/ports/audio.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";

/** Three rising pairs of notes, twice. It is Rooftop's own, and unlike any broadcaster's or agency's. */
const NOTES = [0, 1.2].flatMap((start) =>
  [
    [659, 932],
    [784, 1109],
    [932, 1319],
  ].map((hertz, index) => ({ start: start + 0.22 * index, hertz })),
);
const SECONDS = 2.6;
const ENVELOPE = { attack: 0.004, decay: 0.17 };
/** The peak of one note, which keeps the whole near −7 dBFS. */
const LEVEL = 0.17 * 2 ** 15;
const BLOCK_SECONDS = 0.05;
/** Time for the first block to reach the loudspeakers. */
const HEAD_START = 0.06;

const STEREO = 2;

function sampleAt(time: number): number {
  let sum = 0;
  for (const { start, hertz } of NOTES) {
    const age = time - start;
    if (age < 0 || age > 8 * ENVELOPE.decay) continue;
    const envelope = Math.min(1, age / ENVELOPE.attack) * Math.exp(-age / ENVELOPE.decay);
    for (const frequency of hertz) sum += envelope * Math.sin(2 * Math.PI * frequency * age);
  }
  return Math.round(LEVEL * sum);
}

/** A copy that swells from silence. */
function fadedIn(pcm: Pcm): Pcm {
  const { samples, channels } = pcm;
  return { ...pcm, samples: samples.map((sample, index) => (sample * (index - (index % channels))) / samples.length) };
}

/** The loudspeakers, with a chime that takes the programme's place at a fixed level, whatever the volume and the mute. */
export class ChimingOutput implements AudioOutput {
  readonly lead: number;
  readonly sampleRate: number;
  /** A change of format can cost an output its first moments, so the chime has as many channels as the programme. */
  private lastChannels = STEREO;
  private interrupted = false;
  private until = -Infinity;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly output: AudioOutput,
    private readonly clock: Clock,
  ) {
    this.lead = output.lead;
    this.sampleRate = output.sampleRate ?? DEFAULT_SAMPLE_RATE;
  }

  get channels(): number | undefined {
    return this.output.channels;
  }

  get burstFormats(): readonly BurstFormat[] | undefined {
    return this.output.burstFormats;
  }

  get lag(): number | undefined {
    return this.output.lag;
  }

  play(pcm: Pcm, at: number): void {
    const { interrupted } = this;
    this.interrupted = at < this.until;
    if (this.interrupted) return;
    this.lastChannels = pcm.channels;
    this.output.play(interrupted && !pcm.burst ? fadedIn(pcm) : pcm, at);
  }

  /** A change of channel does not cut the chime short. */
  discard(): void {
    if (this.clock.now() >= this.until) this.output.discard();
  }

  /** One that is sounding goes on. */
  chime(): void {
    const now = this.clock.now();
    if (now < this.until) return;
    this.output.discard();
    this.until = now + HEAD_START + SECONDS;
    this.sound(now + HEAD_START, 0, Math.min(this.lastChannels, this.channels ?? STEREO));
  }

  close(): void {
    this.cancelTimer?.();
  }

  /** It comes from the left and right loudspeakers, and is never a burst. */
  private sound(start: number, first: number, channels: number): void {
    const { sampleRate } = this;
    const count = Math.min(Math.round(BLOCK_SECONDS * sampleRate), Math.floor(SECONDS * sampleRate) - first);
    if (count <= 0) return;
    const samples = new Int16Array(channels * count);
    for (let index = 0; index < count; index++)
      samples.fill(sampleAt((first + index) / sampleRate), channels * index, channels * index + STEREO);
    this.output.play({ sampleRate, channels, samples }, start + first / sampleRate);
    const next = first + count;
    this.cancelTimer = this.clock.at(start + next / sampleRate - this.lead, () => this.sound(start, next, channels));
  }
}
