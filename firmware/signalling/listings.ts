// What the tables of any standard come to: services and their programmes.

export type ServiceType = "tv" | "radio" | "data";

export interface ServiceListing {
  /** What a viewer types ("6", "13.1", "011"). */
  readonly number: string | undefined;
  readonly name: string | undefined;
  readonly serviceId: number;
  readonly transportStreamId: number | undefined;
  readonly originalNetworkId: number | undefined;
  readonly type: ServiceType;
  readonly scrambled: boolean;
  /** The broadcaster asks that it be left out of channel lists. */
  readonly hidden: boolean;
}

export type Genre =
  "film" | "drama" | "news" | "show" | "sport" | "children" | "music" | "arts" | "factual" | "leisure";

export interface EventListing {
  readonly serviceId: number;
  readonly transportStreamId: number | undefined;
  readonly originalNetworkId: number | undefined;
  readonly eventId: number;
  /** In seconds since 1970, UTC. */
  readonly start: number;
  /** In seconds; undefined where the broadcaster has not fixed it. */
  readonly duration: number | undefined;
  readonly title: string;
  readonly description: string;
  /** ISO 639-2. */
  readonly language: string | undefined;
  readonly genre: Genre | undefined;
  /** The age below which it is advised against. */
  readonly minimumAge: number | undefined;
}
