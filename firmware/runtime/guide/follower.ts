import { isSameRegion, type Region } from "../../signalling/region.ts";
import type { Allowance, ServiceEvents } from "../information/service-events.ts";
import type { ServiceInformation } from "../information/service-information.ts";
import { revise } from "./revise.ts";
import type { Shelf } from "./shelf.ts";
import { clearOf, firstNotOver, isSameTimeline } from "./timeline.ts";

/** How long a programme stays in the guide after its end. */
export const KEPT_SECONDS = 4 * 3600;
/** What it costs to fit one decoded event in, in the unit of an `Allowance`. */
const REVISING_COST = 20;

export interface FollowerEvents {
  /** `catchUp` may have something to do. */
  behind(): void;
  /** The shelf has changed in a way that a viewer could see. */
  news(): void;
  /** The time at this place, if it is known. */
  time(): number | undefined;
}

/** Whether text and times mean the same in both. Outside ISDB the country only chooses among ratings. */
const readsAlike = (a: Region, b: Region): boolean =>
  a.standard === b.standard && (a.standard !== "isdb" || a.country === b.country);

/** Keeps the shelf up to date with what one multiplex broadcasts, a service at a time. */
export class Follower {
  readonly stop: () => void;
  private readonly origin = Symbol("reading");
  /** The ids of the services that have news. */
  private readonly waiting: Set<number>;
  /** The one in which events have been read so far. */
  private region: Region | undefined;
  /** The latest time by which old events have been left out. */
  private latest = -Infinity;

  constructor(
    private readonly place: string,
    readonly information: ServiceInformation,
    private readonly shelf: Shelf,
    private readonly events: FollowerEvents,
  ) {
    this.waiting = new Set(information.guidedServiceIds);
    this.stop = information.watchEvents((serviceId) => {
      if (serviceId !== undefined) this.waiting.add(serviceId);
      events.behind();
    });
  }

  /** The multiplex's own clock. Until events have come, too little may be known of the region to read it right. */
  get time(): number | undefined {
    return this.region && this.information.time;
  }

  /** Has every service looked at again. */
  startOver(): void {
    for (const serviceId of this.information.guidedServiceIds) this.waiting.add(serviceId);
    this.events.behind();
  }

  /** When the time goes far back, as a long recording's does, the events that were dropped are wanted again. */
  noteTime(time = -Infinity): void {
    const wentBack = time < this.latest - KEPT_SECONDS;
    this.latest = wentBack ? time : Math.max(time, this.latest);
    if (wentBack) this.startOver();
  }

  /** Takes in the news of all services, or of those with one id. False if the allowance ran out first. */
  catchUp(allowance: Allowance, only?: number): boolean {
    this.checkRegion();
    for (const serviceId of only === undefined ? this.waiting : [only]) {
      if (!this.waiting.has(serviceId)) continue;
      const services = allowance.left > 0 ? this.information.eventsOf(serviceId, allowance) : undefined;
      if (!services) return false;
      this.waiting.delete(serviceId);
      for (const service of services) {
        this.region ??= this.information.region;
        allowance.left -= (service.events.length + 1) * REVISING_COST;
        this.takeIn(service);
      }
    }
    return true;
  }

  private checkRegion(): void {
    const before = this.region;
    if (!before || isSameRegion(before, this.information.region)) return;
    this.region = this.information.region;
    this.startOver();
    if (readsAlike(before, this.region)) return;
    for (const service of this.shelf.services.filter(({ place }) => place === this.place)) {
      this.shelf.put({ ...service, timeline: service.timeline.filter(({ origin }) => origin !== this.origin) });
    }
    this.events.news();
  }

  private takeIn(onAir: ServiceEvents): void {
    const { serviceId, transportStreamId, originalNetworkId, actual } = onAir;
    const service = { place: this.place, serviceId, transportStreamId, originalNetworkId, actual };
    const now = this.events.time();
    this.noteTime(now);
    const known = this.shelf.get(service);
    const horizon = (now ?? -Infinity) - KEPT_SECONDS;
    const [before = [], timeline = []] = [
      known?.timeline ?? [],
      revise(known?.timeline ?? [], onAir, this.origin, now),
    ].map((entries) => entries.slice(firstNotOver(entries, horizon)));
    this.shelf.put({ ...service, timeline });
    if (isSameTimeline(before, timeline) && actual === (known?.actual ?? actual)) return;
    // Every multiplex of a network may tell of every service. One copy is enough, and the latest is the best.
    for (const told of actual ? [] : this.shelf.hearsay(service)) {
      if (told.place !== this.place) this.shelf.put({ ...told, timeline: clearOf(told.timeline, timeline) });
    }
    this.events.news();
  }
}
