import { MODULATIONS, SYSTEM_CODES } from "../../../hal/linux/dvb/attempts.ts";
import { SourceError, type DeliverySystem } from "../../../hal/ports/tuner.ts";
import { hertzOf } from "../../../hal/sdr/hertz.ts";

export const DVB_SCHEME = /^dvb:\/\//i;

const FORM = /^dvb:\/\/(?:(?:adapter)?(\d{1,3}))?\/?(?:\?(.*))?$/;
const NUMBERS = {
  frequency: { least: 40e6, most: 1.1e9, wanted: "from 40M to 1100M, such as 474M" },
  bandwidth: { least: 1.7e6, most: 10e6, wanted: "from 1.7M to 10M, such as 8M" },
  "symbol-rate": { least: 1e6, most: 8e6, wanted: "from 1M to 8M, such as 6900k" },
  plp: { least: 0, most: 255, wanted: "a whole number from 0 to 255" },
  lna: { least: 0, most: 1, wanted: "0 or 1" },
};
const SETTINGS = [...Object.keys(NUMBERS), "system", "modulation"];

export interface DvbAddress {
  readonly adapter: number | undefined;
  readonly frequencyHz: number | undefined;
  readonly system: DeliverySystem | undefined;
  readonly bandwidthHz: number | undefined;
  /** As in a `Tuning`. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** So that DVB-T2, dvbt2 and dvb_t2 are one name, and so are QAM/256 and 256qam. */
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^a-z\d]/g, "")
    .replace(/^(\d+)qam$/, "qam$1");

/** Reads `dvb://[ADAPTER][/?SETTING=VALUE&…]`. Throws `SourceError`. */
export function parseDvbAddress(name: string): DvbAddress {
  const failure = (cause: string): SourceError => new SourceError(`cannot open ${name}: ${cause}`);
  const match = FORM.exec(name.toLowerCase());
  if (!match) throw failure("the form is dvb://[ADAPTER][/?frequency=474M&system=dvb-t]");
  const [, adapter, settings = ""] = match;
  const query = new Map(new URLSearchParams(settings.replaceAll("+", "%2B")));
  const unknown = [...query.keys()].find((key) => !SETTINGS.includes(key));
  if (unknown !== undefined)
    throw failure(`there is no setting ${JSON.stringify(unknown)}, only ${SETTINGS.join(", ")}`);

  const number = (key: keyof typeof NUMBERS): number | undefined => {
    const given = query.get(key);
    if (given === undefined) return undefined;
    const { least, most, wanted } = NUMBERS[key];
    const value = hertzOf(given) ?? NaN;
    if (value >= least && value <= most && (least > 0 || Number.isInteger(value))) return Math.round(value);
    throw failure(`${key} must be ${wanted}, not ${JSON.stringify(given)}`);
  };
  const choice = <Name extends string>(key: string, names: readonly Name[]): Name | undefined => {
    const given = query.get(key);
    const chosen = names.find((other) => plain(other) === plain(given ?? ""));
    if (chosen || given === undefined) return chosen;
    throw failure(`${key} must be one of ${names.join(", ").toLowerCase()}, not ${JSON.stringify(given)}`);
  };
  const parameters = {
    MODULATION: choice("modulation", [...MODULATIONS.keys()]),
    SYMBOL_RATE: number("symbol-rate"),
    STREAM_ID: number("plp"),
    LNA: number("lna"),
  };
  return {
    adapter: adapter === undefined ? undefined : Number(adapter),
    frequencyHz: number("frequency"),
    system: choice("system", [...SYSTEM_CODES.keys()]),
    bandwidthHz: number("bandwidth"),
    parameters: Object.fromEntries(
      Object.entries(parameters).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]])),
    ),
  };
}
