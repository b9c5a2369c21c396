import { isSameChannel, type ChannelRef, type MultiplexRef } from "../api/channels.ts";
import type { ChannelList, StoredChannel } from "./channel-list.ts";

export const CHANNEL_GROUPS = ["all", "favourites", "radio"] as const;
export type ChannelGroup = (typeof CHANNEL_GROUPS)[number];

/** With what a viewer types. */
export type NumberedChannel = StoredChannel & { readonly number: string };
export type Channel = NumberedChannel & ChannelRef;

const MINOR_NUMBERS = 1e4;

/** The keys that reach a number: a remote has no dot, and leading zeros may be left out. */
const keysOf = (number: string): string => number.replace(".", "").replace(/^0+/, "");

function rankOf(number: string): number {
  const [major = 0, minor = 0] = number.split(".").map(Number);
  return major * MINOR_NUMBERS + minor;
}

/** One that has no number, or one that is taken, gets the lowest that is free. */
function byNumbers<Entry extends StoredChannel>(channels: readonly Entry[]): (Entry & NumberedChannel)[] {
  const reserved = new Set(channels.map(({ number = "" }) => keysOf(number)));
  const given = new Set<string>();
  let spare = 0;
  const nextSpare = (): string => {
    do spare++;
    while (reserved.has(String(spare)));
    return String(spare);
  };
  return channels
    .map((channel) => {
      const number = channel.number === undefined || given.has(channel.number) ? nextSpare() : channel.number;
      given.add(number);
      return { channel: { ...channel, number }, rank: rankOf(number) };
    })
    .sort((a, b) => a.rank - b.rank)
    .map(({ channel }) => channel);
}

/** A channel that the viewer has not placed follows the one whose number comes before its own. */
export function inViewerOrder<Entry extends StoredChannel>(list: {
  readonly channels: readonly Entry[];
  readonly order: readonly number[];
}): (Entry & NumberedChannel)[] {
  const numbered = byNumbers(list.channels);
  if (list.order.length === 0) return numbered;
  const places = new Map(list.order.map((id, place) => [id, place]));
  let place = -1;
  return numbered
    .map((channel) => ({ channel, place: (place = places.get(channel.id) ?? place) }))
    .sort((a, b) => a.place - b.place)
    .map(({ channel }) => channel);
}

/** The channels that the tuner can get at, in the viewer's order. */
export class LineUp {
  /** Hidden ones too, which are reached only by their numbers. */
  readonly everything: readonly Channel[];
  private readonly groups: Readonly<Record<ChannelGroup, readonly Channel[]>>;

  constructor({ channels, order }: ChannelList, locate: (channel: StoredChannel) => MultiplexRef | undefined) {
    const located = channels.flatMap((channel) => {
      const multiplex = channel.missing || channel.type === "data" ? undefined : locate(channel);
      return multiplex === undefined ? [] : [{ ...channel, multiplex }];
    });
    this.everything = inViewerOrder({ channels: located, order });
    const all = this.everything.filter(({ hidden, unlisted }) => !hidden && !unlisted);
    this.groups = {
      all,
      favourites: all.filter(({ favourite }) => favourite),
      radio: all.filter(({ type }) => type === "radio"),
    };
  }

  members(group: ChannelGroup): readonly Channel[] {
    return this.groups[group];
  }

  find(wanted: ChannelRef | undefined): Channel | undefined {
    return this.everything.find((channel) => isSameChannel(channel, wanted));
  }

  byId(id: number | undefined): Channel | undefined {
    return this.everything.find((channel) => channel.id === id);
  }

  /** The next of a group up (1) or down (−1), going round at the ends, and past those that are off the air. */
  step(from: Channel | undefined, direction: 1 | -1, group: ChannelGroup): Channel | undefined {
    const members = this.groups[group].length > 0 ? this.groups[group] : this.groups.all;
    const onAir = members.filter(({ offAir }) => !offAir);
    const stops = new Set(onAir.length > 0 ? onAir : members);
    const { everything } = this;
    const here = everything.findIndex(({ id }) => id === from?.id);
    const round = [...everything.slice(here + 1), ...everything.slice(0, here + 1)];
    if (direction === 1) return round.find((channel) => stops.has(channel));
    return round.findLast((channel) => stops.has(channel) && (channel.id !== from?.id || stops.size === 1));
  }

  /** 13.1 is typed as 131. A major number or a Japanese remote key alone leads to its first channel. */
  byNumber(digits: string): Channel | undefined {
    const typed = keysOf(digits);
    const { everything } = this;
    return (
      everything.find(({ number }) => number === digits) ??
      everything.find(({ number }) => number === `${typed}.1`) ??
      everything.find(({ number }) => number.startsWith(`${typed}.`)) ??
      everything.find(({ number }) => keysOf(number) === typed) ??
      everything.find(({ number }) => number === `${typed.padStart(2, "0")}1`)
    );
  }

  /** Whether more digits could still lead to another channel. */
  canContinue(digits: string): boolean {
    const typed = keysOf(digits);
    return this.everything.some(
      ({ number }) => keysOf(number).length > typed.length && keysOf(number).startsWith(typed),
    );
  }
}
