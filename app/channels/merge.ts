// Bringing what a scan or the air has told into the channel list, without losing the viewer's wishes.
import { identityOf, isSameTuning, type ServiceInfo } from "../api/channels.ts";
import type { ChannelList, Place, StoredChannel } from "./channel-list.ts";

/** The services met at one place. */
export interface Find extends Place {
  readonly merDb?: number;
  readonly services: readonly ServiceInfo[];
}

export interface MergeOptions {
  /** A scan has seen all that these places carry, so what was there before and is not now is missing. */
  readonly scanned: boolean;
  /** Whether the tuner can get at a stored channel. One that it cannot moves to wherever it is met. */
  readonly reachable?: (channel: StoredChannel) => boolean;
}

export function isSamePlace(a: Place, b: Place): boolean {
  if (a.source !== undefined && a.source === b.source) return true;
  return a.tuning !== undefined && b.tuning !== undefined && isSameTuning(a.tuning, b.tuning);
}

const agree = (a: number | undefined, b: number | undefined): boolean => a === undefined || b === undefined || a === b;

/** An imported list often lacks ids, and so cannot be matched by its identity. */
function isImportOf(channel: StoredChannel, service: ServiceInfo, find: Find): boolean {
  if (channel.source !== undefined || find.source === undefined) return false;
  if (!agree(channel.transportStreamId, service.transportStreamId)) return false;
  return channel.transportStreamId !== undefined || channel.name?.toLowerCase() === service.name?.toLowerCase();
}

/** Tables come one by one, so what a service does not say yet stays as it was. */
function updated(channel: StoredChannel, service: ServiceInfo, find: Find): StoredChannel {
  return {
    ...channel,
    number: service.number ?? channel.number,
    name: service.name ?? channel.name,
    transportStreamId: service.transportStreamId ?? channel.transportStreamId,
    originalNetworkId: service.originalNetworkId ?? channel.originalNetworkId,
    type: service.type ?? channel.type,
    scrambled: service.scrambled === true || undefined,
    unlisted: service.unlisted === true || undefined,
    offAir: service.offAir === true || undefined,
    source: find.source,
    tuning: find.tuning ?? channel.tuning,
    merDb: find.merDb ?? (isSamePlace(channel, find) ? channel.merDb : undefined),
    missing: undefined,
  };
}

/** Of a service that comes from two transmitters, the stronger is kept. Data services are left out. */
export function mergeFinds(list: ChannelList, finds: readonly Find[], options: MergeOptions): ChannelList {
  const { scanned, reachable = () => true } = options;
  const channels = new Map<number, StoredChannel>();
  const idsByService = new Map<number, number[]>();
  let lastId = 0;
  const add = (channel: StoredChannel): void => {
    channels.set(channel.id, channel);
    idsByService.set(channel.serviceId, [...(idsByService.get(channel.serviceId) ?? []), channel.id]);
    lastId = Math.max(lastId, channel.id);
  };
  // A scan that finds nothing at all says more of the aerial than of the channels.
  const trusted = scanned && finds.some(({ services }) => services.length > 0);
  for (const channel of list.channels) {
    add(trusted && finds.some((find) => isSamePlace(channel, find)) ? { ...channel, missing: true } : channel);
  }

  for (const find of [...finds].sort((a, b) => (b.merDb ?? 0) - (a.merDb ?? 0))) {
    for (const service of find.services) {
      const namesakes = (idsByService.get(service.serviceId) ?? []).flatMap((id) => channels.get(id) ?? []);
      const identity = identityOf(service);
      const here = namesakes.find(
        (channel) => isSamePlace(channel, find) && agree(channel.transportStreamId, service.transportStreamId),
      );
      const known =
        here ??
        namesakes.find((channel) => identity !== undefined && identityOf(channel) === identity) ??
        namesakes.find((channel) => isImportOf(channel, service, find));
      if (!known) {
        if (service.type !== "data") add(updated({ id: lastId + 1, serviceId: service.serviceId }, service, find));
        continue;
      }
      const stronger = (find.merDb ?? -Infinity) > (known.merDb ?? -Infinity);
      const better = stronger || known.missing === true || !reachable(known) || isImportOf(known, service, find);
      if (here || better) channels.set(known.id, updated(known, service, find));
    }
  }
  return { ...list, channels: [...channels.values()] };
}
