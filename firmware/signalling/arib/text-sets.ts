// The graphic sets of the 8-unit code: ARIB STD-B24 volume 1 part 2, section 7.1, and ABNT NBR 15606-1.
import { additionalCharacter, FIRST_ADDITIONAL_ROW, GETA } from "./text-symbols.ts";

/** A code is one or two bytes of 0x21 to 0x7E, the first in the high bits. */
export type GraphicSet =
  | { readonly kind: "text"; readonly bytes: 1 | 2; readonly character: (code: number) => string }
  | { readonly kind: "drcs"; readonly bytes: 1 | 2; readonly number: number }
  | { readonly kind: "macro"; readonly bytes: 1 };

const FIRST_CODE = 0x21;
const HIGH_BIT = 0x80;
const eucJp = new TextDecoder("euc-jp");
const latin9 = new TextDecoder("iso-8859-15");
/** Where the EUC-JP decoder follows Windows, and gives a look-alike of the character in JIS X 0208. */
const JIS_FORMS: Partial<Record<string, string>> = {
  "\uff5e": "\u301c",
  "\u2225": "\u2016",
  "￠": "¢",
  "￡": "£",
  "￢": "¬",
};

const textSet = (bytes: 1 | 2, character: (code: number) => string): GraphicSet => ({ kind: "text", bytes, character });
const listedSet = (characters: string): GraphicSet => textSet(1, (code) => characters[code - FIRST_CODE] ?? GETA);
const run = (first: number, length: number): string =>
  String.fromCharCode(...Array.from({ length }, (_, index) => first + index));

function kanji(code: number): string {
  const [first, second] = [code >> 8, code & 0xff];
  const row = first - FIRST_CODE + 1;
  if (row >= FIRST_ADDITIONAL_ROW) return additionalCharacter(row, second - FIRST_CODE + 1);
  const character = eucJp.decode(Uint8Array.of(first | HIGH_BIT, second | HIGH_BIT));
  return character.includes("\ufffd") ? GETA : (JIS_FORMS[character] ?? character);
}

const KANA_PUNCTUATION = "ー。「」、・";
const ASCII = run(FIRST_CODE, 94);

export const KANJI = textSet(2, kanji);
export const ALPHANUMERIC = listedSet(ASCII.replace("\\", "¥").replace("~", "‾"));
export const HIRAGANA = listedSet(`${run(0x3041, 83)}${GETA.repeat(3)}ゝゞ${KANA_PUNCTUATION}`);
export const KATAKANA = listedSet(`${run(0x30a1, 86)}ヽヾ${KANA_PUNCTUATION}`);
export const MACROS: GraphicSet = { kind: "macro", bytes: 1 };
export const FIRST_DOWNLOADED_SET: GraphicSet = { kind: "drcs", bytes: 1, number: 1 };
export const LATIN_ALPHANUMERIC = listedSet(ASCII);
export const LATIN_EXTENSION = textSet(1, (code) => latin9.decode(Uint8Array.of(code | HIGH_BIT)));
export const LATIN_SPECIAL = listedSet(
  `${"♪".padStart(17, GETA).padEnd(31, GETA)}${"¤¦¨´¸¼½¾".padEnd(16, GETA)}…█‘’“”•™⅛⅜⅝⅞`,
);

/** By the final byte of the designation. The proportional sets differ from the plain ones in spacing alone. */
const FINAL_BYTES = new Map<number, GraphicSet>([
  [0x30, HIRAGANA],
  [0x31, KATAKANA],
  [0x36, ALPHANUMERIC],
  [0x37, HIRAGANA],
  [0x38, KATAKANA],
  [0x39, KANJI], // JIS X 0213 plane 1, of which only the part in JIS X 0208 is known
  [0x3b, KANJI], // The additional symbols alone
  [0x42, KANJI],
  [0x49, listedSet(run(0xff61, 63))], // JIS X 0201 katakana
  [0x4a, ALPHANUMERIC],
  [0x4b, LATIN_EXTENSION],
  [0x4c, LATIN_SPECIAL],
]);
const DRCS_0 = 0x40;
const MACRO_FINAL_BYTE = 0x70;

/** Mosaics, JIS X 0213 plane 2 and unknown sets give a geta mark for each character. */
export function designatedSet(finalByte: number, bytes: 1 | 2, downloaded: boolean): GraphicSet {
  if (downloaded) return finalByte === MACRO_FINAL_BYTE ? MACROS : { kind: "drcs", bytes, number: finalByte - DRCS_0 };
  const set = FINAL_BYTES.get(finalByte);
  return set?.bytes === bytes ? set : textSet(bytes, () => GETA);
}
