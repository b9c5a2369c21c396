import { DEFAULT_SAMPLE_RATE } from "../../ports/audio.ts";
import type { SpeakersReport } from "../protocol.ts";

const FULL_SCALE = 32768;
/** Blocks are joined end to end until the sound card has strayed this far from the picture, in seconds. */
const MAX_STRAY = 0.015;
/** The browser's estimate of its output time is noisy, so it is averaged over about this many blocks. */
const SMOOTHING = 32;
/** A change in that estimate larger than this is real: the output has stalled, or the device has changed. */
const JUMP = 0.1;
const BLOCKS_PER_REPORT = 10;
/** Sound that starts or is dropped fades over this many seconds, after the browser has had time to hear of it. */
const FADE = { seconds: 0.008, notice: 0.02 };

/** Plays blocks of sound at their times, which are seconds on the page's clock. */
export class Speakers {
  /** At the box's own rate, blocks join on exact samples. */
  private readonly context = new AudioContext({ sampleRate: DEFAULT_SAMPLE_RATE, latencyHint: "playback" });
  private readonly playing = new Set<AudioBufferSourceNode>();
  /** All that has been queued since the last discard goes through it. */
  private fader = this.newFader();
  /** The context's time of the sound that is being heard, less the page's time. */
  private offset = NaN;
  /** Where the last block that was played ends, in samples of the context's time. */
  private nextSample = NaN;
  private lag: number | undefined;
  private blocks = 0;

  constructor(
    private readonly showBlocked: (blocked: boolean) => void,
    private readonly tell: (report: SpeakersReport) => void,
  ) {}

  unblock(): void {
    void this.context.resume();
  }

  report(): void {
    this.tell({ channels: this.context.destination.maxChannelCount, lag: this.lag });
  }

  play(samples: Int16Array, { channels }: { channels: number }, at: number): void {
    const { context } = this;
    const { sampleRate, destination } = context;
    if (++this.blocks % BLOCKS_PER_REPORT === 0) this.report();
    this.lag = undefined;
    this.showBlocked(context.state !== "running");
    const { contextTime, performanceTime } = context.getOutputTimestamp();
    if (context.state !== "running" || !contextTime || !performanceTime) return;

    const change = contextTime - performanceTime / 1000 - this.offset;
    this.offset = Math.abs(change) < JUMP ? this.offset + change / SMOOTHING : contextTime - performanceTime / 1000;
    const wanted = Math.round((at + this.offset) * sampleRate);
    const joined = Math.abs(wanted - this.nextSample) < MAX_STRAY * sampleRate;
    const start = joined ? this.nextSample : wanted;
    this.nextSample = NaN;
    if (start / sampleRate < context.currentTime) return;
    this.nextSample = start + samples.length / channels;
    this.lag = (start - wanted) / sampleRate;

    if (channels > destination.channelCount && channels <= destination.maxChannelCount) {
      destination.channelCount = channels;
    }
    const source = new AudioBufferSourceNode(context, { buffer: this.bufferOf(samples, channels, !joined) });
    source.addEventListener("ended", () => this.playing.delete(source));
    source.connect(this.fader);
    source.start(start / sampleRate);
    this.playing.add(source);
  }

  discard(): void {
    const { fader } = this;
    const from = this.context.currentTime + FADE.notice;
    fader.gain.setValueAtTime(1, from).linearRampToValueAtTime(0, from + FADE.seconds);
    for (const source of this.playing) source.stop(from + FADE.seconds);
    this.playing.clear();
    this.fader = this.newFader();
    this.nextSample = NaN;
    this.lag = undefined;
  }

  private newFader(): GainNode {
    const fader = new GainNode(this.context);
    fader.connect(this.context.destination);
    return fader;
  }

  private bufferOf(samples: Int16Array, channels: number, fadingIn: boolean): AudioBuffer {
    const { sampleRate } = this.context;
    const length = samples.length / channels;
    const fadeLength = fadingIn ? FADE.seconds * sampleRate : 1;
    const buffer = this.context.createBuffer(channels, length, sampleRate);
    for (let channel = 0; channel < channels; channel++) {
      const plane = buffer.getChannelData(channel);
      for (let index = 0; index < length; index++) {
        plane[index] =
          (Math.min(1, (index + 1) / fadeLength) * (samples[index * channels + channel] ?? 0)) / FULL_SCALE;
      }
    }
    return buffer;
  }
}
