// Every format is read into, and written from, properties under the names and values of dvbv5, which says the most.
import { DELIVERY_SYSTEMS, type DeliverySystem, type Tuning } from "../../../app/api/channels.ts";
import { frequencyOf, isOnIsdbRaster, isSatellite, scaledUp } from "./frequency.ts";

export type Properties = Readonly<Record<string, string>>;

/** Why one channel cannot be read or written. The message follows a colon. */
export class BadEntry extends Error {
  override readonly name = "BadEntry";
}

const SYSTEM_NAMES: Readonly<Record<DeliverySystem, string>> = {
  "isdb-t": "ISDBT",
  atsc: "ATSC",
  "dvb-t": "DVBT",
  "dvb-t2": "DVBT2",
  "dvb-c": "DVBC/ANNEX_A",
  "qam-b": "DVBC/ANNEX_B",
  "dvb-s": "DVBS",
  "dvb-s2": "DVBS2",
  "isdb-s": "ISDBS",
};
const SYSTEM_ALIASES = new Map<string, DeliverySystem>([
  ["DVBCANNEXAC", "dvb-c"],
  ["DVBCANNEXC", "dvb-c"],
  ["DVBCB", "qam-b"],
  ["CQAM", "qam-b"],
]);

/** Those that belong to a channel and not to its multiplex. */
export const CHANNEL_PROPERTY = /^((VIDEO|AUDIO)_PID|PID_\w+|VDR_\w+|PROVIDER|SHORT_NAME|GROUP|URL)$/;
/** Those that `Tuning` has fields for. */
const TUNING_FIELDS = ["DELIVERY_SYSTEM", "FREQUENCY", "BANDWIDTH_HZ"];
const LEAST_BANDWIDTH_HZ = 1e6;
const LEAST_SYMBOL_RATE = 1e5;
/** How the Linux DVB API says that streams are not filtered. */
const NO_STREAM = ["-1", "4294967295"];

const lettersOf = (text: string): string => text.toUpperCase().replace(/^SYS_|[^A-Z\d]/g, "");

/** From any spelling, such as `DVBT2`, `dvb-t2` or `SYS_DVBT2`. */
export function systemOf(name: string): DeliverySystem | undefined {
  const letters = lettersOf(name);
  const isNamed = (system: DeliverySystem): boolean => [system, SYSTEM_NAMES[system]].map(lettersOf).includes(letters);
  return DELIVERY_SYSTEMS.find(isNamed) ?? SYSTEM_ALIASES.get(letters);
}

/** From any spelling, such as `QAM_64`, `64qam` or `8VSB`. */
export function modulationOf(name = ""): string | undefined {
  const letters = lettersOf(name);
  if (letters === "QPSK" || letters === "DQPSK") return letters;
  const [, before, kind, after] = /^(\d*)(QAM|VSB|A?PSK)(\d*|AUTO)$/.exec(letters) ?? [];
  return kind && `${kind}/${[before, after].find(Boolean) ?? "AUTO"}`;
}

export const CODE_RATES = "1/2 1/3 1/4 2/3 2/5 3/4 3/5 4/5 5/6 6/7 7/8 8/9 9/10".split(" ");
export const GUARD_INTERVALS = "1/4 1/8 1/16 1/32 1/128 19/128 19/256".split(" ");
const POLARIZATIONS = ["HORIZONTAL", "VERTICAL", "LEFT", "RIGHT"];

/** From its initial. */
export const polarizationOf = (name = ""): string | undefined =>
  POLARIZATIONS.find((known) => known[0] === name[0]?.toUpperCase());

/** Those that have a value, as text. */
export function stated(values: Readonly<Record<string, string | number | undefined>>): Properties {
  const entries = Object.entries(values).map(([key, value]) => [key, String(value ?? "")] as const);
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

export function picked(properties: Properties | undefined, wanted: (key: string) => boolean): Properties | undefined {
  const entries = Object.entries(properties ?? {}).filter(([key]) => wanted(key));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Old files leave the system to be told from the other properties. */
function impliedSystem({ MODULATION = "", POLARIZATION, SYMBOL_RATE, ISDBT_LAYER_ENABLED }: Properties): string {
  if (POLARIZATION) return "dvb-s";
  if (MODULATION.includes("VSB")) return "atsc";
  if (ISDBT_LAYER_ENABLED) return "isdb-t";
  return Number(SYMBOL_RATE) > 0 ? "dvb-c" : "dvb-t";
}

/** Throws `BadEntry`. */
export function tuningFrom(properties: Properties): Tuning {
  const { DELIVERY_SYSTEM = impliedSystem(properties), FREQUENCY, BANDWIDTH_HZ, MODULATION, STREAM_ID } = properties;
  let system = systemOf(DELIVERY_SYSTEM);
  if (!system) throw new BadEntry(`the delivery system "${DELIVERY_SYSTEM}" is not supported`);
  if (FREQUENCY === undefined) throw new BadEntry("it has no frequency");
  const frequencyHz = frequencyOf(FREQUENCY, system);
  if (frequencyHz === undefined) throw new BadEntry(`"${FREQUENCY}" is not a frequency of ${system.toUpperCase()}`);
  if (system === "dvb-t" && isOnIsdbRaster(frequencyHz)) system = "isdb-t";
  if (system === "atsc" && /^QAM.*\d/.test(MODULATION ?? "")) system = "qam-b";
  const tidied = stated({
    ...properties,
    MODULATION: modulationOf(MODULATION) ?? MODULATION,
    POLARIZATION: polarizationOf(properties.POLARIZATION),
    SYMBOL_RATE: scaledUp(properties.SYMBOL_RATE, LEAST_SYMBOL_RATE),
    STREAM_ID: Number.isInteger(Number(STREAM_ID)) && !NO_STREAM.includes(STREAM_ID ?? "") ? Number(STREAM_ID) : "",
  });
  const parameters = picked(tidied, (key) => !TUNING_FIELDS.includes(key) && !CHANNEL_PROPERTY.test(key));
  return { system, frequencyHz, bandwidthHz: scaledUp(BANDWIDTH_HZ, LEAST_BANDWIDTH_HZ), parameters };
}

/** The Linux DVB API counts a satellite's frequency in kilohertz. */
export function propertiesOf({ system, frequencyHz, bandwidthHz, parameters }: Tuning): Properties {
  return stated({
    DELIVERY_SYSTEM: SYSTEM_NAMES[system],
    FREQUENCY: Math.round(isSatellite(system) ? frequencyHz / 1e3 : frequencyHz),
    BANDWIDTH_HZ: bandwidthHz,
    // Without it, libdvbv5 takes ATSC for cable.
    MODULATION: system === "atsc" ? "VSB/8" : undefined,
    ...parameters,
  });
}
