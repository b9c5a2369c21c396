// What the writers of all the formats share.
import type { Tuning } from "../../../app/api/channels.ts";
import { UNKNOWN_SERVICE, type StoredChannel } from "../../../app/channels/channel-list.ts";
import type { NumberedChannel } from "../../../app/channels/line-up.ts";
import { oneLine } from "./entry.ts";
import { BadEntry, tuningFrom } from "./properties.ts";

/** Writes one channel after another. It throws `BadEntry` for one that the format cannot hold. */
export type ChannelWriter = (channel: NumberedChannel) => string[];

export interface ListWriter {
  /** Starts a list of these channels. `arranged` says that the viewer chose their order. */
  start(channels: readonly NumberedChannel[], arranged: boolean): { header: string[]; linesOf: ChannelWriter };
}

/** From ASCII to the full-width forms of Unicode. */
const FULL_WIDTH_OFFSET = 0xfee0;

/** None of the formats has an escape, so a character that is `syntax` gives way to its full-width twin. */
export function asText(text: string, syntax: RegExp): string {
  return oneLine(text).replace(syntax, (character) => String.fromCharCode(character.charCodeAt(0) + FULL_WIDTH_OFFSET));
}

export function nameOf({ name = "", serviceId }: StoredChannel): string {
  return oneLine(name) || `Service ${serviceId}`;
}

/** Where it is tuned to, or else where its recording was. Throws `BadEntry` unless a tuner could find it. */
export function airTuning({ tuning, extras, serviceId }: StoredChannel): Tuning {
  if (!tuning && !extras?.FREQUENCY) throw new BadEntry("its source does not tell its frequency");
  if (serviceId === UNKNOWN_SERVICE) throw new BadEntry("its service id is not known until it is scanned");
  return tuning ?? tuningFrom(extras ?? {});
}
