import type { SearchHit } from "../../../app/api/guide.ts";
import { fold } from "./fold.ts";
import { firstNotOver, toProgramme, type Entry, type Timeline } from "./timeline.ts";

/** The first `limit` programmes, not over at `from`, whose titles have every word of `text` in them. */
export function searchTitles(timelines: readonly Timeline[], text: string, from: number, limit: number): SearchHit[] {
  const words = fold(text).split(/\s+/).filter(Boolean);
  if (words.length === 0 || limit < 1) return [];
  let hits: { channel: number; entry: Entry }[] = [];
  let tooLate = Infinity;
  const keepSoonest = (): void => {
    hits = hits.sort((a, b) => a.entry.start - b.entry.start).slice(0, limit);
    tooLate = hits[limit - 1]?.entry.start ?? Infinity;
  };
  for (const [channel, timeline] of timelines.entries()) {
    let at = firstNotOver(timeline, from);
    for (let entry = timeline[at]; entry && entry.start < tooLate; entry = timeline[++at]) {
      if (hasAll(entry.foldedTitle, words)) hits.push({ channel, entry });
    }
    if (hits.length >= 2 * limit) keepSoonest();
  }
  keepSoonest();
  return hits.map(({ channel, entry }) => ({ channel, programme: toProgramme(entry) }));
}

function hasAll(title: string, words: readonly string[]): boolean {
  for (const word of words) if (!title.includes(word)) return false;
  return true;
}
