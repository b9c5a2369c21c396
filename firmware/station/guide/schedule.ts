// When each show is on. It follows from the time alone, so every run of the station agrees. Times are seconds, UTC.
import type { Repertoire, Show } from "./programmes.ts";

export const HOUR = 3600;
export const DAY = 24 * HOUR;
/** Every show starts on a multiple of this. */
export const SLOT = 300;
/** Each quarter of a day is planned by itself. */
const QUARTER = DAY / 4;
/** In hours of the day. Children's shows start between the first two, and rated ones between the last two. */
const HOURS = { morning: 6, bedtime: 19, watershed: 21, lastRated: 3 };

export interface Airing {
  readonly show: Show;
  readonly start: number;
  readonly end: number;
}

function suits({ genre, minimumAge }: Show, start: number): boolean {
  const hour = (start % DAY) / HOUR;
  if (minimumAge !== undefined) return hour >= HOURS.watershed || hour < HOURS.lastRated;
  return genre !== "children" || (hour >= HOURS.morning && hour < HOURS.bedtime);
}

/** A number that looks random, by multiplicative hashing. */
function lot(text: string): number {
  const golden = 0x9e3779b1;
  return Buffer.from(text).reduce((hash, byte) => Math.imul(hash ^ (hash >>> 15) ^ byte, golden), 0);
}

function planQuarter({ shows, bulletin }: Repertoire, quarter: number): Airing[] {
  const waiting = shows
    .map((show) => ({ show, place: lot(`${quarter} ${show.title}`) }))
    .sort((a, b) => a.place - b.place)
    .map(({ show }) => show);
  const end = (quarter + 1) * QUARTER;
  const airings: Airing[] = [];
  for (let start = quarter * QUARTER; start < end;) {
    const minutesLeft = (end - start) / 60 - bulletin.minutes;
    const index = waiting.findIndex((show) => show.minutes <= minutesLeft && suits(show, start));
    const [show] = index < 0 ? [] : waiting.splice(index, 1);
    const airing = { show: show ?? bulletin, start, end: show ? start + show.minutes * 60 : end };
    airings.push(airing);
    start = airing.end;
  }
  return airings;
}

/** Those that end after `time`, in order, with no gap and no end. */
export function* airingsFrom(repertoire: Repertoire, time: number): Generator<Airing, never> {
  for (let quarter = Math.floor(time / QUARTER); ; quarter++) {
    yield* planQuarter(repertoire, quarter).filter(({ end }) => end > time);
  }
}
