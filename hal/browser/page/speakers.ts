const FULL_SCALE = 32768;
/** Blocks are joined end to end until the sound card has strayed this far from the picture, in seconds. */
const MAX_STRAY = 0.015;
/** The browser's estimate of its output time is noisy, so it is averaged over about this many blocks. */
const SMOOTHING = 16;
/** A change in that estimate larger than this is real: the output has stalled, or the device has changed. */
const JUMP = 0.1;

/** Plays blocks of sound at their times, which are seconds on the page's clock. */
export class Speakers {
  private context: AudioContext | undefined;
  private readonly playing = new Set<AudioBufferSourceNode>();
  /** The context's time of the sound that is being heard, less the page's time. */
  private offset = NaN;
  /** Where the last block ends, in samples of the context's time. */
  private nextSample = NaN;

  constructor(private readonly showBlocked: (blocked: boolean) => void) {}

  unblock(): void {
    void this.context?.resume();
  }

  play(samples: Int16Array, { sampleRate, channels }: { sampleRate: number; channels: number }, at: number): void {
    const context = this.contextFor(sampleRate);
    this.showBlocked(context.state !== "running");
    const { contextTime, performanceTime } = context.getOutputTimestamp();
    if (context.state !== "running" || !contextTime || !performanceTime) return;

    const change = contextTime - performanceTime / 1000 - this.offset;
    this.offset = Math.abs(change) < JUMP ? this.offset + change / SMOOTHING : contextTime - performanceTime / 1000;
    const wanted = Math.round((at + this.offset) * sampleRate);
    const start = Math.abs(wanted - this.nextSample) < MAX_STRAY * sampleRate ? this.nextSample : wanted;
    const length = samples.length / channels;
    this.nextSample = start + length;
    if (start / sampleRate < context.currentTime) return;

    const buffer = context.createBuffer(channels, length, sampleRate);
    for (let channel = 0; channel < channels; channel++) {
      const plane = buffer.getChannelData(channel);
      for (let index = 0; index < length; index++)
        plane[index] = (samples[index * channels + channel] ?? 0) / FULL_SCALE;
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.addEventListener("ended", () => this.playing.delete(source));
    source.connect(context.destination);
    source.start(start / sampleRate);
    this.playing.add(source);
  }

  discard(): void {
    for (const source of this.playing) source.stop();
    this.nextSample = NaN;
  }

  /** A context at the stream's own rate lets blocks join on exact samples. */
  private contextFor(sampleRate: number): AudioContext {
    if (this.context?.sampleRate === sampleRate) return this.context;
    void this.context?.close();
    this.playing.clear();
    this.offset = NaN;
    this.nextSample = NaN;
    return (this.context = new AudioContext({ sampleRate, latencyHint: "playback" }));
  }
}
