// The countries that the set-up offers: their band plans, and the time zones of those that have several.
import type { BandName } from "./band-plans.ts";

const COUNTRIES_BY_BAND: Readonly<Record<Exclude<BandName, "tmm" | `${string}-cable`>, string>> = {
  japan: "JP",
  "latin-america": "AR BO BR CL CR EC GT HN NI PE PH PY SV UY VE",
  "north-america": "CA DO KR MX US",
  europe:
    "AL AT BA BE BG BY CH CY CZ DE DK EE ES FI FR GB GR HR HU IE IS IT LT LU LV MD ME MK MT NL NO NZ PL PT RO RS RU SE SI SK TR UA",
  australia: "AU",
};

const BANDS = new Map(
  Object.entries(COUNTRIES_BY_BAND).flatMap(([band, codes]) =>
    codes.split(" ").map((code) => [code, band as BandName]),
  ),
);

export const COUNTRIES: readonly string[] = [...BANDS.keys()];

/** Empty for a country that is not known. */
export function bandsOf(country: string | undefined): BandName[] {
  const band = BANDS.get(country ?? "");
  return band === "japan" ? [band, "tmm"] : band ? [band] : [];
}

const inArea = (area: string, cities: string): string[] => cities.split(" ").map((city) => `${area}/${city}`);

/** The zone in which most people live comes first. */
const ZONES: Readonly<Record<string, readonly string[]>> = {
  AU: inArea("Australia", "Sydney Brisbane Adelaide Darwin Perth"),
  BR: inArea("America", "Sao_Paulo Manaus Rio_Branco Noronha"),
  CA: inArea("America", "Toronto St_Johns Halifax Winnipeg Regina Edmonton Vancouver"),
  CL: ["America/Santiago", "America/Punta_Arenas", "Pacific/Easter"],
  EC: ["America/Guayaquil", "Pacific/Galapagos"],
  ES: ["Europe/Madrid", "Atlantic/Canary"],
  MX: inArea("America", "Mexico_City Cancun Mazatlan Tijuana"),
  NZ: ["Pacific/Auckland", "Pacific/Chatham"],
  PT: ["Europe/Lisbon", "Atlantic/Azores"],
  RU: [
    ...inArea("Europe", "Moscow Kaliningrad Samara"),
    ...inArea("Asia", "Yekaterinburg Omsk Krasnoyarsk Irkutsk Yakutsk Vladivostok Magadan Kamchatka"),
  ],
  US: [...inArea("America", "New_York Chicago Denver Phoenix Los_Angeles Anchorage"), "Pacific/Honolulu"],
};

/** Empty for a country that has only one. */
export const zonesOf = (country: string | undefined): readonly string[] => ZONES[country ?? ""] ?? [];
