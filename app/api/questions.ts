// What the app may ask while it handles an event. A question changes nothing, and is answered at once. This is how the
// app gets at what is too large for it, the guide, and at what QuickJS lacks: fonts, time zones and locales.
import type { ChannelRef, ServiceInfo } from "./channels.ts";
import type { Programme, SearchHit } from "./guide.ts";

/** The global function that the firmware defines. It takes a question's name and its arguments as JSON, and returns JSON. */
export const QUESTION_POINT = "askFirmware";

export type GuideKey = ChannelRef & Pick<ServiceInfo, "transportStreamId" | "originalNetworkId">;

/** From a moment on, in seconds since 1970, local time is so many seconds ahead of UTC. */
export type ZoneOffset = readonly [from: number, offset: number];

export interface Questions {
  /** For each channel, those that overlap a time, in order. */
  programmes(channels: readonly GuideKey[], from: number, to: number): Programme[][];
  description(channel: GuideKey, start: number): string;
  /** Programmes with all the words in their title that are not over at `from`, the soonest first. */
  search(channels: readonly GuideKey[], words: string, from: number, limit: number): SearchHit[];
  /** The offsets of an IANA zone, or of a country's first zone, over a time. Empty if it is unknown. */
  zoneOffsets(zoneOrCountry: string, from: number, to: number): ZoneOffset[];
  /** In the alphabetical order of the language. */
  countryNames(codes: readonly string[], language: string): (readonly [code: string, name: string])[];
  /** Likewise, for ISO 639-2 codes. One that names no language is left out. */
  languageNames(codes: readonly string[], language: string): (readonly [code: string, name: string])[];
  /** Breaks text into lines, of which the last takes all that is left. */
  wrap(text: string, size: number, width: number, mostLines: number): string[];
  /** The width of each text, in bold. */
  measure(texts: readonly string[], size: number): number[];
}

export const QUESTION_NAMES = [
  "programmes",
  "description",
  "search",
  "zoneOffsets",
  "countryNames",
  "languageNames",
  "wrap",
  "measure",
] as const satisfies readonly (keyof Questions)[];
