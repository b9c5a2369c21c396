// Text that names no table should be ISO 6937, but many networks send UTF-8 or their national table that way.

/** The national table, by ISO 3166 country and ISO 639-2 language. */
const NATIONAL_TABLES = new Map(
  Object.entries({
    "iso-8859-15": "AT BE CH CO DE ES FR IT LU NL PT cat deu dut fra fre ger ita nld por spa",
    "iso-8859-1": "DK FI IS NO SE dan fao fin ice isl nor swe",
    "iso-8859-2": "BA CZ HR HU PL RO SI SK bos ces cze hrv hun pol ron rum slk slo slv",
    "iso-8859-5": "BG BY MK RU UA bel bul mac mkd rus ukr",
    "iso-8859-6": "ara",
    "iso-8859-7": "CY GR ell gre",
    "iso-8859-8": "IL heb",
    "iso-8859-9": "TR tur",
    "iso-8859-11": "TH tha",
    "iso-8859-13": "EE LT LV est lav lit",
    big5: "TW",
    "euc-kr": "KR kor",
  }).flatMap(([table, places]) => places.split(" ").map((place) => [place, table] as const)),
);
const LATIN_TABLE = /^iso-8859-(1|2|9|13|15)$/;
const WESTERN_TABLE = "iso-8859-15";
const NORDIC_TABLE = "iso-8859-1";

// The patterns are of bytes, each read as the character of its number.

/** Each accent of ISO 6937, with the letters that it may stand before. */
const ACCENTED = new RegExp(
  Object.entries({
    ...{ c1: "aeiou", c2: "acegilnorsuyz", c3: "aceghijosuwy", c4: "ainou", c5: "aeiou", c6: "agu", c7: "cegiz" },
    ...{ c8: "aeiouy", ca: "au", cb: "cgklnrst", cd: "ou", ce: "aeiu", cf: "cdelnrstz" },
  })
    .map(([accent, letters]) => `\\x${accent}[${letters}${letters.toUpperCase()}]`)
    .join("|"),
  "g",
);
/** What is no ISO 6937 in any language, once the accented letters have been taken out. */
const OUT_OF_PLACE = new RegExp(
  [
    /[\xc0\xd8-\xdb\xe5]|[\xc1-\xcf](?=[^ ])/, // A code that is not assigned, or an accent on the wrong letter.
    /(?<=[a-z])[\xe1\xe2\xe4\xe6-\xea\xec-\xef]/, // A capital inside a word.
    /(?<=[a-zA-Z])[\xb1\xb6\xbc\xbe\xbf\xdc-\xdf\xf6]|(?<=[a-zA-Z])[\xb3\xe3](?=[a-z])/, // A sign inside a word.
    /[\xdc-\xdf](?=[a-z])|(?<=[a-z]{2})\xeb/, // A fraction that starts a word, or an ordinal sign that ends one.
    /(?<![\dkM] ?)\xe0/, // Ohms of nothing.
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
/** Nordic and Croatian letters, where the western table has ñ, ò and ó. */
const NOT_WESTERN = /[\xf1-\xf3]/g;
/** Greenlandic, Icelandic and Sami letters, where the other Latin tables have ü, ğ, ı, ş, š, ž and the like. */
const ONLY_NORDIC = /[\xf0\xfc-\xfe]/g;
/** Two characters in a row that are not ASCII, which other scripts are full of. */
const NOT_LATIN = /[\xa1-\xff]{2}/g;

const UTF_8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
/** A text may end inside a character, since a descriptor is short. */
const CUT_CHARACTER = /[\xc2-\xf4][\x80-\xbf]{0,2}$/;

const asCharacters = (bytes: Uint8Array): string => String.fromCharCode(...bytes);
const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

/** Whether there are characters of several bytes, and all of them are well formed. DVB's control codes may stand bare. */
export function isUtf8(bytes: Uint8Array): boolean {
  const text = asCharacters(bytes);
  const rest = text.replace(UTF_8_CHARACTER, " ");
  return rest !== text && !/[\xa0-\xff]/.test(rest.replace(CUT_CHARACTER, ""));
}

/** The language and the country that a text comes from, the more telling first. */
export type Origins = readonly (string | undefined)[];

/** The table that the text is in, or undefined if it reads well as ISO 6937. */
export function unmarkedTable(bytes: Uint8Array, origins: Origins): string | undefined {
  if (bytes.every((byte) => byte < 0xa0)) return undefined;
  if (isUtf8(bytes)) return "utf-8";
  const national = origins.map((origin) => NATIONAL_TABLES.get(origin ?? "")).find(Boolean);
  const text = asCharacters(bytes);
  const rest = text.replace(ACCENTED, (pair) => pair.charAt(1));
  let doubts = count(rest, OUT_OF_PLACE);
  if (national === WESTERN_TABLE) doubts += count(rest, NOT_WESTERN);
  if (national && national !== NORDIC_TABLE) doubts += count(rest, ONLY_NORDIC);
  if (national && !LATIN_TABLE.test(national)) doubts += count(rest, NOT_LATIN);
  return doubts > count(text, ACCENTED) ? (national ?? WESTERN_TABLE) : undefined;
}
