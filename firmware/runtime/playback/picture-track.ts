import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { DecodableVideo } from "../video/codecs.ts";
import type { VideoCounters } from "../video/decoder.ts";
import { isInterlaced, stepsOf, type Picture, type Showing } from "../video/picture.ts";
import { DecodeQueue } from "./decode-queue.ts";
import { TrickPlay } from "./trick-play.ts";
import type { VideoJob } from "./video-job.ts";

export interface PictureSink {
  /** How long before its time it wants a picture. */
  readonly lead: number;
  /** The picture stays valid until the next has been shown. */
  show(showing: Showing, at: number): void;
  changed(): void;
  failed(error: unknown): void;
}

const QUEUED_PICTURES = 4;
/** A picture later than this would be out of step with the sound. */
const LATE = 0.02;
/** When every picture is late, one is still shown this often, so that the screen keeps moving. */
const SLOWEST_PACE = 0.25;
const TURNAROUND_DECAY = 0.9;
/** Drawing that takes longer than this is followed by twice as long a rest, which leaves the sound and the keys their share. */
const SLOW_DRAWING = 0.04;

/** Decodes a video stream and shows each picture at its time, dropping those that the CPU cannot finish in time. */
export class PictureTrack {
  readonly queue: DecodeQueue<DecodableVideo, Picture, VideoCounters>;
  readonly trickPlay = new TrickPlay();
  /** The picture on the screen, once this stream has given one. */
  current: Picture | undefined;
  private shown: { readonly picture: Picture; readonly at: number; steps: number } | undefined;
  private cancelTimer: Cancel | undefined;
  /** How long the decoder has lately needed, at worst, to answer. A picture due sooner is not worth starting. */
  private turnaround = 0;
  private restUntil = -Infinity;

  constructor(
    private readonly clock: Clock,
    startJob: () => VideoJob,
    private readonly sink: PictureSink,
  ) {
    this.queue = new DecodeQueue({
      startJob,
      capacity: QUEUED_PICTURES,
      batch: 1,
      hold: (work) => this.timed(work),
      now: () => clock.now(),
      lateBefore: () => (this.trickPlay.active ? -Infinity : clock.now() + this.turnaround),
      changed: () => this.present(),
      failed: (error) => sink.failed(error),
    });
  }

  /** The last picture stays on the screen until the new stream gives one. */
  start(codec: DecodableVideo | undefined): void {
    this.cancelTimer?.();
    this.queue.start(codec);
    this.trickPlay.reset();
    this.current = undefined;
  }

  /** The service goes on in another stream, after all that is queued of this one. */
  switchTo(codec: DecodableVideo | undefined): void {
    this.queue.switchTo(codec);
  }

  close(): void {
    this.start(undefined);
    this.queue.close();
  }

  private async timed<T>(work: Promise<T>): Promise<T> {
    const start = this.clock.now();
    const result = await this.clock.hold(work);
    this.turnaround = Math.min(Math.max(this.clock.now() - start, this.turnaround * TURNAROUND_DECAY), SLOWEST_PACE);
    return result;
  }

  private present(): void {
    this.cancelTimer?.();
    const now = this.clock.now();
    const { outputs } = this.queue;
    if (now < this.restUntil) {
      this.cancelTimer = this.clock.at(this.restUntil, () => this.present());
      return;
    }
    if (this.presentStep(now)) return;
    for (let [decoded] = outputs; decoded; [decoded] = outputs) {
      const { picture, field } = this.trickPlay.adjust(decoded);
      // The first picture of a stream goes up at once, and stands until the stream's time reaches the second.
      const at = this.current && this.shown ? (picture.time ?? this.shown.at + this.shown.picture.duration) : now;
      if (at - this.sink.lead > now) {
        this.cancelTimer = this.clock.at(at - this.sink.lead, () => this.present());
        break;
      }
      this.queue.shift();
      const overtaken = picture === decoded && (outputs[0]?.time ?? Infinity) <= now;
      const late = at < now - LATE && now - (this.shown?.at ?? 0) < SLOWEST_PACE && !this.queue.idle;
      if (this.current && (overtaken || late)) {
        this.queue.recycle(picture.planes[0].data.buffer);
      } else {
        this.show(picture, Math.max(at, now), field);
        // Showing takes time, so the sound gets its turn before the next picture.
        if (outputs.length > 0 || stepsOf(picture) > 1) this.cancelTimer = this.clock.at(now, () => this.present());
        break;
      }
    }
    this.sink.changed();
  }

  /** Shows the rest of the current picture, such as its second field. Returns whether the next picture must wait. */
  private presentStep(now: number): boolean {
    const { shown, sink } = this;
    if (!shown || !this.current || shown.steps >= stepsOf(shown.picture)) return false;
    const { picture, steps: step } = shown;
    const at = shown.at + (step * picture.duration) / stepsOf(picture);
    const [next] = this.queue.outputs;
    // When the CPU is short these go first, while there is still time for the pictures themselves.
    if (at + LATE / 2 < now + sink.lead / 2 || (!this.trickPlay.active && (next?.time ?? Infinity) <= at)) return false;
    const due = at - sink.lead <= now;
    if (due) sink.show({ picture, step: shown.steps++, next }, at);
    this.cancelTimer = this.clock.at(due ? now : at - sink.lead, () => this.present());
    return true;
  }

  /** With `field`, that one alone is shown. */
  private show(picture: Picture, at: number, field: "top" | "bottom" | undefined): void {
    const replaced = this.shown?.picture;
    const alone = field !== undefined && isInterlaced(picture);
    const step = alone && (field === "top") !== picture.topFieldFirst ? 1 : 0;
    this.shown = { picture, at, steps: alone ? Infinity : 1 };
    this.current = picture;
    const start = this.clock.now();
    this.sink.show({ picture, step, next: this.queue.outputs[0] }, at);
    const cost = this.clock.now() - start;
    if (cost > SLOW_DRAWING) this.restUntil = start + 3 * cost;
    this.queue.recycle(replaced?.planes[0].data.buffer);
  }
}
