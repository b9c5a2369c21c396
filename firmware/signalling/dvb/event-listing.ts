// What the descriptors of a DVB or ARIB event say of it.
import type { EventListing, Genre } from "../listings.ts";
import { findDescriptors, type Descriptor, type DescriptorType } from "../mpeg/descriptors.ts";
import { countryOf, decodeName, decodeText, isJapanese, type Region } from "../region.ts";
import {
  CONTENT,
  EXTENDED_EVENT,
  PARENTAL_RATING,
  SHORT_EVENT,
  type ExtendedEvent,
  type ShortEvent,
} from "./event-descriptors.ts";
import { decodeDvbParts } from "./text.ts";

export type EventDetails = Pick<EventListing, "title" | "description" | "language" | "genre" | "minimumAge">;

/** By content_nibble_level_1: EN 300 468 table 29, ARIB STD-B10 annex H and ABNT NBR 15603-2 annex C. */
const GENRES: Readonly<Record<"dvb" | "japan" | "latin", readonly (Genre | undefined)[]>> = {
  dvb: [undefined, "film", "news", "show", "sport", "children", "music", "arts", "factual", "factual", "leisure"],
  japan: [
    "news",
    "sport",
    "leisure",
    "drama",
    "music",
    "show",
    "film",
    "children",
    "factual",
    "arts",
    "leisure",
    "factual",
  ],
  latin: [
    "news",
    "sport",
    "factual",
    "drama",
    "drama",
    "drama",
    "show",
    "show",
    "leisure",
    "show",
    "children",
    undefined,
    "film",
  ],
};
const DVB_SOAP = 5;
/** By the low four bits of the rating (ABNT NBR 15603-2). 1 is for all ages. */
const BRAZILIAN_AGES = [undefined, undefined, 10, 12, 14, 16, 18];
const LAST_AGE_RATING = { dvb: 0x0f, japan: 0x11 };
const RATING_TO_AGE = 3;
const FIRST_CHARACTER = 0x20;
const ISO_8859_BY_NUMBER = 0x10;
/** In these, a piece that goes on from another may start with any byte. */
const TWO_BYTE_TABLES: readonly (number | undefined)[] = [0x11, 0x14];

function concat(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** The bytes at the start of DVB text that name its table. */
function selectorOf(text: Uint8Array): Uint8Array {
  const [first = FIRST_CHARACTER] = text;
  return text.subarray(0, first >= FIRST_CHARACTER ? 0 : first === ISO_8859_BY_NUMBER ? 3 : 1);
}

/** Text may be cut inside a character, so its bytes are joined first. In DVB a piece may name its table again, or not. */
function decodePieces(pieces: readonly Uint8Array[], region: Region, language: string | undefined): string {
  if (region.standard === "isdb") return decodeText(concat(pieces), region).trim();
  let selector: Uint8Array = new Uint8Array();
  const marked = pieces.map((piece) => {
    const own = selectorOf(piece);
    const goesOn = TWO_BYTE_TABLES.includes(selector[0]) ? own[0] !== selector[0] : own.length === 0;
    if (goesOn) return concat([selector, piece]);
    selector = own;
    return piece;
  });
  return decodeDvbParts(marked, region.charset, [language, region.country]).trim();
}

function extendedText(all: readonly ExtendedEvent[], language: string | undefined, region: Region): string[] {
  const chosen = all.some((part) => part.language === language) ? language : all[0]?.language;
  const parts = all.filter((part) => part.language === chosen).sort((a, b) => a.descriptorNumber - b.descriptorNumber);
  const items: { readonly description: Uint8Array; readonly pieces: Uint8Array[] }[] = [];
  for (const { description, item } of parts.flatMap((part) => part.items)) {
    // An item with no description goes on from the one before.
    const open = description.length === 0 ? items.at(-1) : undefined;
    if (open) open.pieces.push(item);
    else items.push({ description, pieces: [item] });
  }
  const texts = parts.map(({ text }) => text);
  return [
    decodePieces(texts, region, chosen),
    ...items.map(({ description, pieces }) =>
      [decodeName(description, region, chosen), decodePieces(pieces, region, chosen)].filter(Boolean).join(": "),
    ),
  ];
}

/** The first that has a name, since one language's may be empty, or compressed. */
function chooseShort(loops: readonly (readonly Descriptor[])[], region: Region): { short?: ShortEvent; title: string } {
  const all = loops.flatMap((loop) => findDescriptors(loop, SHORT_EVENT));
  for (const short of all) {
    const title = decodeName(short.eventName, region, short.language);
    if (title) return { short, title };
  }
  return { short: all[0], title: "" };
}

/** `loops` are the event's descriptors from each table that has it. Each fact comes from the first that gives it. */
export function describeEvent(loops: readonly (readonly Descriptor[])[], region: Region): EventDetails {
  const find = <T>(type: DescriptorType<T>): T[] =>
    loops.map((loop) => findDescriptors(loop, type)).find(({ length }) => length > 0) ?? [];
  const custom = region.standard !== "isdb" ? "dvb" : isJapanese(region) ? "japan" : "latin";

  const { short, title } = chooseShort(loops, region);
  const summary = short ? decodeText(short.text, region, short.language).trim() : "";
  const [text = "", ...items] = extendedText(find(EXTENDED_EVENT), short?.language, region);
  const genres = find(CONTENT)
    .flatMap((content) => content.genres)
    .map(({ level1, level2 }) =>
      custom === "dvb" && level1 === 1 && level2 === DVB_SOAP ? "drama" : GENRES[custom][level1],
    );
  const ratings = find(PARENTAL_RATING).flatMap((found) => found.ratings);
  const { rating = 0 } =
    ratings.find(({ countryCode }) => countryOf(countryCode) === region.country) ?? ratings[0] ?? {};
  return {
    title,
    description: [text.startsWith(summary) ? "" : summary, text, ...items].filter(Boolean).join("\n"),
    language: short?.language === "" ? undefined : short?.language,
    genre: genres.find(Boolean),
    minimumAge:
      custom === "latin"
        ? BRAZILIAN_AGES[rating & 0x0f]
        : rating > 0 && rating <= LAST_AGE_RATING[custom]
          ? rating + RATING_TO_AGE
          : undefined,
  };
}
