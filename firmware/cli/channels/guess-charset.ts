// Guessing a legacy character set: the one in which the names look most like words of one language.

interface Language {
  readonly charsets: readonly string[];
  /** A whole word that could be of this script. */
  readonly word: RegExp;
  /** The lower-case letters beyond ASCII that are common in its channels' names. */
  readonly common: RegExp;
}

/** An accent is rare among plain letters, and a word has a capital at most at its start, or throughout. */
const LATIN = /^(?!.*[^a-zA-Z]{4})(?!.*\p{Ll}[^\P{Lu}A-Z])(?=.*[a-zA-Z]|.$)[\p{sc=Latin}]+$/u;
const cased = (script: string): RegExp => new RegExp(`^(?=\\p{sc=${script}}+$)(\\p{Lu}+|\\p{Lu}?\\p{Ll}+)$`, "u");
/** Initials stand beside ideographs, but a small letter means that an accent has been misread. */
const ideographic = (scripts: string): RegExp => new RegExp(`^[A-Z${scripts}\\uff01-\\uff5e]+$`, "u");

const latin = (charsets: string[], ...alphabets: string[]): Language[] =>
  alphabets.map((letters) => ({ charsets, word: LATIN, common: new RegExp(`[${letters}]`) }));

/** Of equals, the first wins. */
const LANGUAGES: readonly Language[] = [
  ...latin(["windows-1252"], "áâãàçéêíóôõúñü", "àâçèéêëîôûùìò", "äöüßé", "åäöæøé"),
  ...latin(["iso-8859-2", "windows-1250"], "ąćęłńóśźż", "áčďéěíňóřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
  ...latin(["iso-8859-9"], "çğıöşüi"),
  ...latin(["iso-8859-13"], "ąčęėįšųūž", "āčēģīķļņšūž"),
  {
    charsets: ["shift_jis", "euc-jp"],
    word: ideographic("\\p{sc=Han}\\u3041-\\u30ff"),
    common:
      /[\u3041-\u30ff\uff01-\uff5e総合教育放送東京日本朝毎大阪関西読売北海道名古屋福岡中国山九州新静広島大学携帯]/,
  },
  { charsets: ["windows-1251", "koi8-r", "iso-8859-5"], word: cased("Cyrillic"), common: /[оеаинтсрвлкмдпуяый]/ },
  { charsets: ["iso-8859-7"], word: cased("Greek"), common: /[αοειτνησςρπκμλυάέήίό]/ },
  {
    charsets: ["euc-kr"],
    word: ideographic("\\p{sc=Hangul}"),
    common: /[방송채널뉴스한국문화교육티비라디오서울경인부산대구]/,
  },
  {
    charsets: ["gbk", "big5"],
    word: ideographic("\\p{sc=Han}"),
    common: /[电電视視台频頻道卫衛中央新闻聞综綜合公民华華]/,
  },
];

/** What a letter scores if it is possible but not common. */
const RARE = 0.5;
/** Enough to tell, however long the list. */
const MOST_WORDS = 500;
/** A run of letters and whatever else is not ASCII. */
const WORD = /[^\0-@[-`{-\x7f\xa0\u3000]+/g;

function likeness(text: string, { word, common }: Language): number {
  let [score, letters] = [0, 0];
  for (const found of (text.match(WORD) ?? []).filter((run) => /[^a-z]/i.test(run)).slice(0, MOST_WORDS)) {
    const fits = word.test(found);
    for (const letter of found.replace(/[a-z]/gi, "")) {
      letters++;
      if (fits) score += common.test(letter.toLowerCase()) ? 1 : RARE;
    }
  }
  return score / Math.max(1, letters);
}

/** `decode` gives a sample of the text as a character set would have it. */
export function guessCharset(decode: (charset: string) => string): string {
  const guesses = LANGUAGES.flatMap((language) =>
    language.charsets.map((charset) => ({ charset, score: likeness(decode(charset), language) })),
  );
  return guesses.reduce((best, guess) => (guess.score > best.score ? guess : best)).charset;
}
