// The guide's document. docs/storage.md describes its format.
import type { DocumentFormat } from "../../../app/api/documents.ts";
import type { Genre } from "../../../app/api/guide.ts";
import { fold } from "./fold.ts";
import type { ServiceGuide } from "./shelf.ts";
import type { Entry } from "./timeline.ts";

export const GUIDE_DOCUMENT = "guide";
export const GUIDE_FORMAT = { version: 1, list: "services" } as const satisfies DocumentFormat;

/** A genre is stored as its place here, so new ones go at the end. */
const GENRES: readonly (Genre | undefined)[] = [
  ...([undefined, "film", "drama", "news", "show", "sport"] as const),
  ...(["children", "music", "arts", "factual", "leisure"] as const),
];
const NUMBERS_PER_EVENT = 7;

function encodeService({ timeline, ...service }: ServiceGuide): string {
  const texts = new Map<string, number>();
  const indexOf = (text: string): number => {
    if (!texts.has(text)) texts.set(text, texts.size);
    return texts.get(text) ?? 0;
  };
  const events = timeline.flatMap((entry, index) => [
    entry.eventId,
    entry.start - (timeline[index - 1]?.end ?? 0),
    (entry.end - entry.start) * (entry.openEnded ? -1 : 1),
    indexOf(entry.title),
    indexOf(entry.description),
    GENRES.indexOf(entry.genre),
    entry.minimumAge ?? -1,
  ]);
  return JSON.stringify({ ...service, texts: [...texts.keys()], events });
}

/** A line for each service, made only when it is asked for. */
export function* encodeGuide(services: readonly ServiceGuide[]): Generator<string> {
  yield `{"version":${GUIDE_FORMAT.version},"${GUIDE_FORMAT.list}":[`;
  for (const [index, service] of services.entries()) yield `${index > 0 ? "," : ""}\n${encodeService(service)}`;
  yield "\n]}\n";
}

const isWhole = (value: unknown): value is number => Number.isSafeInteger(value);
const isText = (value: unknown): value is string => typeof value === "string";
const isListOf = <T>(value: unknown, isItem: (item: unknown) => item is T): value is T[] =>
  Array.isArray(value) && value.every(isItem);

/** Stops at the first event that makes no sense, since each start is counted from the one before. */
function decodeTimeline(numbers: readonly number[], texts: readonly string[]): Entry[] {
  const timeline: Entry[] = [];
  const folded = new Map<string, string>();
  for (let at = 0, end = 0; at + NUMBERS_PER_EVENT <= numbers.length; at += NUMBERS_PER_EVENT) {
    const [eventId = 0, gap = 0, length = 0, titleAt = 0, descriptionAt = 0, genreAt = 0, age = 0] = numbers.slice(
      at,
      at + NUMBERS_PER_EVENT,
    );
    const [title, description] = [texts[titleAt], texts[descriptionAt]];
    if (gap < 0 || length === 0 || title === undefined || description === undefined) break;
    const foldedTitle = folded.get(title) ?? fold(title);
    folded.set(title, foldedTitle);
    const start = end + gap;
    end = start + Math.abs(length);
    const [openEnded, genre, minimumAge] = [length < 0, GENRES[genreAt], age < 0 ? undefined : age];
    timeline.push({
      eventId,
      start,
      end,
      openEnded,
      title,
      foldedTitle,
      description,
      genre,
      minimumAge,
      origin: undefined,
    });
  }
  return timeline;
}

/** Undefined if it has the wrong shape. */
function decodeService(stored: unknown): ServiceGuide | undefined {
  const fields: Record<string, unknown> = typeof stored === "object" ? { ...stored } : {};
  const { place, serviceId, transportStreamId, originalNetworkId, actual, texts, events } = fields;
  if (!isText(place) || !isWhole(serviceId) || !isListOf(texts, isText) || !isListOf(events, isWhole)) return undefined;
  return {
    place,
    serviceId,
    transportStreamId: isWhole(transportStreamId) ? transportStreamId : undefined,
    originalNetworkId: isWhole(originalNetworkId) ? originalNetworkId : undefined,
    actual: actual === true,
    timeline: decodeTimeline(events, texts),
  };
}

/** A service that has the wrong shape is left out, and does not cost the rest. */
export function decodeGuide(document: Readonly<Record<string, unknown>>): ServiceGuide[] {
  const services = document[GUIDE_FORMAT.list];
  return Array.isArray(services) ? services.flatMap((service) => decodeService(service) ?? []) : [];
}
