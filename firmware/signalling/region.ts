// Where a multiplex is from, which decides how its text and times are read.
import { decodeAribText } from "./arib/text.ts";
import { decodeDvbText } from "./dvb/text.ts";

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

/** The alpha-2 code for an ISO 3166 code of two or three letters, in either case. */
export function countryOf(code: string): string | undefined {
  if (!/^[a-z]{2,3}$/i.test(code)) return undefined;
  if (code.length === 2) return code.toUpperCase().replace("UK", "GB");
  return ALPHA_2.get(code.toUpperCase());
}

/** Each is an alpha-3 code and then its alpha-2 code: the ISDB countries, and the larger DVB and ATSC ones. */
const ALPHA_2 = new Map(
  `JPNJP PHLPH LKALK MDVMV BWABW AGOAO BRABR ARGAR URYUY BOLBO VENVE PERPE ECUEC CRICR GTMGT HNDHN NICNI SLVSV CHLCL PRYPY
   ALBAL AUSAU AUTAT BELBE BGRBG BIHBA BLRBY CHECH COLCO CYPCY CZECZ DEUDE DNKDK ESPES ESTEE FINFI FRAFR GBRGB GRCGR HRVHR
   HUNHU IDNID INDIN IRLIE IRNIR ISLIS ISRIL ITAIT LTULT LUXLU LVALV MDAMD MKDMK MLTMT MNEME MYSMY NLDNL NORNO NZLNZ PANPA
   POLPL PRTPT ROURO RUSRU SGPSG SRBRS SVKSK SVNSI SWESE THATH TURTR TWNTW UKRUA VNMVN ZAFZA USAUS CANCA MEXMX KORKR`
    .split(/\s+/)
    .map((codes) => [codes.slice(0, 3), codes.slice(3)]),
);

export function decodeText(bytes: Uint8Array, region: Region): string {
  if (region.standard !== "isdb") return decodeDvbText(bytes, region.charset);
  if (isJapanese(region)) return decodeAribText(bytes, "japan");
  return region.charset ? decodeDvbText(bytes, region.charset) : decodeAribText(bytes, "latin");
}

/** On one line. Undefined if nothing is left. */
export function decodeName(bytes: Uint8Array, region: Region): string | undefined {
  return decodeText(bytes, region).replaceAll("\n", " ").trim() || undefined;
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
