import type { AudioBlock } from "../audio/decoder.ts";
import type { Resampler } from "../audio/resampler.ts";
import type { SoundSource } from "./sound-source.ts";
import { FADE_SECONDS, SoundRun, type Period } from "./sound-run.ts";

/** Whether a stream takes over as soon as it has sound, or once the one before it has played out. */
export type Handover = "at-once" | "in-turn";

export interface TakenBlock {
  readonly block: AudioBlock;
  readonly source: SoundSource;
}

/** One part of the mix. It plays one stream after another, and cuts their blocks into runs. */
export class Voice {
  /** Oldest first. Only the last can be open. */
  runs: SoundRun[] = [];
  /** The stream that is being fed. */
  newest: SoundSource | undefined;
  /** Those that have ended and are still playing out, oldest first. */
  private ended: SoundSource[] = [];
  private hurried = false;
  private taken: TakenBlock[] = [];

  constructor(
    private readonly resampler: Resampler,
    private readonly release: (source: SoundSource) => void,
  ) {}

  get idle(): boolean {
    return this.runs.length === 0 && this.sources.every(({ queue }) => queue.idle);
  }

  private get sources(): SoundSource[] {
    return this.newest ? [...this.ended, this.newest] : this.ended;
  }

  /** The stream that was being fed must have been told that it has ended. */
  follow(source: SoundSource | undefined, handover: Handover): void {
    if (this.newest) this.ended.push(this.newest);
    this.newest = source;
    this.hurried ||= handover === "at-once";
  }

  /** Drops its runs, with no fade. */
  silence(): void {
    this.runs = [];
    this.taken = [];
  }

  /** Drops its streams too. */
  stop(): void {
    this.sources.forEach(this.release);
    this.ended = [];
    this.newest = undefined;
    this.silence();
  }

  /** When it next has sound, from `time` on, as far as it knows. */
  nextTime(time: number): number {
    const next = this.upcoming(time);
    return next ? Math.max(time, next.block.time ?? time) : Infinity;
  }

  /** Takes the blocks that the period needs. Returns false if more might yet come in time. */
  fill(period: Period): boolean {
    const { time, seconds } = period;
    for (;;) {
      const next = this.upcoming(time);
      const last = this.runs.at(-1);
      const open = last?.closed === false ? last : undefined;
      if (open && !open.needsMore(period)) return true;
      if (!next) return this.sources.length === 0;
      const { block, source } = next;
      if (open) {
        if (open.source !== source || !open.continuesWith(block, time)) {
          open.close();
          continue;
        }
        open.append(source.take(block), time);
      } else {
        if ((block.time ?? time) >= time + seconds) return true;
        const notBefore = time + Math.max(0, (last?.secondsLeft ?? 0) - FADE_SECONDS);
        this.runs.push(new SoundRun(source, source.take(block), time, notBefore, this.resampler));
      }
      this.taken.push(next);
    }
  }

  /** Gives each run to `render`, and returns the blocks that were taken for the period. A run that is short fades out. */
  play(period: Period, render: (run: SoundRun) => void): TakenBlock[] {
    for (const run of this.runs) {
      if (run.needsMore(period)) run.close();
      render(run);
    }
    this.runs = this.runs.filter(({ over }) => !over);
    return this.taken.splice(0);
  }

  private upcoming(time: number): TakenBlock | undefined {
    const { newest } = this;
    const ready = !newest || newest.peek(time) !== undefined || newest.queue.idle;
    if (this.hurried && (ready || this.runs.length === 0)) {
      this.hurried = false;
      this.ended.splice(0).forEach(this.release);
      for (const run of this.runs) run.cut();
    }
    for (let [oldest] = this.ended; oldest && !oldest.peek(time) && oldest.queue.idle; [oldest] = this.ended) {
      this.release(oldest);
      this.ended.shift();
    }
    const [source] = this.sources;
    const block = source?.peek(time);
    return source && block && { block, source };
  }
}
