import type { ChannelInfo, MultiplexRef, StartEvent } from "../api.ts";
import type { Host } from "../host.ts";
import { Stored } from "../stored.ts";
import {
  loadChannelList,
  saveChannelList,
  type ChannelList,
  type Place,
  type Preferences,
  type StoredChannel,
} from "./channel-list.ts";
import { LineUp, type Channel } from "./line-up.ts";
import { mergeFinds, type Find } from "./merge.ts";

/** The channel list of this box: what is stored, what of it the tuner reaches, and the changes to it. */
export class Channels {
  lineUp: LineUp;
  readonly stored: Stored<ChannelList>;
  /** What each multiplex last said, as JSON, so that only news is merged. */
  private readonly heard = new Map<string, string>();

  constructor(
    host: Host,
    private readonly start: StartEvent,
  ) {
    this.stored = new Stored(host, "channels", loadChannelList(start.documents.channels), saveChannelList);
    this.lineUp = this.arrange();
  }

  placeOf(multiplex: MultiplexRef): Place {
    return typeof multiplex === "number" ? { source: this.start.sources[multiplex] } : { tuning: multiplex };
  }

  /** Takes in new names, numbers and services from the multiplexes that are being received. */
  follow(channels: readonly ChannelInfo[]): void {
    const byMultiplex = new Map<string, Find & { services: ChannelInfo[] }>();
    // Those on the air come first, to have the first of the free numbers.
    for (const channel of [...channels.filter(({ offAir }) => !offAir), ...channels.filter(({ offAir }) => offAir)]) {
      const key = JSON.stringify(channel.multiplex);
      const find = byMultiplex.get(key) ?? { ...this.placeOf(channel.multiplex), services: [] };
      byMultiplex.set(key, find);
      find.services.push(channel);
    }
    const news = [...byMultiplex].flatMap(([key, find]) => {
      const said = JSON.stringify(find.services);
      if (said === this.heard.get(key)) return [];
      this.heard.set(key, said);
      return [find];
    });
    if (news.length > 0) this.merge(news, false);
  }

  merge(finds: readonly Find[], scanned: boolean): void {
    const reachable = (channel: StoredChannel): boolean => this.locate(channel) !== undefined;
    this.replace(mergeFinds(this.stored.value, finds, { scanned, reachable }));
  }

  toggle({ id }: Channel, wish: keyof Preferences): void {
    const list = this.stored.value;
    const channels = list.channels.map((other) =>
      other.id === id ? { ...other, [wish]: !other[wish] || undefined } : other,
    );
    this.replace({ ...list, channels });
  }

  /** `ids` come first. Channels that are out of reach keep their order behind them. */
  reorder(ids: readonly number[]): void {
    const list = this.stored.value;
    this.replace({ ...list, order: [...new Set([...ids, ...list.order])] });
  }

  sortByNumbers(): void {
    this.replace({ ...this.stored.value, order: [] });
  }

  private replace(list: ChannelList): void {
    this.stored.set(list);
    this.lineUp = this.arrange();
  }

  private arrange(): LineUp {
    return new LineUp(this.stored.value, (channel) => this.locate(channel));
  }

  private locate({ source, tuning }: StoredChannel): MultiplexRef | undefined {
    const index = source === undefined ? -1 : this.start.sources.indexOf(source);
    if (index >= 0) return index;
    return tuning && this.start.systems.includes(tuning.system) ? tuning : undefined;
  }
}
