// How what is on the air now revises what the guide knew of a service.
import type { EventListing } from "../../signalling/listings.ts";
import type { ServiceEvents, Standing } from "../information/service-events.ts";
import { LONGEST_MOVE } from "../information/service-schedule.ts";
import { fold } from "./fold.ts";
import { firstNotOver, type Entry, type Timeline } from "./timeline.ts";

/** An event with no end lasts until the next, if that starts within the first of these, or else for the second. */
const LONGEST_OPEN_END = 6 * 3600;
const GUESSED_LENGTH = 3600;
/** Neighbours in a real schedule overlap by this much, where starts are rounded and lengths are not. */
const SLIGHT_OVERLAP = 300;

/** Ranks. `KNOWN` is what the guide held before. */
const KNOWN = 0;
const SUPERSEDED = 1;
const SCHEDULED = 2;

/** An entry's bid for a stretch of time. One with no end bids for its first second. */
interface Claim {
  readonly entry: Entry;
  readonly standing: Standing | "known";
  /** Present and following rank above `SCHEDULED`, the latest highest. */
  readonly rank: number;
  start: number;
  end: number;
}

function claimOf(entry: Entry, standing: Claim["standing"], rank: number): Claim {
  return { entry, standing, rank, start: entry.start, end: entry.openEnded ? entry.start + 1 : entry.end };
}

/** An event's title and its long text may come in different tables, so what was known stands in for those to come. */
function toEntry(listing: EventListing, known: Timeline, origin: symbol): Entry {
  const { eventId, start, duration = 0 } = listing;
  const before = known[firstNotOver(known, start)];
  const same = before?.start === start && before.eventId === eventId ? before : undefined;
  const { title, genre, minimumAge, description: text } = listing.title === "" && same?.title ? same : listing;
  const description = same?.title === title && same.description.startsWith(text) ? same.description : text;
  const foldedTitle = before?.title === title ? before.foldedTitle : fold(title);
  const [end, openEnded] = [start + duration, duration === 0];
  return { eventId, start, end, openEnded, title, foldedTitle, description, genre, minimumAge, origin };
}

/** A programme that runs late or early trims its neighbours. A new schedule replaces what it overlaps. */
function outlives(loser: Claim, winner: Claim, secondsLeft: number): boolean {
  const length = loser.entry.end - loser.entry.start;
  if (secondsLeft <= 0 || (winner.rank <= SCHEDULED && length - secondsLeft > SLIGHT_OVERLAP)) return false;
  const wasCutShort = loser.standing === "present" && loser.start < winner.start;
  return wasCutShort || 2 * secondsLeft >= length;
}

/** Fits a claim in among those of its rank or higher, which stay as they are, or leaves it out. */
function place(claim: Claim, placed: Claim[]): void {
  let at = firstNotOver(placed, claim.start);
  for (let rival = placed[at]; rival && rival.start < claim.end; rival = placed[++at]) {
    if (claim.start < rival.start) {
      if (rival.rank !== claim.rank && !outlives(claim, rival, rival.start - claim.start)) return;
      claim.end = rival.start;
      break;
    }
    if (!outlives(claim, rival, claim.end - rival.end)) return;
    claim.start = rival.end;
  }
  placed.splice(at, 0, claim);
}

function settle(claims: Claim[]): Entry[] {
  const placed: Claim[] = [];
  // Among equals the later start is placed first, so that it ends the one before.
  for (const claim of claims.sort((a, b) => b.rank - a.rank || b.start - a.start)) place(claim, placed);
  return placed.map(({ entry, start, end }, index) => {
    const next = placed[index + 1]?.start ?? Infinity;
    if (entry.openEnded) end = next - start <= LONGEST_OPEN_END ? next : start + GUESSED_LENGTH;
    return start === entry.start && end === entry.end ? entry : { ...entry, start, end };
  });
}

/**
 * `origin` marks the entries that come from `onAir`; one that has the mark already and is no longer there has been
 * withdrawn. What has started by `now` is not, since broadcasters take the past out of their schedules.
 */
export function revise(known: Timeline, onAir: ServiceEvents, origin: symbol, now = -Infinity): Timeline {
  const claims = onAir.events.map(({ listing, standing }, index, { length }) => {
    const rank =
      standing === "superseded" ? SUPERSEDED : standing === "scheduled" ? SCHEDULED : SCHEDULED + length - index;
    return claimOf(toEntry(listing, known, origin), standing, rank);
  });
  const starts = new Set(claims.map(({ start }) => start));
  const current = claims.filter(({ rank }) => rank > SCHEDULED).map(({ entry }) => entry);
  const hasMoved = ({ eventId, title, start }: Entry): boolean =>
    current.some((to) => to.eventId === eventId && to.title === title && Math.abs(to.start - start) < LONGEST_MOVE);
  const isWithdrawn = (entry: Entry): boolean =>
    entry.start > now &&
    ((entry.origin === origin && !onAir.shifting) ||
      onAir.covered.some(({ from, to }) => entry.start >= from && entry.start < to));
  const kept = known.filter((entry) => !starts.has(entry.start) && !hasMoved(entry) && !isWithdrawn(entry));
  return settle([...claims, ...kept.map((entry) => claimOf(entry, "known", KNOWN))]);
}
