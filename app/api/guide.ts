// Programmes as the app sees them. Their times are seconds since 1970, UTC.

export type Genre =
  "film" | "drama" | "news" | "show" | "sport" | "children" | "music" | "arts" | "factual" | "leisure";

export interface Programme {
  readonly eventId: number;
  readonly start: number;
  /** Where the broadcaster has not fixed it, the start of the next programme, or a guess. */
  readonly end: number;
  readonly title: string;
  readonly genre?: Genre;
  /** The age below which it is advised against. */
  readonly minimumAge?: number;
}

export interface SearchHit {
  /** An index into the channels that were searched. */
  readonly channel: number;
  readonly programme: Programme;
}
