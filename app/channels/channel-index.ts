import type { ServiceInfo } from "../api/channels.ts";
import type { Place, StoredChannel } from "./channel-list.ts";

/** Wider than the error in a listed frequency, so that the same tuning is in the same step or the next. */
const FREQUENCY_STEP_HZ = 1e6;

/** Without what lists add or change: letter case and width, punctuation, and a provider in brackets. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/(.)\([^()]*\)$/, "$1")
    .replace(/[ -/:-@[-`{-~]/g, "");
}

function placeKeys({ source, tuning }: Place, steps: readonly number[]): string[] {
  const keys = tuning ? steps.map((step) => `f${Math.round(tuning.frequencyHz / FREQUENCY_STEP_HZ) + step}`) : [];
  return source === undefined ? keys : [`s${source}`, ...keys];
}

function serviceKeys({ serviceId, transportStreamId, name, number }: ServiceInfo): string[] {
  const keys = [];
  if (transportStreamId !== undefined) keys.push(`t${serviceId} ${transportStreamId}`);
  if (name !== undefined) keys.push(`n${serviceId} ${plainName(name)}`);
  else if (number !== undefined) keys.push(`#${serviceId} ${number}`);
  return keys;
}

/**
 * Narrows thousands of channels to the few that are worth comparing. A channel stays under the keys that it once had, so
 * the caller checks each that it is given.
 */
export class ChannelIndex {
  private readonly byId = new Map<number, StoredChannel>();
  private readonly idsByKey = new Map<string, Set<number>>();

  constructor(channels: readonly StoredChannel[]) {
    for (const channel of channels) this.put(channel);
  }

  /** In the order in which they were first put. */
  get channels(): StoredChannel[] {
    return [...this.byId.values()];
  }

  /** Adds a channel, or replaces the one with its id. */
  put(channel: StoredChannel): void {
    this.byId.set(channel.id, channel);
    const places = placeKeys(channel, [0]);
    for (const key of [...places, ...places.map((place) => `${channel.serviceId} ${place}`), ...serviceKeys(channel)]) {
      this.idsByKey.set(key, (this.idsByKey.get(key) ?? new Set<number>()).add(channel.id));
    }
  }

  /** Those that may be at a place: all of them, or those with one service id. */
  near(place: Place, serviceId?: number): StoredChannel[] {
    const keys = placeKeys(place, [0, -1, 1]);
    if (serviceId === undefined) return this.under(keys);
    return this.under(keys.map((key) => `${serviceId} ${key}`)).filter((channel) => channel.serviceId === serviceId);
  }

  /** Those with the service's id, and its stream, name or number. */
  related(service: ServiceInfo): StoredChannel[] {
    return this.under(serviceKeys(service)).filter(({ serviceId }) => serviceId === service.serviceId);
  }

  private under(keys: readonly string[]): StoredChannel[] {
    const found: StoredChannel[] = [];
    for (const key of keys) {
      for (const id of this.idsByKey.get(key) ?? []) {
        const channel = this.byId.get(id);
        if (channel) found.push(channel);
      }
    }
    return found;
  }
}
