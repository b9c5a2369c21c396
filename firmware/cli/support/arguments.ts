import { homedir } from "node:os";
import { InvalidArgumentError } from "commander";
import type { Size } from "../../../hal/ports/display.ts";
import { isKey, KEYS, type Key } from "../../../hal/ports/remote.ts";
import { hertzOf } from "../../../hal/sdr/hertz.ts";
import { isDvbCharset } from "../../signalling/dvb/text.ts";
import { countryOf } from "../../signalling/region.ts";

const SCREEN_SIDES = { least: 16, most: 4096 };

export interface KeyPress {
  readonly key: Key;
  /** Its own time, in seconds of the source. */
  readonly at: number | undefined;
}

/** Decimal or `0x` hex. */
export function integerIn(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function parseSeconds(text: string): number {
  const seconds = text.trim() === "" ? NaN : Number(text);
  if (seconds >= 0 && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError("Give a time in seconds, such as 2.5.");
}

export function parseSize(text: string): Size {
  const { least, most } = SCREEN_SIDES;
  const [width = 0, height = 0] = /^(\d+)[x×](\d+)$/i.exec(text)?.slice(1).map(Number) ?? [];
  if (Math.min(width, height) >= least && Math.max(width, height) <= most) return { width, height };
  throw new InvalidArgumentError(`Give a size such as 1280x720, with sides from ${least} to ${most}.`);
}

export function parseKeys(text: string): KeyPress[] {
  const entries = text.split(",").map((entry) => entry.trim().toLowerCase());
  return entries.filter(Boolean).map((entry) => {
    const [key, at] = entry.split(/@(.*)/);
    if (!isKey(key)) throw new InvalidArgumentError(`There is no key "${key ?? ""}". The keys are: ${KEYS.join(" ")}.`);
    return { key, at: at === undefined ? undefined : parseSeconds(at) };
  });
}

export function parseHertz(text: string): number {
  const hertz = hertzOf(text);
  if (hertz !== undefined) return hertz;
  throw new InvalidArgumentError("Give a number of hertz, such as 2048000, 2.048M, 250k or 512000000/63.");
}

export function parseCountry(text: string): string {
  const country = countryOf(text);
  if (country) return country;
  throw new InvalidArgumentError("Give a country's two-letter code, such as JP or BR.");
}

export function parseCharset(text: string): string {
  const label = text.toLowerCase();
  if (isDvbCharset(label)) return label;
  throw new InvalidArgumentError("Give a character set, such as iso-8859-2 or utf-8.");
}

/** A shell leaves `~` as it is after `=` and within quotes, and nobody wants a folder of that name. */
export function parseFolder(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give a folder.");
  return text.replace(/^~(?=$|[/\\])/, homedir);
}

/** In either letter case. */
export function oneOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((known) => known.toLowerCase() === text.toLowerCase());
    if (choice === undefined) throw new InvalidArgumentError(`The choices are ${choices.join(", ")}.`);
    return choice;
  };
}

export type Parser<T> = (text: string) => T;

export const toNumber = (text = ""): number => (text.trim() === "" ? NaN : Number(text));

export function within(least: number, most: number, what: string, parse: Parser<number> = toNumber): Parser<number> {
  return (text) => {
    const value = parse(text);
    if (value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give ${what} from ${least} to ${most}.`);
  };
}

export function repeatable<T>(parse: Parser<T>): (text: string, earlier?: readonly T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

function hasSoundEscapes(text: string): boolean {
  try {
    decodeURIComponent(text);
    return true;
  } catch {
    return false;
  }
}

/** A URL with a host and one of these schemes. */
export function urlOf(...schemes: string[]): Parser<URL> {
  return (text) => {
    const url = URL.parse(text);
    // An MQTT topic that is published to has no wildcards.
    const wrong = !hasSoundEscapes(text) || (schemes.includes("mqtt") && /[#+]/.test(text.replace(/^.*@/, "")));
    if (url?.host && schemes.includes(url.protocol.slice(0, -1)) && !wrong) return url;
    throw new InvalidArgumentError(
      `Give an address such as ${schemes.map((scheme) => `${scheme}://HOST/PATH`).join(" or ")}.`,
    );
  };
}
