// Where a multiplex is from, which decides how its text and times are read.
import { decodeAribText } from "./arib/text.ts";
import { decodeDvbText } from "./dvb/text.ts";

export { countryOf } from "./countries.ts";

export const STANDARDS = ["isdb", "atsc", "dvb"] as const;
export type Standard = (typeof STANDARDS)[number];

export interface Region {
  readonly standard: Standard;
  /** ISO 3166 alpha-2. ISDB with no country is taken to be Latin American. */
  readonly country?: string | undefined;
  /** For DVB text that does not name its table. */
  readonly charset?: string | undefined;
}

/** The clock in the tables of each ISDB country: hours east of UTC, or a time zone where that has changed. */
const ISDB_CLOCKS: Readonly<Record<string, number | string>> = {
  ...{ JP: 9, PH: 8, LK: 5.5, MV: 5, BW: 2, AO: 1 },
  ...{ BR: -3, AR: -3, UY: -3, BO: -4, VE: -4, PE: -5, EC: -5, CR: -6, GT: -6, HN: -6, NI: -6, SV: -6 },
  ...{ CL: "America/Santiago", PY: "America/Asuncion" },
};
const BRAZILIAN_CLOCK = -3;
const HOUR = 3600;

export const usesIsdb = (country: string): boolean => country in ISDB_CLOCKS;
export const isJapanese = ({ standard, country }: Region): boolean => standard === "isdb" && country === "JP";
export const isSameRegion = (a: Region, b: Region): boolean =>
  a.standard === b.standard && a.country === b.country && a.charset === b.charset;

/** `language` is the text's own, in ISO 639-2, where its descriptor gives one. */
export function decodeText(bytes: Uint8Array, region: Region, language?: string): string {
  if (region.standard !== "isdb") return decodeDvbText(bytes, region.charset, [language, region.country]);
  if (isJapanese(region)) return decodeAribText(bytes, "japan");
  return region.charset ? decodeDvbText(bytes, region.charset) : decodeAribText(bytes, "latin");
}

/** On one line. Undefined if nothing is left. */
export function decodeName(bytes: Uint8Array, region: Region, language?: string): string | undefined {
  return decodeText(bytes, region, language).replaceAll("\n", " ").trim() || undefined;
}

/** Bytes that could be symbols, kana and common kanji: pairs from the first 47 rows of JIS X 0208. */
const JIS_PAIRS = /^( |[!-O][!-~])*$/;

/** A multiplexer that knows nothing of ARIB names its services in ASCII, which would be read as rare kanji. */
export function decodeServiceName(bytes: Uint8Array, region: Region): string | undefined {
  const ascii = String.fromCharCode(...bytes);
  const plain = isJapanese(region) && /^[ -~]+$/.test(ascii) && !JIS_PAIRS.test(ascii);
  return plain ? ascii.trim() : decodeName(bytes, region);
}

const zoneFormats = new Map<string, Intl.DateTimeFormat>();

function zoneOffset(timeZone: string, utc: number): number {
  const format = zoneFormats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "shortOffset" });
  zoneFormats.set(timeZone, format);
  return Number(/GMT([+-]\d+)/.exec(format.format(utc * 1000))?.[1] ?? 0) * HOUR;
}

/** DVB tables are in UTC already. ISDB tables are in local time, with daylight saving by the time's own date. */
export function toUtc(time: number, { standard, country = "" }: Region): number {
  if (standard !== "isdb") return time;
  const clock = ISDB_CLOCKS[country] ?? BRAZILIAN_CLOCK;
  return time - (typeof clock === "number" ? clock * HOUR : zoneOffset(clock, time - zoneOffset(clock, time)));
}
