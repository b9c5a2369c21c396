import type { Programme, SearchHit } from "../../../app/api/guide.ts";
import type { Clock } from "../../../hal/ports/clock.ts";
import type { Period } from "../information/service-events.ts";
import type { ServiceInformation } from "../information/service-information.ts";
import type { Documents } from "../storage/documents.ts";
import { Follower, KEPT_SECONDS } from "./follower.ts";
import { searchTitles } from "./search.ts";
import { Shelf, type GuideChannel } from "./shelf.ts";
import { SpacedTask } from "./spaced-task.ts";
import { decodeGuide, encodeGuide, GUIDE_DOCUMENT, GUIDE_FORMAT } from "./stored-guide.ts";
import { between, firstNotOver, toProgramme, type Timeline } from "./timeline.ts";

export type { GuideChannel };

/** The work of one turn, in the unit of an `Allowance`: a few milliseconds. */
const TURN = 48 * 1024;
const TAKING_IN = { delay: 0, spacing: 0.5 };
const TELLING = { delay: 0, spacing: 1 };
const SAVING = { delay: 60, spacing: 30 * 60 };
/** The time that another multiplex gives says nothing of a place whose last event ended this long before. */
const UNRELATED_AFTER = 14 * 86400;

/**
 * The programmes of all channels: filled in as multiplexes are received, a little at a time, and kept across a restart.
 * Times are seconds since 1970, UTC.
 */
export class Guide {
  private readonly shelf = new Shelf();
  private readonly followers = new Map<string, Follower>();
  /** For each place, the end of its last event as of the last `setTime`. */
  private readonly lastEnds = new Map<string, number>();
  private time: number | undefined;
  private loaded = false;
  private unsaved = false;
  private readonly takingIn: SpacedTask;
  private readonly telling: SpacedTask;
  private readonly saving: SpacedTask;

  /** `changed` comes only for what a viewer could see, at most once a second, and never during a call to the guide. */
  constructor(
    private readonly documents: Documents,
    clock: Clock,
    events: { changed(): void },
  ) {
    this.takingIn = new SpacedTask(clock, TAKING_IN, () => {
      if (!this.catchUp(TURN)) this.takingIn.hurry();
    });
    this.telling = new SpacedTask(clock, TELLING, () => events.changed());
    this.saving = new SpacedTask(clock, SAVING, () => this.store());
  }

  /** Reads the stored guide in one go, so it is best done before the picture starts. Nothing is saved until it has been. */
  async load(): Promise<void> {
    const services = decodeGuide((await this.documents.loadLarge(GUIDE_DOCUMENT, GUIDE_FORMAT)) ?? {});
    this.loaded = true;
    for (const service of services) this.shelf.put(service);
    for (const follower of this.followers.values()) follower.startOver();
    if (services.length > 0) this.telling.request();
    if (this.unsaved) this.saving.request();
  }

  /** Takes in what `information` holds and all that it gets later, until another comes for the same place. */
  follow(place: string, information: ServiceInformation): void {
    const before = this.followers.get(place);
    if (before?.information === information) return;
    before?.catchUp({ left: TURN });
    before?.stop();
    const events = {
      behind: () => this.takingIn.request(),
      news: () => this.noteNews(),
      time: () => this.timeAt(place),
    };
    this.followers.set(place, new Follower(place, information, this.shelf, events));
    this.takingIn.hurry();
  }

  /** Drops events that are long over. A multiplex that has a clock of its own is judged by that. */
  setTime(utc: number): void {
    this.time = utc;
    const { services } = this.shelf;
    for (const { place, timeline } of services) {
      this.lastEnds.set(place, Math.max(timeline.at(-1)?.end ?? -Infinity, this.lastEnds.get(place) ?? -Infinity));
    }
    for (const [place, follower] of this.followers) follower.noteTime(this.timeAt(place));
    for (const service of services) {
      const over = firstNotOver(service.timeline, (this.timeAt(service.place) ?? -Infinity) - KEPT_SECONDS);
      if (over > 0) this.shelf.put({ ...service, timeline: service.timeline.slice(over) });
    }
  }

  /** Those that overlap the time from `from` until `to`, in order. No two overlap. */
  programmes(channel: GuideChannel, from: number, to: number): Programme[] {
    return between(this.timelineOf(channel), from, to).map(toProgramme);
  }

  /** Of the programme that is on at `start`. Empty if there is none. */
  description(channel: GuideChannel, start: number): string {
    return between(this.timelineOf(channel), start, start + 1)[0]?.description ?? "";
  }

  /** From the start of the channel's first programme to the end of its last. */
  span(channel: GuideChannel): Period | undefined {
    const timeline = this.timelineOf(channel);
    const [first, last] = [timeline[0], timeline.at(-1)];
    return first && last && { from: first.start, to: last.end };
  }

  /**
   * By title, among programmes not yet over at `from`, the soonest first. It does not wait for a large backlog of
   * sections; `changed` comes as that is taken in.
   */
  search(channels: readonly GuideChannel[], text: string, from: number, limit: number): SearchHit[] {
    this.catchUp(TURN);
    const timelines = channels.map((channel) => this.shelf.timelineOf(channel));
    return searchTitles(timelines, text, from, limit);
  }

  /** Takes in all that has come, and hands the guide to `Documents` if there is news. */
  save(): void {
    this.catchUp(Infinity);
    if (this.unsaved) this.saving.run();
  }

  /** It follows nothing and sets no timer after this. What `save` has handed over is still written. */
  close(): void {
    for (const follower of this.followers.values()) follower.stop();
    this.followers.clear();
    for (const task of [this.takingIn, this.telling, this.saving]) task.close();
  }

  private timelineOf(channel: GuideChannel): Timeline {
    this.catchUp(Infinity, channel.serviceId);
    return this.shelf.timelineOf(channel);
  }

  /** False if there is more to do. */
  private catchUp(left: number, serviceId?: number): boolean {
    const allowance = { left };
    return [...this.followers.values()].every((follower) => follower.catchUp(allowance, serviceId));
  }

  private timeAt(place: string): number | undefined {
    const related = this.time !== undefined && this.time - (this.lastEnds.get(place) ?? -Infinity) < UNRELATED_AFTER;
    return this.followers.get(place)?.time ?? (related ? this.time : undefined);
  }

  private noteNews(): void {
    this.unsaved = true;
    this.telling.request();
    if (this.loaded) this.saving.request();
  }

  private store(): void {
    if (!this.loaded) return;
    this.unsaved = false;
    this.documents.saveLarge(GUIDE_DOCUMENT, () => encodeGuide(this.shelf.services));
  }
}
