// What the app needs of ICU, which QuickJS lacks.
import type { ZoneOffset } from "../../../app/api.ts";

const DAY = 86400;
/** Every zone changes its offset on a quarter of an hour. */
const GRAIN = 900;

function formatFor(zoneOrCountry: string): Intl.DateTimeFormat | undefined {
  try {
    const country = /^[A-Z]{2}$/.test(zoneOrCountry) ? new Intl.Locale(`und-${zoneOrCountry}`) : undefined;
    // The property became a method in later versions of Node.
    const zones = country as { timeZones?: string[]; getTimeZones?(): string[] } | undefined;
    const timeZone = zones ? (zones.getTimeZones?.() ?? zones.timeZones)?.[0] : zoneOrCountry;
    return timeZone ? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }) : undefined;
  } catch {
    return undefined;
  }
}

export function zoneOffsets(zoneOrCountry: string, from: number, to: number): ZoneOffset[] {
  const format = formatFor(zoneOrCountry);
  if (!format) return [];
  const offsetAt = (utc: number): number => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(format.format(utc * 1000)) ?? [];
    return (sign === "-" ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  };
  const offsets: ZoneOffset[] = [[from, offsetAt(from)]];
  for (let day = Math.floor(from / DAY) * DAY; day < to; day += DAY) {
    const next = offsetAt(day + DAY);
    if (next === offsets.at(-1)?.[1]) continue;
    let change = day;
    while (offsetAt(change) !== next) change += GRAIN;
    offsets.push([change, next]);
  }
  return offsets;
}

type Named = readonly [code: string, name: string];

function alphabetical(named: Named[], language: string): Named[] {
  const collator = new Intl.Collator(language);
  return named.sort(([, a], [, b]) => collator.compare(a, b));
}

export function countryNames(codes: readonly string[], language: string): Named[] {
  const names = new Intl.DisplayNames(language, { type: "region" });
  return alphabetical(
    codes.map((code) => [code, names.of(code) ?? code]),
    language,
  );
}

export function languageNames(codes: readonly string[], language: string): Named[] {
  const names = new Intl.DisplayNames(language, { type: "language", fallback: "none" });
  const named = codes.flatMap((code): Named[] => {
    // ICU throws at a code of any other form, and has a name for "undetermined".
    const name = /^[a-z]{3}$/.test(code) && code !== "und" ? names.of(code) : undefined;
    return name ? [[code, name.charAt(0).toLocaleUpperCase(language) + name.slice(1)]] : [];
  });
  return alphabetical(named, language);
}
