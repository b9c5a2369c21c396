// What the readers of all the formats share.
import { UNKNOWN_SERVICE, type Place } from "../../../app/channels/channel-list.ts";
import type { FoundService } from "../../../app/channels/merge.ts";
import { printable } from "../support/messages.ts";
import { BadEntry, CHANNEL_PROPERTY, picked, tuningFrom, type Properties } from "./properties.ts";

/** One channel of a list. */
export interface Entry extends Place {
  readonly service: FoundService;
}

export interface Problem {
  /** Counted from 1. */
  readonly line: number;
  readonly cause: string;
}

/** One that is not blank, trimmed. */
export interface Line {
  readonly number: number;
  readonly text: string;
}

/** What has been read of a list so far. */
export class Reading {
  readonly entries: Entry[] = [];
  readonly problems: Problem[] = [];
  /** Somebody chose the order of the entries, where otherwise a scan left it. */
  arranged = false;

  /** `folder` is what relative paths start from. */
  constructor(readonly folder: string) {}

  /** Adds an entry, or notes why `read` threw `BadEntry`. */
  attempt(line: number, read: () => Entry): void {
    try {
      this.entries.push(read());
    } catch (error) {
      if (!(error instanceof BadEntry)) throw error;
      this.problems.push({ line, cause: error.message });
    }
  }
}

export interface ListReader {
  readonly name: string;
  /** Whether a line could only be of this format. */
  recognises(text: string): boolean;
  read(lines: readonly Line[], reading: Reading): void;
}

/** What a format says besides its properties. */
export type Description = Pick<FoundService, "name" | "type" | "scrambled">;

const LAST_ID = 0xffff;

/** Spain has a channel called #0. */
export const isComment = (text: string): boolean => /^(;|#(?!\d+[ :;,].*:\d))/.test(text);

/** Text that can neither end its line nor steer a terminal. DVB's marks of emphasis are dropped. */
export const oneLine = (text: string): string => printable(text.replace(/[\x86\x87]/g, "")).trim();

/** Zero stands for none. */
function idOf(what: string, text = "0"): number | undefined {
  const id = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : Infinity;
  if (id > LAST_ID) throw new BadEntry(`"${text}" is not a ${what} id`);
  return id || undefined;
}

/** Scanners make up a name for a service that has none: `[0a28]`, `service_id 2600`, `474.00MHz#2600`. */
function realName(name: string, serviceId: number): string | undefined {
  const decimal = /^(?:service(?:_id)? |[\d.]+MHz#)([1-9]\d*)$/i.exec(name)?.[1];
  const hex = /^\[([\da-f]{4})\]$/i.exec(name)?.[1];
  return name === "" || Number(decimal ?? `0x${hex ?? ""}`) === serviceId ? undefined : name;
}

function typeOf({ VIDEO_PID, AUDIO_PID }: Properties): FoundService["type"] {
  return VIDEO_PID ? "tv" : AUDIO_PID ? "radio" : undefined;
}

/** At `source` if there is one, and otherwise at the frequency in `properties`. Throws `BadEntry`. */
export function entryFrom(properties: Properties, description: Description, source?: string): Entry {
  const { SERVICE_ID, NETWORK_ID, TRANSPORT_ID, VCHANNEL = "", ...rest } = properties;
  const serviceId = idOf("service", SERVICE_ID) ?? UNKNOWN_SERVICE;
  const service = {
    number: /^(?!0+$)\d{1,5}([.-]\d{1,4})?$/.test(VCHANNEL) ? VCHANNEL.replace("-", ".") : undefined,
    name: realName(oneLine(description.name ?? ""), serviceId),
    serviceId,
    transportStreamId: idOf("transport stream", TRANSPORT_ID),
    originalNetworkId: idOf("network", NETWORK_ID),
    type: description.type ?? typeOf(rest),
    scrambled: description.scrambled,
    extras: picked(rest, (key) => CHANNEL_PROPERTY.test(key)),
  };
  return source === undefined ? { service, tuning: tuningFrom(rest) } : { service, source };
}

/** The PIDs in a field such as `101=deu@3,102;103` or `49+52`, as dvbv5 lists them. */
export function pidsIn(field = ""): string {
  const lastPid = 0x1ffe;
  const pids = field.split(/[,;+ ]/).map((part) => parseInt(part));
  return [...new Set(pids.filter((pid) => pid > 1 && pid <= lastPid))].join(" ");
}
