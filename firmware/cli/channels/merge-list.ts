import type { ChannelList } from "../../../app/channels/channel-list.ts";
import { inViewerOrder } from "../../../app/channels/line-up.ts";
import { mergeFinds } from "../../../app/channels/merge.ts";
import type { Reading } from "./entry.ts";

/** A list that was arranged gives a box without channels its order too, where the numbers would give another. */
export function mergeList(stored: ChannelList, { entries, arranged }: Reading): ChannelList {
  const finds = entries.map(({ service, ...place }) => ({ ...place, services: [service] }));
  const merged = mergeFinds(stored, finds, { scanned: false, imported: true });
  if (!arranged || stored.channels.length > 0) return merged;
  const order = merged.channels.map(({ id }) => id);
  return inViewerOrder(merged).every(({ id }, index) => id === order[index]) ? merged : { ...merged, order };
}
