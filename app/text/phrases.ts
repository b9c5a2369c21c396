// Times, channels and programmes in the viewer's words.
import { AREAS, CODED_AREAS, EVERYWHERE, type Programme } from "../api.ts";
import type { Calendar } from "../guide/calendar.ts";
import type { Words } from "./words.ts";

/** Countries that tell the time by a 12-hour clock. */
const TWELVE_HOURS = ["US", "CA", "AU", "NZ", "PH"];

const JAPANESE_NAMES = new Map([...AREAS, ...CODED_AREAS.values()].map(({ name, japanese }) => [name, japanese]));

const twoDigits = (value: number): string => String(value).padStart(2, "0");

/** Joins the parts that are there. */
export const dotted = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("  ·  ");

export class Phrases {
  constructor(
    private readonly words: Words,
    private readonly calendar: Calendar,
  ) {}

  time(utc: number): string {
    const { hour, minute } = this.calendar.local(utc);
    if (!TWELVE_HOURS.includes(this.calendar.country ?? "")) return `${twoDigits(hour)}:${twoDigits(minute)}`;
    return `${hour % 12 || 12}:${twoDigits(minute)} ${hour < 12 ? "am" : "pm"}`;
  }

  span({ start, end }: Programme): string {
    return `${this.time(start)} – ${this.time(end)}`;
  }

  day(utc: number): string {
    const { today, tomorrow, date } = this.words.time;
    return [today, tomorrow][this.calendar.daysAhead(utc)] ?? date(this.calendar.local(utc));
  }

  /** Empty until the time is known. */
  get clock(): string {
    const { now } = this.calendar;
    return now === undefined ? "" : `${this.words.time.date(this.calendar.local(now))}   ${this.time(now)}`;
  }

  /** An area that an alert has named in English. */
  area(name: string): string {
    const { everywhere, japaneseNames } = this.words.alerts;
    if (name === CODED_AREAS.get(EVERYWHERE)?.name) return everywhere;
    return (japaneseNames ? JAPANESE_NAMES.get(name) : undefined) ?? name;
  }

  name({ name, serviceId }: { readonly name?: string; readonly serviceId: number }): string {
    return name ?? this.words.watching.service(serviceId);
  }

  title(programme: Programme | undefined): string {
    return programme ? programme.title || this.words.guide.untitled : this.words.guide.noInformation;
  }
}
