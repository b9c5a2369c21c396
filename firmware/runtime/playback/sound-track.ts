import type { AudioOutput } from "../../../hal/ports/audio.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { AudioBlock, AudioCounters } from "../audio/decoder.ts";
import { planMix } from "../audio/downmix.ts";
import { Mixer } from "../audio/mixer.ts";
import type { AudioJob, AudioSetup } from "./audio-job.ts";
import { DecodeQueue } from "./decode-queue.ts";

/** About a second, so that a busy decoder thread is not heard. */
const QUEUED_BLOCKS = 48;
/** A block within this of the end of the last is joined to it. The error stays inside the 20 ms of lip sync. */
const JOIN = 0.012;

/** Decodes an audio stream and plays each block at its time, mixed down to stereo. */
export class SoundTrack {
  readonly queue: DecodeQueue<AudioSetup, AudioBlock, AudioCounters>;
  /** Linear gain. */
  volume = 1;
  /** The layout of the last block, once this stream has given one. */
  layout: Pick<AudioBlock, "speakers" | "dualMono"> | undefined;
  private readonly mixer = new Mixer(0);
  /** When the sound that has been played ends. */
  private playedUntil = -Infinity;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    startJob: () => AudioJob,
    private readonly output: AudioOutput,
    private readonly events: { changed(): void; failed(error: unknown): void },
  ) {
    this.queue = new DecodeQueue({
      startJob,
      capacity: QUEUED_BLOCKS,
      batch: QUEUED_BLOCKS / 2,
      hold: (work) => clock.hold(work),
      changed: () => this.present(),
      failed: (error) => events.failed(error),
    });
  }

  start(setup: AudioSetup | undefined): void {
    this.cancelTimer?.();
    this.queue.start(setup);
    this.output.discard();
    this.layout = undefined;
    this.playedUntil = -Infinity;
  }

  close(): void {
    this.start(undefined);
    this.queue.close();
  }

  private present(): void {
    this.cancelTimer?.();
    const now = this.clock.now();
    const { outputs } = this.queue;
    for (let [block] = outputs; block; [block] = outputs) {
      const asked = block.time ?? Math.max(this.playedUntil, now);
      const at = Math.abs(asked - this.playedUntil) <= JOIN ? this.playedUntil : asked;
      if (at - this.output.lead > now) {
        this.cancelTimer = this.clock.at(at - this.output.lead, () => this.present());
        break;
      }
      this.queue.shift();
      this.layout = { speakers: block.speakers, dualMono: block.dualMono };
      if (at >= Math.max(now - JOIN, this.playedUntil)) this.play(block, at);
      this.queue.recycle(block.planes[0]?.buffer);
    }
    this.events.changed();
  }

  private play(block: AudioBlock, at: number): void {
    const { sampleRate, planes } = block;
    const { matrix } = planMix(block, "stereo", "main");
    const samples = this.mixer.mix(planes, matrix, this.volume);
    this.output.play({ sampleRate, channels: matrix.length, samples }, at);
    this.playedUntil = at + samples.length / matrix.length / sampleRate;
  }
}
