import { isDeepStrictEqual } from "node:util";
import type { CaptionTrackInfo } from "../../../app/api/captions.ts";
import type { Cancel, Clock } from "../../../hal/ports/clock.ts";
import type { CaptionPage, TimedPage } from "../../signalling/captions/page.ts";
import type { Chunk } from "../playback/decode-handler.ts";
import type { Service } from "../reception/service.ts";
import { PageQueue } from "./page-queue.ts";
import { ServiceCaptions } from "./service-captions.ts";

export interface CaptionSink {
  /** Called when the screen should change, and only then. */
  show(page: CaptionPage | undefined): void;
  /** The data has changed the list of tracks, or the last page has been shown. */
  changed(): void;
}

/** Stands for whichever track is first in the list. */
export const FIRST_TRACK = "auto";

/** Several seconds of text that changes with every picture. Bitmaps are large, and come a few to the second. */
const QUEUED_TEXTS = 256;
const QUEUED_BITMAPS = 32;

/** Shows the pages of the chosen caption track, each at its time. */
export class CaptionTrack {
  private captions = this.createCaptions();
  private readonly queues = new Map<string, PageQueue>();
  private choice: string | undefined;
  /** The id that the choice comes to. */
  private chosen: string | undefined;
  private shown: CaptionPage | undefined;
  private pending = false;
  private cancelTimer: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly sink: CaptionSink,
  ) {}

  get pids(): number[] {
    return this.captions.pids;
  }

  get tracks(): CaptionTrackInfo[] {
    return this.captions.tracks;
  }

  /** The id of the track that is being shown. */
  get selected(): string | undefined {
    return this.chosen;
  }

  /** No page is waiting for its time. One may still be waiting to time out. */
  get idle(): boolean {
    return !this.pending;
  }

  /** Clears the screen and forgets the service, for a change of channel. The choice of track stands. */
  reset(): void {
    this.captions = this.createCaptions();
    this.queues.clear();
    this.choose();
  }

  follow(service: Service | undefined): void {
    this.captions.follow(service);
    this.choose();
  }

  /** An id, which need not be listed yet; `FIRST_TRACK`; or undefined for none. What is current is shown at once. */
  select(choice: string | undefined): void {
    this.choice = choice;
    this.choose();
  }

  push(pid: number, chunk: Chunk): void {
    this.captions.push(pid, chunk);
  }

  /** The bytes are read at once and not kept. */
  pushVideo(chunk: Chunk): void {
    this.captions.pushVideo(chunk);
  }

  close(): void {
    this.cancelTimer?.();
  }

  private createCaptions(): ServiceCaptions {
    return new ServiceCaptions({
      now: () => this.clock.now(),
      page: (id, timed) => this.add(id, timed),
      tracksChanged: () => {
        this.chosen = this.resolveChoice();
        this.presentAt(this.clock.now(), true);
        this.sink.changed();
      },
    });
  }

  private resolveChoice(): string | undefined {
    return this.choice === FIRST_TRACK ? this.tracks[0]?.id : this.choice;
  }

  private choose(): void {
    this.chosen = this.resolveChoice();
    this.present();
  }

  private add(id: string, timed: TimedPage): void {
    const now = this.clock.now();
    const queue = this.queues.get(id) ?? new PageQueue(id.startsWith("dvb") ? QUEUED_BITMAPS : QUEUED_TEXTS);
    this.queues.set(id, queue);
    queue.add(timed);
    queue.advanceTo(now);
    // Left to a timer, so that of a backlog's many pages only the last is drawn.
    if (id === this.chosen) this.presentAt(now, true);
  }

  private presentAt(time: number, pending: boolean): void {
    this.cancelTimer?.();
    this.pending = pending;
    if (!Number.isFinite(time)) return;
    this.cancelTimer = this.clock.at(time, () => {
      this.present(time);
      if (pending && this.idle) this.sink.changed();
    });
  }

  /** A timer may fire a hair early, so it says what time it was set for. */
  private present(atLeast = -Infinity): void {
    const now = Math.max(this.clock.now(), atLeast);
    const { current, next } = this.queues.get(this.chosen ?? "")?.advanceTo(now) ?? {};
    const live = current?.page && current.until > now ? current : undefined;
    this.presentAt(Math.min(live?.until ?? Infinity, next?.time ?? Infinity), next !== undefined);
    if (isDeepStrictEqual(live?.page, this.shown)) return;
    this.shown = live?.page;
    this.sink.show(this.shown);
  }
}
