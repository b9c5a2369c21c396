// VDR's channels.conf, after vdr(5): name:frequency:parameters:source:rate:VPID:APID:TPID:CAID:SID:NID:TID:RID.
import type { DeliverySystem, Tuning } from "../../../app/api/channels.ts";
import type { NumberedChannel } from "../../../app/channels/line-up.ts";
import { counted } from "../support/messages.ts";
import { entryFrom, isComment, oneLine, pidsIn, type Entry, type ListReader } from "./entry.ts";
import { airTuning, asText, nameOf, type ListWriter } from "./exported.ts";
import { isSatellite } from "./frequency.ts";
import { BadEntry, propertiesOf, stated, type Properties } from "./properties.ts";
import { readParameters, writeParameters } from "./vdr-parameters.ts";

const GROUP = /^:(?:@(\d+))?(.*)/;
const SATELLITE = /^S\d+(\.\d+)?[EW]$/;
/** The first versions ended at the service id, and the plug-in for ATSC adds a number. */
const FIELDS = { least: 10, most: 14 };
/** Below it, the field names a tuner and not a system of conditional access. */
const FIRST_CA_SYSTEM = 0x100;
const UNKNOWN_CA_SYSTEM = "FFFF";

/** For each source, its first and second generation. */
const SYSTEMS: Partial<Record<string, readonly DeliverySystem[]>> = {
  T: ["dvb-t", "dvb-t2"],
  S: ["dvb-s", "dvb-s2"],
  C: ["dvb-c"],
  A: ["atsc"],
};
/** VDR knows no ISDB-T, but Linux drivers tune to it as DVB-T. */
const SOURCES: Partial<Record<DeliverySystem, string>> = {
  ...{ "dvb-t": "T", "dvb-t2": "T", "isdb-t": "T", "dvb-c": "C" },
  ...{ atsc: "A", "qam-b": "A", "dvb-s": "S", "dvb-s2": "S" },
};

/** `name,short name;provider`. A name with a comma of its own is followed by another. */
function readNames(field: string): { name: string; properties: Properties } {
  const [names = "", provider = ""] = field.replaceAll("|", ":").split(/;(.*)/);
  const [, name = names, short = ""] = /^(.*),(.*)$/.exec(names) ?? [];
  return {
    name,
    properties: stated({ SHORT_NAME: oneLine(short), PROVIDER: oneLine(provider.replace("(null)", "")) }),
  };
}

function readTuning(parameters: string, source: string, rate: string): Properties {
  const { GENERATION = "0", CODE_RATE_HP, ...rest } = readParameters(parameters);
  const kind = source.charAt(0);
  const systems = /^([TCA]\d*|S[\d.]*[EW]?)$/.test(source) ? SYSTEMS[kind] : undefined;
  if (!systems) throw new BadEntry(`the source "${source}" is not a tuner (T, C, S or A)`);
  return stated({
    ...rest,
    ...(kind === "T" ? { CODE_RATE_HP } : { INNER_FEC: CODE_RATE_HP }),
    DELIVERY_SYSTEM: systems[Number(GENERATION)] ?? systems[0],
    SYMBOL_RATE: kind === "S" || kind === "C" ? rate : undefined,
    SATELLITE: SATELLITE.exec(source)?.[0],
  });
}

function readChannel(text: string, context: Properties): Entry {
  const fields = text.split(":").map((field) => field.trim());
  if (fields.length < FIELDS.least || fields.length > FIELDS.most) {
    throw new BadEntry(`it has ${counted(fields.length, "field")}, and a VDR channel has 13`);
  }
  const [names = "", FREQUENCY, parameters = "", source = "", rate = "", ...streams] = fields;
  const [video = "", audio = "", teletext, access = "", SERVICE_ID, NETWORK_ID, TRANSPORT_ID, radioId] = streams;
  if (!Number(SERVICE_ID)) throw new BadEntry(`"${SERVICE_ID ?? ""}" is not a service id`);
  const { name, properties } = readNames(names);
  const given = (field = "0"): string => (field === "0" ? "" : oneLine(field));
  return entryFrom(
    stated({
      ...{ ...context, ...properties, ...readTuning(parameters, source.toUpperCase(), rate) },
      ...{ FREQUENCY, SERVICE_ID, NETWORK_ID, TRANSPORT_ID },
      ...{ VIDEO_PID: pidsIn(video.split("+")[0]), AUDIO_PID: pidsIn(audio) },
      ...{ VDR_VPID: given(video), VDR_APID: given(audio), VDR_TPID: given(teletext) },
      ...{ VDR_CAID: given(access), VDR_RID: given(radioId) },
    }),
    { name, scrambled: access.split(",").some((system) => parseInt(system, 16) >= FIRST_CA_SYSTEM) },
  );
}

export const VDR_READER: ListReader = {
  name: "VDR",
  recognises: (text) => /^[^:]*:\s*[\d.]+\s*:[^:]*:\s*[a-z][\d.]*[ew]?\s*(:[^:]*){6}/i.test(text),
  read(lines, reading) {
    let group = "";
    let position = 1;
    // Until a group sets a number, a channel's place in the file is no reason to number it.
    let numbered = false;
    for (const { number, text } of lines.filter((line) => !isComment(line.text))) {
      const [isGroup, first, title = ""] = GROUP.exec(text) ?? [];
      if (isGroup) {
        if (first === undefined || title.trim() !== "") group = oneLine(title);
        numbered ||= first !== undefined;
        position = Math.max(position, Number(first ?? 0));
      } else {
        const context = stated({ GROUP: group, VCHANNEL: numbered ? position : undefined });
        reading.attempt(number, () => readChannel(text, context));
        position++;
      }
    }
  },
};

function namesField(channel: NumberedChannel): string {
  const { SHORT_NAME = "", PROVIDER = "" } = channel.extras ?? {};
  const name = asText(nameOf(channel), /[;|]|^#(?!\d+( |$))/g);
  const short = SHORT_NAME || name.includes(",") ? `,${asText(SHORT_NAME, /[;|,]/g)}` : "";
  return (name + short + (PROVIDER && `;${asText(PROVIDER, /\|/g)}`)).replaceAll(":", "|");
}

function tuningFields(tuning: Tuning): (string | number)[] {
  const { system, frequencyHz } = tuning;
  const source = SOURCES[system];
  if (!source) throw new BadEntry(`VDR does not know ${system.toUpperCase()}`);
  const properties = propertiesOf(tuning);
  const parameters = writeParameters({
    ...stated({ MODULATION: "QAM/AUTO", CODE_RATE_HP: properties.INNER_FEC }),
    ...stated({ BANDWIDTH_HZ: system === "isdb-t" ? 6e6 : undefined }),
    ...stated({ GENERATION: source === "T" || source === "S" ? Number(system.endsWith("2")) : undefined }),
    ...properties,
  });
  const frequency = isSatellite(system) ? frequencyHz / 1e6 : frequencyHz % 1e3 === 0 ? frequencyHz / 1e3 : frequencyHz;
  const place = SATELLITE.exec(properties.SATELLITE ?? "")?.[0] ?? source;
  return [Math.round(frequency), parameters, place, Math.round(Number(properties.SYMBOL_RATE) / 1e3) || 0];
}

function channelLine(channel: NumberedChannel): string {
  const { VIDEO_PID, AUDIO_PID, VDR_VPID, VDR_APID, VDR_TPID, VDR_CAID, VDR_RID } = channel.extras ?? {};
  const streams = [
    VDR_VPID ?? VIDEO_PID?.split(" ")[0],
    VDR_APID ?? AUDIO_PID?.replaceAll(" ", ","),
    VDR_TPID,
    channel.scrambled ? (VDR_CAID ?? UNKNOWN_CA_SYSTEM) : undefined,
    ...[channel.serviceId, channel.originalNetworkId, channel.transportStreamId, VDR_RID],
  ].map((field = 0) => String(field).replace(/[^\w=@+,;]/g, ""));
  return [namesField(channel), ...tuningFields(airTuning(channel)), ...streams].join(":");
}

/** VDR counts its lines, and can skip ahead. Other numbers, such as 13.1, cannot be told to it. */
function areCountable(channels: readonly NumberedChannel[]): boolean {
  return channels.every(
    ({ number }, index) => /^\d+$/.test(number) && Number(number) > Number(channels[index - 1]?.number ?? 0),
  );
}

export const VDR_WRITER: ListWriter = {
  start(channels) {
    const numbered = areCountable(channels);
    let last = { number: NaN, group: "" };
    const linesOf = (channel: NumberedChannel): string[] => {
      const line = channelLine(channel);
      const next = { number: Number(channel.number), group: asText(channel.extras?.GROUP ?? "", /^@/g) };
      const lines = [
        ...(next.group === last.group ? [] : [`:${next.group}`]),
        ...(numbered && next.number !== last.number + 1 ? [`:@${next.number}`] : []),
      ];
      last = next;
      return [...lines, line];
    };
    return { header: [], linesOf };
  },
};
