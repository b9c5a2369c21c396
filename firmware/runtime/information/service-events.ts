// The events of one service, for a reader that keeps up with them as they come.
import type { EventListing } from "../../signalling/listings.ts";
import type { ServiceIds } from "./service-ids.ts";

/** In seconds. `to` is not part of it. */
export interface Period {
  readonly from: number;
  readonly to: number;
}

/** Where an event was announced. `superseded` is a section of the schedule whose new version has yet to come. */
export type Standing = "present" | "following" | "scheduled" | "superseded";

export interface ServiceEvents extends ServiceIds {
  /** The service belongs to the multiplex that tells of it. */
  readonly actual: boolean;
  /** The most trusted first. They may overlap, but no two have the same start. */
  readonly events: readonly { readonly listing: EventListing; readonly standing: Standing }[];
  /** In UTC. No event starts in these periods but those in `events`. */
  readonly covered: readonly Period[];
  /** The schedule is moving up by a day, so an event may be missing only because it is between two sections. */
  readonly shifting: boolean;
}

/** How much more work may be done in one go, in bytes of text to decode. Whoever does the work takes its cost off. */
export interface Allowance {
  left: number;
}
