import { idsOf, type ServiceIds } from "../information/service-ids.ts";
import { overlay, type Timeline } from "./timeline.ts";

export interface GuideChannel {
  /** A key for its multiplex, which stays the same from one run to the next. */
  readonly place: string;
  readonly serviceId: number;
  readonly transportStreamId?: number | undefined;
  readonly originalNetworkId?: number | undefined;
}

/** What one multiplex has told of one service. */
export interface ServiceGuide extends ServiceIds {
  readonly place: string;
  /** The service is that multiplex's own. */
  readonly actual: boolean;
  readonly timeline: Timeline;
}

export const MOST_GUIDE_BYTES = 96 * 1024 * 1024;
const OBJECT_BYTES = 200;
const CHARACTER_BYTES = 2;

const keyOf = (service: GuideChannel): string => {
  const { serviceId, transportStreamId, originalNetworkId, place } = service;
  return `${idsOf({ serviceId, transportStreamId, originalNetworkId })} ${place}`;
};
const agree = (a: number | undefined, b: number | undefined): boolean => a === undefined || b === undefined || a === b;

function bytesOf({ timeline }: ServiceGuide): number {
  return timeline.reduce(
    (sum, { title, foldedTitle, description }) =>
      sum + OBJECT_BYTES + CHARACTER_BYTES * (title.length + foldedTitle.length + description.length),
    OBJECT_BYTES,
  );
}

/** The services that have one service id, and the timelines that channels have been given from them. */
interface Namesakes {
  readonly services: Map<string, ServiceGuide>;
  readonly views: Map<string, Timeline>;
}

/** The timelines of all services, and which of them serve a channel. Past its limit, the longest without news go. */
export class Shelf {
  /** The size of each, the longest without news first. */
  private readonly sizes = new Map<ServiceGuide, number>();
  private readonly byServiceId = new Map<number, Namesakes>();
  private bytes = 0;

  constructor(private readonly mostBytes = MOST_GUIDE_BYTES) {}

  /** The longest without news first. */
  get services(): ServiceGuide[] {
    return [...this.sizes.keys()];
  }

  get(service: GuideChannel): ServiceGuide | undefined {
    return this.byServiceId.get(service.serviceId)?.services.get(keyOf(service));
  }

  /** Replaces what that multiplex has told of that service. */
  put(service: ServiceGuide): void {
    this.remove(service);
    if (service.timeline.length === 0) return;
    const namesakes: Namesakes = this.byServiceId.get(service.serviceId) ?? { services: new Map(), views: new Map() };
    this.byServiceId.set(service.serviceId, namesakes);
    namesakes.services.set(keyOf(service), service);
    namesakes.views.clear();
    const size = bytesOf(service);
    this.sizes.set(service, size);
    this.bytes += size;
    for (const oldest of this.sizes.keys()) {
      if (this.bytes <= this.mostBytes) break;
      this.remove(oldest);
    }
  }

  /** What multiplexes other than its own have told of a service, the latest first. */
  hearsay({ serviceId, transportStreamId, originalNetworkId }: GuideChannel): ServiceGuide[] {
    return this.namesakes(serviceId).filter(
      (told) =>
        !told.actual &&
        told.transportStreamId === transportStreamId &&
        agree(told.originalNetworkId, originalNetworkId),
    );
  }

  /** What the channel's own multiplex has told, with the gaps filled from others. */
  timelineOf(channel: GuideChannel): Timeline {
    const views = this.byServiceId.get(channel.serviceId)?.views;
    if (!views) return [];
    const view = views.get(keyOf(channel)) ?? this.compose(channel);
    views.set(keyOf(channel), view);
    return view;
  }

  private compose(channel: GuideChannel): Timeline {
    const here = this.namesakes(channel.serviceId).filter(({ place, actual }) => actual && place === channel.place);
    // The tables of a remultiplexed stream may disagree on its ids, so at its own place the service id is enough.
    const own =
      here.find(
        ({ transportStreamId, originalNetworkId }) =>
          agree(transportStreamId, channel.transportStreamId) && agree(originalNetworkId, channel.originalNetworkId),
      ) ?? here[0];
    const transportStreamId = channel.transportStreamId ?? own?.transportStreamId;
    const originalNetworkId = channel.originalNetworkId ?? own?.originalNetworkId;
    return this.hearsay({ ...channel, transportStreamId, originalNetworkId }).reduce(
      (upper, { timeline }) => overlay(upper, timeline),
      own?.timeline ?? [],
    );
  }

  /** The latest first. */
  private namesakes(serviceId: number): ServiceGuide[] {
    return [...(this.byServiceId.get(serviceId)?.services.values() ?? [])].reverse();
  }

  private remove(service: ServiceGuide): void {
    const [held, namesakes] = [this.get(service), this.byServiceId.get(service.serviceId)];
    if (!held || !namesakes) return;
    this.bytes -= this.sizes.get(held) ?? 0;
    this.sizes.delete(held);
    namesakes.services.delete(keyOf(held));
    namesakes.views.clear();
    if (namesakes.services.size === 0) this.byServiceId.delete(held.serviceId);
  }
}
