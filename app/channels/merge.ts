// Bringing what a scan, the air or an imported list has told into the channel list, without losing the viewer's wishes.
import { identityOf, isSameTuning, type ServiceInfo, type Tuning } from "../api/channels.ts";
import { ChannelIndex, plainName } from "./channel-index.ts";
import { UNKNOWN_SERVICE, type ChannelList, type Place, type StoredChannel } from "./channel-list.ts";

export type FoundService = ServiceInfo & Pick<StoredChannel, "extras">;

/** The services met at one place. */
export interface Find extends Place {
  readonly merDb?: number;
  readonly services: readonly FoundService[];
}

export interface MergeOptions {
  /** A scan has seen all that these places carry, so what was there before and is not now is missing. */
  readonly scanned: boolean;
  /** The finds are a list's hearsay, which only fills the gaps in a channel that has been received. */
  readonly imported?: boolean;
  /** Whether the tuner can get at a stored channel. One that it cannot moves to wherever it is met. */
  readonly reachable?: (channel: StoredChannel) => boolean;
}

export function isSamePlace(a: Place, b: Place): boolean {
  if (a.source !== undefined && a.source === b.source) return true;
  return a.tuning !== undefined && b.tuning !== undefined && isSameTuning(a.tuning, b.tuning);
}

const agree = <Value>(a: Value | undefined, b: Value | undefined): boolean =>
  a === undefined || b === undefined || a === b;

const haveOneName = (a: ServiceInfo, b: ServiceInfo): boolean =>
  a.name !== undefined && b.name !== undefined && (a.name === b.name || plainName(a.name) === plainName(b.name));

/** Most muxers leave the factory with this transport stream id, so it tells nothing. */
const DEFAULT_STREAM_ID = 1;

/** A list lacks ids, shortens names and gives the main transmitter's frequency, so it is matched on less than identity. */
function resembles(a: ServiceInfo, b: ServiceInfo): boolean {
  if (!agree(a.transportStreamId, b.transportStreamId) || !agree(a.originalNetworkId, b.originalNetworkId))
    return false;
  const { transportStreamId = DEFAULT_STREAM_ID } = a;
  return haveOneName(a, b) || (transportStreamId > DEFAULT_STREAM_ID && transportStreamId === b.transportStreamId);
}

/** The channel that this place is already known to carry the service as. */
function heldAt(index: ChannelIndex, service: ServiceInfo, find: Find): StoredChannel | undefined {
  const isHere = (channel: StoredChannel): boolean =>
    isSamePlace(channel, find) && agree(channel.transportStreamId, service.transportStreamId);
  if (service.serviceId !== UNKNOWN_SERVICE) {
    const held = index.near(find, service.serviceId).filter(isHere);
    const known = held.find((channel) => haveOneName(channel, service)) ?? held[0];
    if (known || service.type === "data") return known;
  }
  // Where one side has no id, a name picks among the services of a frequency, and a stream stands for its first.
  const held = index.near(find, service.serviceId === UNKNOWN_SERVICE ? undefined : UNKNOWN_SERVICE).filter(isHere);
  return held.find((channel) => haveOneName(channel, service) || (!find.tuning && channel.source === find.source));
}

/** A band plan knows less of a frequency than a list does. */
function combined(known: Tuning | undefined, met: Tuning | undefined): Tuning | undefined {
  if (!known || !met) return met ?? known;
  if (!known.parameters || known.system !== met.system || !isSameTuning(known, met)) return met;
  return { ...met, parameters: { ...known.parameters, ...met.parameters } };
}

/** What `first` says of a service, and where it is silent, what `second` does. */
function described(first: FoundService, second: FoundService): FoundService {
  return {
    number: first.number ?? second.number,
    name: first.name ?? second.name,
    serviceId: first.serviceId === UNKNOWN_SERVICE ? second.serviceId : first.serviceId,
    transportStreamId: first.transportStreamId ?? second.transportStreamId,
    originalNetworkId: first.originalNetworkId ?? second.originalNetworkId,
    type: first.type ?? second.type,
    extras: first.extras && second.extras ? { ...second.extras, ...first.extras } : (first.extras ?? second.extras),
  };
}

/** Tables come one by one, so what a service does not say yet stays as it was. */
function received(channel: StoredChannel, service: FoundService, find: Find): StoredChannel {
  return {
    ...channel,
    ...described(service, channel),
    scrambled: service.scrambled === true || undefined,
    unlisted: service.unlisted === true || undefined,
    offAir: service.offAir === true || undefined,
    source: find.source,
    tuning: combined(channel.tuning, find.tuning),
    merDb: find.merDb ?? (isSamePlace(channel, find) ? channel.merDb : undefined),
    missing: undefined,
    imported: undefined,
  };
}

function listed(channel: StoredChannel, service: FoundService, find: Find): StoredChannel {
  if (!channel.imported) return { ...channel, ...described(channel, service), tuning: channel.tuning ?? find.tuning };
  return {
    ...channel,
    ...described(service, channel),
    scrambled: (service.scrambled ?? channel.scrambled) === true || undefined,
    source: find.source,
    tuning: combined(channel.tuning, find.tuning),
  };
}

/** Of a service that comes from two transmitters, the stronger is kept. Data services are left out. */
export function mergeFinds(list: ChannelList, finds: readonly Find[], options: MergeOptions): ChannelList {
  const { scanned, imported = false, reachable = () => true } = options;
  const index = new ChannelIndex(list.channels);
  const update = imported ? listed : received;
  let lastId = [...list.order, ...list.channels.map(({ id }) => id)].reduce((a, b) => Math.max(a, b), 0);

  // A scan that finds nothing at all says more of the aerial than of the channels.
  for (const find of scanned && finds.some(({ services }) => services.length > 0) ? finds : []) {
    for (const channel of index.near(find)) if (isSamePlace(channel, find)) index.put({ ...channel, missing: true });
  }

  // Each place first renews its own channels, so that transmitters are compared by today's names and strengths.
  const strangers: [FoundService, Find][] = [];
  for (const find of [...finds].sort((a, b) => (b.merDb ?? 0) - (a.merDb ?? 0))) {
    for (const service of find.services) {
      const here = heldAt(index, service, find);
      if (here) index.put(update(here, service, find));
      else strangers.push([service, find]);
    }
  }

  for (const [service, find] of strangers) {
    const identity = identityOf(service);
    const relatives = index.related(service);
    const known =
      relatives.find((channel) => identity !== undefined && identityOf(channel) === identity) ??
      relatives.find((channel) => (channel.imported ?? false) !== imported && resembles(channel, service)) ??
      heldAt(index, service, find);
    if (!known) {
      if (service.type === "data") continue;
      index.put(update({ id: ++lastId, serviceId: service.serviceId, imported: imported || undefined }, service, find));
    } else if (imported ? !known.imported : isBetter(find, known) || !reachable(known)) {
      index.put(update(known, service, find));
    }
  }
  return { ...list, channels: index.channels };
}

function isBetter(find: Find, known: StoredChannel): boolean {
  return known.imported === true || known.missing === true || (find.merDb ?? -Infinity) > (known.merDb ?? -Infinity);
}
