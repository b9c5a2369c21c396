// The character sets of CEA-608.

export const SOLID_BLOCK = "█";

/** Where the basic set differs from ASCII. */
const BASIC: Partial<Record<number, string>> = {
  0x2a: "á",
  0x5c: "é",
  0x5e: "í",
  0x5f: "ó",
  0x60: "ú",
  0x7b: "ç",
  0x7c: "÷",
  0x7d: "Ñ",
  0x7e: "ñ",
  0x7f: SOLID_BLOCK,
};

export const basicCharacter = (code: number): string => BASIC[code] ?? String.fromCharCode(code);

/** The space among them is transparent. */
export const SPECIAL_CHARACTERS = "®°½¿™¢£♪à èâêîôû";
export const SPANISH_AND_FRENCH = "ÁÉÓÚÜü‘¡*'—©℠•“”ÀÂÇÈÊËëÎÏïÔÙùÛ«»";
export const PORTUGUESE_AND_GERMAN = "ÃãÍÌìÒòÕõ{}\\^_|~ÄäÖöß¥¤│ÅåØø┌┐└┘";
