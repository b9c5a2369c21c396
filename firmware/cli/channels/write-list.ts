import type { ChannelList } from "../../../app/channels/channel-list.ts";
import { inViewerOrder, type NumberedChannel } from "../../../app/channels/line-up.ts";
import { DVBV5_WRITER } from "./dvbv5.ts";
import type { ListWriter } from "./exported.ts";
import type { ListFormat } from "./list-formats.ts";
import { M3U_WRITER } from "./m3u.ts";
import { BadEntry } from "./properties.ts";
import { VDR_WRITER } from "./vdr.ts";

const WRITERS: Readonly<Record<ListFormat, ListWriter>> = { dvbv5: DVBV5_WRITER, vdr: VDR_WRITER, m3u: M3U_WRITER };

export interface WrittenList {
  readonly text: string;
  /** The channels that the format cannot hold, by the reason. */
  readonly leftOut: ReadonlyMap<string, readonly NumberedChannel[]>;
}

/** In the viewer's order. */
export function writeList(list: ChannelList, format: ListFormat): WrittenList {
  const channels = inViewerOrder(list);
  const { header: lines, linesOf } = WRITERS[format].start(channels, list.order.length > 0);
  const leftOut = new Map<string, NumberedChannel[]>();
  for (const channel of channels) {
    try {
      lines.push(...linesOf(channel));
    } catch (error) {
      if (!(error instanceof BadEntry)) throw error;
      const others = leftOut.get(error.message) ?? [];
      others.push(channel);
      leftOut.set(error.message, others);
    }
  }
  return { text: `${lines.join("\n")}\n`, leftOut };
}
