// Tunings as playlists write them: VLC's `dvb-t://frequency=…:bandwidth=8`, and SAT>IP's `rtsp://host/?freq=…&msys=…`.
import type { DeliverySystem, Tuning } from "../../../app/api/channels.ts";
import { CODE_RATES, GUARD_INTERVALS, propertiesOf, stated, systemOf, type Properties } from "./properties.ts";

/** VLC's options by lower-case name, without `dvb-`. */
export type VlcOptions = ReadonlyMap<string, string>;

interface Spelling {
  readonly property: string;
  /** Undefined for a value that leaves the choice to the tuner. */
  readonly read?: (value: string) => string | undefined;
  readonly write?: (value: string) => string | undefined;
}

/** SAT>IP leaves out the stroke. */
const fractionIn = (known: readonly string[]) => (value: string) =>
  known.find((fraction) => fraction === value || fraction.replace("/", "") === value);
const fraction = (property: string, known: readonly string[]): Spelling => ({
  property,
  read: fractionIn(known),
  write: fractionIn(known),
});
const digitsOf = (value: string): string | undefined => /^\d+/.exec(value)?.[0];
const MODE: Spelling = {
  property: "TRANSMISSION_MODE",
  read: (value) => (parseInt(value) > 0 ? `${parseInt(value)}K` : undefined),
  write: digitsOf,
};
const MODULATION: Spelling = {
  property: "MODULATION",
  read: (value) => (/[A-Z]/.test(value) ? value : Number(value) >= 16 ? `QAM${value}` : undefined),
  write: (value) => (value.endsWith("AUTO") ? undefined : value.split("/").reverse().join("")),
};

const VLC_OPTIONS: Readonly<Record<string, Spelling>> = {
  frequency: { property: "FREQUENCY", write: digitsOf },
  bandwidth: { property: "BANDWIDTH_HZ", write: (value) => String(Math.round(Number(value) / 1e6)) },
  modulation: MODULATION,
  srate: { property: "SYMBOL_RATE", write: digitsOf },
  polarization: { property: "POLARIZATION", write: (value) => value.charAt(0) },
  voltage: { property: "POLARIZATION", read: (value) => (value === "13" ? "V" : value === "18" ? "H" : undefined) },
  fec: fraction("INNER_FEC", CODE_RATES),
  "code-rate-hp": fraction("CODE_RATE_HP", CODE_RATES),
  "code-rate-lp": fraction("CODE_RATE_LP", CODE_RATES),
  guard: fraction("GUARD_INTERVAL", GUARD_INTERVALS),
  transmission: MODE,
  "plp-id": { property: "STREAM_ID" },
  "ts-id": { property: "STREAM_ID" },
  stream: { property: "STREAM_ID" },
};
/** What VLC calls `STREAM_ID` in each system that has one. */
const STREAM_OPTIONS: Partial<Record<DeliverySystem, string>> = {
  "dvb-t2": "plp-id",
  "dvb-s2": "stream",
  "isdb-s": "ts-id",
};

const SAT_IP_OPTIONS: Readonly<Record<string, Spelling>> = {
  freq: { property: "FREQUENCY" },
  msys: { property: "DELIVERY_SYSTEM" },
  bw: { property: "BANDWIDTH_HZ" },
  mtype: MODULATION,
  sr: { property: "SYMBOL_RATE" },
  pol: { property: "POLARIZATION" },
  fec: fraction("INNER_FEC", CODE_RATES),
  gi: fraction("GUARD_INTERVAL", GUARD_INTERVALS),
  tmode: MODE,
  plp: { property: "STREAM_ID" },
  sid: { property: "SERVICE_ID" },
};

function readOptions(options: VlcOptions, spellings: Readonly<Record<string, Spelling>>): Properties {
  const found: Record<string, string | undefined> = {};
  for (const [name, { property, read }] of Object.entries(spellings)) {
    const value = options.get(name)?.toUpperCase();
    if (value) found[property] ??= read ? read(value) : value;
  }
  return stated(found);
}

/** From text such as `dvb-frequency=474000:program=5`. */
export function vlcOptionsIn(text: string): [string, string][] {
  const options = text.toLowerCase().matchAll(/(?:^|[\s:/?&])-*(?:dvb-)?([a-z][\w-]*)\s*=\s*"?([^\s:&"]*)/g);
  return Array.from(options, ([, name = "", value = ""]) => [name, value]);
}

/** Undefined unless it is the address of a tuner. `given` are the options on the lines before it. */
export function readTunerUrl(url: string, given: VlcOptions): Properties | undefined {
  const [, scheme = "", rest = ""] = /^([\w-]+):\/\/(.*)/.exec(url) ?? [];
  const options = new Map([...given, ...vlcOptionsIn(rest)]);
  const SERVICE_ID = options.get("program") ?? options.get("programs")?.split(",")[0];
  if (/^(dvb|dtv)$/i.test(scheme) || systemOf(scheme)) {
    return stated({ DELIVERY_SYSTEM: systemOf(scheme), SERVICE_ID, ...readOptions(options, VLC_OPTIONS) });
  }
  if (!options.has("freq") || !["msys", "pol", "pids"].some((name) => options.has(name))) return undefined;
  return stated({ SERVICE_ID, ...readOptions(options, SAT_IP_OPTIONS), URL: url });
}

export function writeTunerUrl(tuning: Tuning): string {
  const properties = propertiesOf(tuning);
  const options = Object.entries(VLC_OPTIONS).flatMap(([name, { property, write }]) => {
    const value = properties[property];
    const written = value && (name === STREAM_OPTIONS[tuning.system] ? digitsOf : write)?.(value);
    return written ? `${name}=${written.replace(/[^\w/]/g, "")}` : [];
  });
  return `${tuning.system === "qam-b" ? "cqam" : tuning.system}://${options.join(":")}`;
}
