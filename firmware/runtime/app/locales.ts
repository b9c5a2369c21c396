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

export function countryNames(codes: readonly string[], language: string): (readonly [string, string])[] {
  const names = new Intl.DisplayNames(language, { type: "region" });
  const collator = new Intl.Collator(language);
  return codes.map((code) => [code, names.of(code) ?? code] as const).sort(([, a], [, b]) => collator.compare(a, b));
}
