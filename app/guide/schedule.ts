import type { GuideKey, Programme } from "../api.ts";
import type { Channel } from "../channels/line-up.ts";
import type { Host } from "../host.ts";
import { DAY, HOUR, type Calendar } from "./calendar.ts";

export const GUIDE_DAYS = 8;
const MOST_HITS = 100;
/** The next programme is looked for this far ahead. */
const NEXT_WITHIN = DAY / 2;
/** An event whose id is found further than this from where it was is another one. */
const LONGEST_MOVE = 6 * HOUR;

export interface Showing {
  readonly channel: Channel;
  readonly programme: Programme;
}

export interface NowAndNext {
  readonly present?: Programme;
  readonly following?: Programme;
}

function keyOf({ multiplex, serviceId, transportStreamId, originalNetworkId }: Channel): GuideKey {
  return { multiplex, serviceId, transportStreamId, originalNetworkId };
}

/** The app's view of the guide, which the firmware keeps. */
export class Schedule {
  /** Goes up with each piece of news. */
  revision = 0;

  constructor(
    private readonly host: Host,
    private readonly calendar: Calendar,
  ) {}

  between(channels: readonly Channel[], from: number, to: number): Programme[][] {
    return this.host.ask.programmes(channels.map(keyOf), from, to);
  }

  /** What each channel has on now. */
  present(channels: readonly Channel[]): (Programme | undefined)[] {
    const { now } = this.calendar;
    return now === undefined ? [] : this.between(channels, now, now + 1).map(([programme]) => programme);
  }

  nowAndNext(channel: Channel): NowAndNext {
    const { now } = this.calendar;
    if (now === undefined) return {};
    const [first, second] = this.between([channel], now, now + NEXT_WITHIN)[0] ?? [];
    return first && first.start <= now ? { present: first, following: second } : { following: first };
  }

  description({ channel, programme }: Showing): string {
    return this.host.ask.description(keyOf(channel), programme.start);
  }

  /** The programme as the guide has it now, if the broadcaster has moved it or left it in its place. */
  follow({ channel, programme }: Showing): Programme | undefined {
    const { start, title, eventId } = programme;
    const near = this.between([channel], start - LONGEST_MOVE, start + LONGEST_MOVE)[0] ?? [];
    const namesakes = near.filter((other) => other.title === title);
    return namesakes.find((other) => other.start === start) ?? namesakes.find((other) => other.eventId === eventId);
  }

  search(channels: readonly Channel[], words: string): Showing[] {
    const hits = this.host.ask.search(channels.map(keyOf), words, this.calendar.now ?? 0, MOST_HITS);
    return hits.flatMap(({ channel: index, programme }) => {
      const channel = channels[index];
      return channel ? [{ channel, programme }] : [];
    });
  }
}
