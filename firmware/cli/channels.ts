import { inViewerOrder, type NumberedChannel } from "../../app/channels/line-up.ts";
import { writeWholeFile } from "../../hal/file/output-file.ts";
import { nameOf } from "./channels/exported.ts";
import type { ListFormat } from "./channels/list-formats.ts";
import { mergeList } from "./channels/merge-list.ts";
import { readList } from "./channels/read-list.ts";
import { ChannelStore, isStoredIn } from "./channels/store.ts";
import { writeList } from "./channels/write-list.ts";
import { inColumns } from "./support/columns.ts";
import { listingsJson } from "./support/listings-json.ts";
import { counted, list, UsageError, warn } from "./support/messages.ts";

export interface ChannelsOptions {
  readonly state: string;
  readonly json?: boolean;
  readonly charset?: string;
  readonly format?: ListFormat;
  readonly output?: string;
}

const FLAGS = ["scrambled", "favourite", "hidden", "locked", "unlisted", "missing", "imported"] as const;

function recordOf(channel: NumberedChannel): object {
  const { id, number, name, serviceId, transportStreamId, originalNetworkId, type = "tv", source, tuning } = channel;
  const flags = Object.fromEntries(FLAGS.map((flag) => [flag, channel[flag] === true]));
  return { id, number, name, serviceId, transportStreamId, originalNetworkId, type, ...flags, source, tuning };
}

function rowOf(channel: NumberedChannel): string[] {
  const { number, serviceId, type = "tv", source, tuning, name } = channel;
  const place =
    source ?? (tuning && `${tuning.system.toUpperCase()} ${Math.round(tuning.frequencyHz / 1e3) / 1e3} MHz`);
  return [
    number,
    String(serviceId || "-"),
    list(type, ...FLAGS.filter((flag) => channel[flag])),
    place ?? "-",
    name ?? "-",
  ];
}

export async function listChannels({ state, json }: ChannelsOptions): Promise<void> {
  const channels = inViewerOrder(await new ChannelStore(state).read());
  if (channels.length === 0) warn(`no channels are stored in ${state}`);
  if (json) console.log(listingsJson({ channels: channels.map(recordOf) }));
  else if (channels.length > 0)
    console.log(inColumns([["Number", "Service", "Type", "From", "Name"], ...channels.map(rowOf)]));
}

export async function importChannels(path: string, { state, charset, json }: ChannelsOptions): Promise<void> {
  const reading = await readList(path, charset);
  let added = 0;
  await new ChannelStore(state).change((stored) => {
    const merged = mergeList(stored, reading);
    added = merged.channels.length - stored.channels.length;
    return merged;
  });
  const read = reading.entries.length;
  if (json) console.log(listingsJson({ read, added, skipped: reading.problems }));
  else console.log(`${counted(read, "channel")} read: ${added} new, ${read - added} already known`);
}

export async function exportChannels({ state, format, output = "-" }: ChannelsOptions): Promise<void> {
  const chosen = format ?? (/\.m3u8?$/i.test(output) ? "m3u" : "dvbv5");
  if (output !== "-" && isStoredIn(state, output)) {
    throw new UsageError(`${output} is one of the box's own files; write the list somewhere else`);
  }
  const stored = await new ChannelStore(state).read();
  if (stored.channels.length === 0) throw new Error(`no channels are stored in ${state}`);
  const { text, leftOut } = writeList(stored, chosen);
  if ([...leftOut.values()].flat().length === stored.channels.length) {
    const hint = chosen === "m3u" ? "" : "; try --format m3u";
    throw new Error(`no channel can be written as ${chosen}: ${[...leftOut.keys()].join("; ")}${hint}`);
  }
  for (const [cause, channels] of leftOut) {
    for (const channel of channels) warn(`${channel.number} ${nameOf(channel)} is left out: ${cause}`);
  }
  writeWholeFile(output, Buffer.from(text));
}
