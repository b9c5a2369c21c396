// The channel files of tzap, czap, azap, szap and MPlayer: a name, a frequency, the tuning, two PIDs and a service id.
import { entryFrom, isComment, pidsIn, type Entry, type ListReader } from "./entry.ts";
import { BadEntry, stated, type Properties } from "./properties.ts";

interface Dialect {
  /** Matches the name, and then the fields from the frequency on. A name may hold colons. */
  readonly start: RegExp;
  readonly system: string;
  readonly fields: readonly string[];
}

const STREAMS = ["VIDEO_PID", "AUDIO_PID", "SERVICE_ID"];
const TERRESTRIAL =
  "INVERSION BANDWIDTH_HZ CODE_RATE_HP CODE_RATE_LP MODULATION TRANSMISSION_MODE GUARD_INTERVAL HIERARCHY";
const DIALECTS: readonly Dialect[] = [
  { start: /^(.*?):([^:]*:INVERSION_\w+:BANDWIDTH_.*)/i, system: "DVBT", fields: TERRESTRIAL.split(" ") },
  {
    start: /^(.*?):([^:]*:INVERSION_.*)/i,
    system: "DVBC",
    fields: ["INVERSION", "SYMBOL_RATE", "INNER_FEC", "MODULATION"],
  },
  { start: /^(.*?):([^:]*:(?:\d+VSB|VSB_\d+|QAM_?\d+|\d+QAM|QAM_AUTO):.*)/i, system: "ATSC", fields: ["MODULATION"] },
  {
    start: /^(.*?):([^:]*:[HVLR]:\d+:.*)/i,
    system: "DVBS",
    fields: ["POLARIZATION", "SAT_NUMBER", "SYMBOL_RATE"],
  },
];

/** Japan's builds of MPlayer and GStreamer: `name:DTV_DELIVERY_SYSTEM=8|DTV_FREQUENCY=557142857:1024`. */
const PROPERTY_LIST = /^(.*?):(DTV_\w+=[^:]*):([^:]*)$/i;
/** fe_delivery_system of the Linux DVB API. */
const SYSTEM_NUMBERS: Partial<Record<string, string>> = {
  ...{ 1: "DVBC", 2: "DVBC/ANNEX_B", 3: "DVBT", 5: "DVBS", 6: "DVBS2" },
  ...{ 8: "ISDBT", 9: "ISDBS", 11: "ATSC", 16: "DVBT2" },
};

function listedProperties(list: string): Properties {
  const pairs = list.toUpperCase().matchAll(/DTV_(\w+)=([^|]*)/g);
  const values = Object.fromEntries(Array.from(pairs, ([, key = "", value = ""]) => [key, value.trim()]));
  const { DELIVERY_SYSTEM = "", FREQUENCY, BANDWIDTH_HZ, SYMBOL_RATE, ISDBS_TS_ID, STREAM_ID = ISDBS_TS_ID } = values;
  const system = SYSTEM_NUMBERS[DELIVERY_SYSTEM] ?? DELIVERY_SYSTEM;
  return stated({ DELIVERY_SYSTEM: system, FREQUENCY, BANDWIDTH_HZ, SYMBOL_RATE, STREAM_ID });
}

/** `FEC_2_3` is `2/3`, and `BANDWIDTH_1_712_MHZ` is `1.712`. */
function plainValue(field: string): string {
  const megahertz = /^BANDWIDTH_(\w+)_MHZ$/.exec(field)?.[1]?.replace("_", ".");
  return (
    megahertz ?? field.replace(/^(INVERSION|FEC|TRANSMISSION_MODE|GUARD_INTERVAL|HIERARCHY)_/, "").replace("_", "/")
  );
}

function readLine(text: string): Entry {
  const [, listedName, list, serviceId] = PROPERTY_LIST.exec(text) ?? [];
  if (list)
    return entryFrom(stated({ ...listedProperties(list), SERVICE_ID: serviceId?.trim() }), { name: listedName });

  const dialect = DIALECTS.find(({ start }) => start.test(text));
  const [, name, rest = ""] = dialect?.start.exec(text) ?? [];
  if (!dialect) throw new BadEntry("it is not a line of a zap file");
  const keys = ["FREQUENCY", ...dialect.fields, ...STREAMS];
  const fields = rest.split(":").map((field) => plainValue(field.trim().toUpperCase()));
  if (!fields[keys.length - 1]) throw new BadEntry(`it needs ${keys.length + 1} fields, the last being the service id`);
  const values = Object.fromEntries(keys.map((key, index) => [key, fields[index]]));
  const pids = { VIDEO_PID: pidsIn(values.VIDEO_PID).split(" ")[0], AUDIO_PID: pidsIn(values.AUDIO_PID) };
  return entryFrom(stated({ ...values, ...pids, DELIVERY_SYSTEM: dialect.system }), { name });
}

export const ZAP_READER: ListReader = {
  name: "zap",
  recognises: (text) => PROPERTY_LIST.test(text) || DIALECTS.some(({ start }) => start.test(text)),
  read(lines, reading) {
    for (const { number, text } of lines) if (!isComment(text)) reading.attempt(number, () => readLine(text));
  },
};
