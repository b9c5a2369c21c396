// The character sets of teletext: ETSI EN 300 706 clause 15. Each string runs from code 0x20 to 0x7F.

export interface CharacterSet {
  readonly g0: string;
  /** The G0 set without its national option, which is what enhancement packets use. */
  readonly plainG0: string;
  readonly g2: string;
}

export const FIRST_CHARACTER = 0x20;

const run = (first: number, length: number): string =>
  String.fromCharCode(...Array.from({ length }, (_, index) => first + index));

const ASCII = `${run(FIRST_CHARACTER, 95)}■`;
const DIGITS_AND_MARKS = ASCII.slice(0, 32);
const LATIN = ASCII.replace("$", "¤").replace("|", "¦");
const NATIONAL_POSITIONS = "#$@[\\]^_`{|}~";

const ACCENTS = " ˋ´ˆ˜¯˘˙¨.˚¸_˝˛ˇ";
const G2_SYMBOLS = ` ¡¢£$¥#§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿${ACCENTS}`;
const LATIN_G2 = `${G2_SYMBOLS}—¹®©™♪₠‰α   ⅛⅜⅝⅞ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ■`;
const CYRILLIC_G2 = `${G2_SYMBOLS}—¹®©™♪₠‰αŁłß⅛⅜⅝⅞DEFGIJKLNQRSUVWZdefgijklnqrsuvwz`;
const GREEK_G2 = ` ab£ehi§:‘“k←↑→↓°±²³×mnp÷’”t¼½¾x${ACCENTS}?¹®©™♪₠‰αΊΎΏ⅛⅜⅝⅞CDFGJLQRSUVWYZΆΉcdfgjlqrsuvwyzΈ■`;

function latin(option: string): CharacterSet {
  const g0 = Array.from(ASCII, (character) => option[NATIONAL_POSITIONS.indexOf(character)] ?? character).join("");
  return { g0, plainG0: LATIN, g2: LATIN_G2 };
}

const whole = (g0: string, g2: string): CharacterSet => ({ g0, plainG0: g0, g2 });

/** The last capital has no room for its small letter, which may stand in place of the ampersand. */
function cyrillic(capitals: string, ampersand: string): CharacterSet {
  const small = capitals.toLowerCase().slice(0, -1);
  return whole(`${DIGITS_AND_MARKS.replace("&", ampersand)}${capitals}${small}■`, CYRILLIC_G2);
}

const ENGLISH = latin("£$@←½→↑#—¼‖¾÷");
const GERMAN = latin("#$§ÄÖÜ^_°äöüß");
const SWEDISH = latin("#¤ÉÄÖÅÜ_éäöåü");
const ITALIAN = latin("£$é°ç→↑#ùàòèì");
const FRENCH = latin("éïàëêùî#èâôûç");
const IBERIAN = latin("ç$¡áéíóú¿üñèà");
const CZECH = latin("#ůčťžýířéáěúš");
const POLISH = latin("#ńąŻŚŁćóężśłź");
const TURKISH = latin("₺ğİŞÖÇÜĞışöçü");
const CROATIAN = latin("#ËČĆŽĐŠëčćžđš");
const ROMANIAN = latin("#¤ŢÂŞĂÎıţâşăî");
const ESTONIAN = latin("#õŠÄÖŽÜÕšäöžü");
const BALTIC = latin("#$ŠėęŽčūšąųžį");
const SERBIAN = cyrillic("ЧАБЦДЕФГХИЈКЛМНОПЌРСТУВЃЉЊЗЋЖЂШЏ", "&");
const RUSSIAN = cyrillic("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЪЗШЭЩЧЫ", "ы");
const UKRAINIAN = cyrillic("ЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬІЗШЄЩЧЇ", "ї");
const GREEK = whole(
  `${DIGITS_AND_MARKS.replace("<", "«").replace(">", "»")}${run(0x390, 63).replace("\u03a2", "ʹ")}■`,
  GREEK_G2,
);
const HEBREW = whole(`${ENGLISH.g0.slice(0, 64).replace("£", "#")}${run(0x5d0, 27)}₪‖¾÷■`, LATIN_G2);

/** Table 32: by the top four bits of a designation, and then by the national option. Arabic is left out. */
const REGIONS: Partial<Record<number, readonly (CharacterSet | undefined)[]>> = {
  0: [ENGLISH, GERMAN, SWEDISH, ITALIAN, FRENCH, IBERIAN, CZECH],
  1: [POLISH, GERMAN, SWEDISH, ITALIAN, FRENCH, undefined, CZECH],
  2: [ENGLISH, GERMAN, SWEDISH, ITALIAN, FRENCH, IBERIAN, TURKISH],
  3: [undefined, undefined, undefined, undefined, undefined, CROATIAN, undefined, ROMANIAN],
  4: [SERBIAN, GERMAN, ESTONIAN, BALTIC, RUSSIAN, UKRAINIAN, CZECH],
  6: [undefined, undefined, undefined, undefined, undefined, undefined, TURKISH, GREEK],
  10: [undefined, undefined, undefined, undefined, undefined, HEBREW],
};

/** A page that designates no set relies on receivers being sold for its region, for which its language stands in. */
const LANGUAGES_BY_REGION = new Map([
  [1, ["pol"]],
  [3, ["hrv", "scr", "slv", "bos", "ron", "rum"]],
  [4, ["rus", "bul", "ukr", "bel", "mkd", "mac", "est", "lav", "lit"]],
  [6, ["tur", "gre", "ell"]],
  [10, ["heb"]],
]);
const SERBIAN_LANGUAGES = ["srp", "scc"];

function regionOfLanguage(language: string, option: number): number {
  if (SERBIAN_LANGUAGES.includes(language)) return option === 0 ? 4 : 3;
  return [...LANGUAGES_BY_REGION].find(([, languages]) => languages.includes(language))?.[0] ?? 0;
}

export const designatedSet = (designation: number): CharacterSet | undefined =>
  REGIONS[designation >> 3]?.[designation & 7];

/** `option` is from the page header, and `designation` from packet X/28 or M/29. */
export function chooseSet(option: number, designation: number | undefined, language = ""): CharacterSet {
  const region = designation === undefined ? regionOfLanguage(language, option) : designation >> 3;
  const designated = designation === undefined ? undefined : designatedSet(designation);
  return REGIONS[region]?.[option] ?? designated ?? designatedSet(option) ?? ENGLISH;
}

/** Combining marks, in the order of column 4 of the G2 set. */
export const DIACRITICS = [
  ...["", "\u0300", "\u0301", "\u0302", "\u0303", "\u0304", "\u0306", "\u0307"],
  ...["\u0308", "\u0323", "\u030a", "\u0327", "\u0332", "\u030b", "\u0328", "\u030c"],
];
