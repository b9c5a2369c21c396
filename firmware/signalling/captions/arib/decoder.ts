// Captions of ARIB STD-B24 volume 1 part 3, and of ABNT NBR 15606-1 in Latin America.
import { INITIAL_SETS, TextReader, type TextToken } from "../../arib/text-reader.ts";
import { plainText } from "../../arib/text.ts";
import { Ration } from "../../ration.ts";
import type { PesDecoder, TimedPage } from "../page.ts";
import { parseDataGroup, UnitType, type CaptionLanguage, type DataUnit } from "./data-group.ts";
import { USUAL_FORMAT } from "./formats.ts";
import { GlyphStore } from "./glyphs.ts";
import { Presenter, type Profile } from "./presenter.ts";
import { readUnicodeText } from "./unicode-text.ts";

export interface AribListener {
  /** Told whenever the management data comes. */
  languages(languages: readonly CaptionLanguage[]): void;
  page(language: number, timed: TimedPage): void;
}

/** The management data's format where none applies. */
const NO_FORMAT = 0xf;
/** A receiver clears captions after three minutes without data. */
const STALE = 180;
/** Many times what a screen holds. Macros and repeats could make a small statement endless work. */
const MOST_TOKENS = 4096;
/** In cells looked at, and so many a second. To write a full screen takes a quarter of a million. */
const RATION = { most: 4_000_000, rate: 1_000_000 };
const LATIN_SHARE = 0.75;

/** For a statement that comes before any management data. Japanese, read as Latin, is a jumble of signs and accents. */
function looksLatin(texts: readonly Uint8Array[]): boolean {
  const text = plainText(tokensOf(texts, (bytes) => new TextReader(INITIAL_SETS.latin).read(bytes)));
  return text.replace(/[^A-Za-z\s.,]/g, "").length > LATIN_SHARE * text.length;
}

function* tokensOf(
  texts: readonly Uint8Array[],
  read: (bytes: Uint8Array) => Iterable<TextToken>,
): Generator<TextToken> {
  let count = 0;
  for (const bytes of texts) {
    for (const token of read(bytes)) {
      if (++count > MOST_TOKENS) return;
      yield token;
    }
  }
}

const isSameProfile = (a: Profile, b: Profile): boolean =>
  a.latin === b.latin && a.oneSegment === b.oneSegment && a.rollUp === b.rollUp && a.format === b.format;

/** Decodes every language of one caption or superimpose stream. */
export class AribCaptionDecoder implements PesDecoder {
  private languages: readonly CaptionLanguage[] = [];
  private readonly ration = new Ration(RATION);
  /** These two by language. */
  private readonly presenters = new Map<number, Presenter>();
  private readonly glyphStores = new Map<number, GlyphStore>();

  /** `oneSegment` is what the PMT says. Without one it is told from the management data. */
  constructor(
    private readonly oneSegment: boolean | undefined,
    private readonly listener: AribListener,
  ) {}

  push(payload: Uint8Array, time: number): void {
    this.ration.advanceTo(time);
    const group = this.ration.isSpent ? undefined : parseDataGroup(payload);
    if (group?.kind === "management") {
      this.languages = group.languages;
      for (const { number } of group.languages) this.defineGlyphs(number, group.units);
      this.listener.languages(group.languages);
    } else if (group) {
      this.defineGlyphs(group.language, group.units);
      const texts = group.units.filter(({ type }) => type === UnitType.text).map(({ data }) => data);
      if (texts.length > 0) this.present(group.language, texts, time);
    }
  }

  private glyphsOf(language: number): GlyphStore {
    const glyphs = this.glyphStores.get(language) ?? new GlyphStore();
    this.glyphStores.set(language, glyphs);
    return glyphs;
  }

  private defineGlyphs(language: number, units: readonly DataUnit[]): void {
    for (const { type, data } of units) {
      const twoByteCodes = type === UnitType.twoByteGlyphs;
      if (twoByteCodes || type === UnitType.oneByteGlyphs) this.glyphsOf(language).define(data, twoByteCodes);
    }
  }

  private present(number: number, texts: readonly Uint8Array[], time: number): void {
    const language = this.languages.find((candidate) => candidate.number === number);
    const profile = {
      latin:
        this.languages.length > 0
          ? this.languages.every(({ code }) => code.toLowerCase() !== "jpn")
          : looksLatin(texts),
      oneSegment: this.oneSegment ?? language?.format === NO_FORMAT,
      rollUp: language?.rollUp ?? false,
      format: language ? language.format - 1 : USUAL_FORMAT,
    };
    const known = this.presenters.get(number);
    const presenter =
      known && isSameProfile(known.profile, profile)
        ? known
        : new Presenter(profile, this.glyphsOf(number), this.ration);
    this.presenters.set(number, presenter);

    const sets = INITIAL_SETS[profile.latin ? "latin" : profile.oneSegment ? "oneSegment" : "captions"];
    const reader = new TextReader(sets);
    const tokens = tokensOf(texts, language?.unicode ? readUnicodeText : (bytes) => reader.read(bytes));
    for (const { after, page } of presenter.present(tokens)) {
      this.listener.page(number, { time: time + after, until: time + after + STALE, page });
    }
  }
}
