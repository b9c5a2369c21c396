// A service's programmes in the order of time, with no overlaps. A timeline is replaced, never changed.
import type { Genre, Programme } from "../../../app/api/guide.ts";

export interface Entry {
  readonly eventId: number;
  readonly start: number;
  readonly end: number;
  /** The broadcaster has not fixed its end, so `end` is a guess. */
  readonly openEnded: boolean;
  readonly title: string;
  readonly foldedTitle: string;
  readonly description: string;
  readonly genre: Genre | undefined;
  readonly minimumAge: number | undefined;
  /** Stands for the reading of a multiplex that gave it. Undefined if it came from storage. */
  readonly origin: symbol | undefined;
}

export type Timeline = readonly Entry[];

/** The index of the first entry that is not over at `time`, or the length if all are. */
export function firstNotOver(timeline: readonly { readonly end: number }[], time: number): number {
  let [low, high] = [0, timeline.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((timeline[middle]?.end ?? Infinity) > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function between(timeline: Timeline, from: number, to: number): Entry[] {
  return timeline.slice(firstNotOver(timeline, from), firstNotOver(timeline, to) + 1).filter(({ start }) => start < to);
}

/** The entries of `timeline` that overlap none of `other`. */
export function clearOf(timeline: Timeline, other: Timeline): Entry[] {
  return timeline.filter(({ start, end }) => (other[firstNotOver(other, start)]?.start ?? Infinity) >= end);
}

/** All of `upper`, with what fits into its gaps from `lower`. */
export function overlay(upper: Timeline, lower: Timeline): Timeline {
  if (upper.length === 0) return lower;
  return [...upper, ...clearOf(lower, upper)].sort((a, b) => a.start - b.start);
}

/** Whether a viewer could not tell them apart. */
export function isSameTimeline(a: Timeline, b: Timeline): boolean {
  const isSame = (one: Entry, other: Entry | undefined): boolean =>
    one.start === other?.start &&
    one.end === other.end &&
    one.eventId === other.eventId &&
    one.title === other.title &&
    one.description === other.description &&
    one.genre === other.genre &&
    one.minimumAge === other.minimumAge;
  return a.length === b.length && a.every((entry, index) => isSame(entry, b[index]));
}

export function toProgramme({ eventId, start, end, title, genre, minimumAge }: Entry): Programme {
  return { eventId, start, end, title, ...(genre && { genre }), ...(minimumAge !== undefined && { minimumAge }) };
}
