const KATAKANA_TO_HIRAGANA = 0x60;
const SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖ";
const FULL_KANA = "あいうえおつやゆよわかけ";

/** Letters that Unicode does not take apart, as they are typed on a keyboard that lacks them. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ...{ ß: "ss", æ: "ae", œ: "oe", ø: "o", đ: "d", ð: "d", þ: "th", ħ: "h", ı: "i", ł: "l", ς: "σ" },
  ...Object.fromEntries(Array.from(SMALL_KANA, (small, index) => [small, FULL_KANA.charAt(index)])),
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join("")}]`, "g");
/** Accents and voicing marks, the long-vowel mark and apostrophes. */
const IGNORED = /[\u0300-\u036f\u3099\u309aー'’`]/g;
/** ASCII without the apostrophes. */
const PLAIN_ASCII = /^[ -&(-_a-~]*$/;

/** What a search compares: without case, accents, width or voicing marks, and with all kana as full-size hiragana. */
export function fold(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.toLowerCase();
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(IGNORED, "")
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - KATAKANA_TO_HIRAGANA))
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter] ?? letter);
}
