import type { AudioOutput, Pcm } from "../../../hal/ports/audio.ts";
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

/** The loudspeakers, with a chime that takes the programme's place at a fixed level, whatever the volume and the mute. */
export class ChimingOutput implements AudioOutput {
  readonly lead: number;
  /** A change of rate can cost an output its first moments, so the chime has the programme's. */
  private sampleRate = 48000;
  private until = -Infinity;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly output: AudioOutput,
    private readonly clock: Clock,
  ) {
    this.lead = output.lead;
  }

  play(pcm: Pcm, at: number): void {
    if (at < this.until) return;
    this.sampleRate = pcm.sampleRate;
    this.output.play(pcm, at);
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
    this.sound(now + HEAD_START, 0, this.sampleRate);
  }

  close(): void {
    this.cancelTimer?.();
  }

  private sound(start: number, first: number, sampleRate: number): void {
    const count = Math.min(Math.round(BLOCK_SECONDS * sampleRate), Math.floor(SECONDS * sampleRate) - first);
    if (count <= 0) return;
    const samples = new Int16Array(2 * count);
    for (let index = 0; index < count; index++)
      samples.fill(sampleAt((first + index) / sampleRate), 2 * index, 2 * index + 2);
    this.output.play({ sampleRate, channels: 2, samples }, start + first / sampleRate);
    const next = first + count;
    this.cancelTimer = this.clock.at(start + next / sampleRate - this.lead, () => this.sound(start, next, sampleRate));
  }
}
