import { identityOf } from "../../../app/api/channels.ts";
import type { ServiceListing } from "../../signalling/listings.ts";

const UNNUMBERED = 1e9;
const MINOR_NUMBERS = 1e4;

/** Where a service stands in the order of numbers. Those that have none come last. */
export function rank({ number }: Partial<Pick<ServiceListing, "number">>): number {
  const [major = UNNUMBERED, minor = 0] = number?.split(".").map(Number) ?? [];
  return major * MINOR_NUMBERS + minor;
}

/** In the order of their numbers. Of a service that comes from two transmitters, the first is kept. */
export function lineUp<Service extends ServiceListing>(services: readonly Service[]): Service[] {
  const seen = new Set<string>();
  const isNew = (service: Service): boolean => {
    const identity = identityOf(service);
    return identity === undefined || (!seen.has(identity) && Boolean(seen.add(identity)));
  };
  return services.filter(isNew).sort((a, b) => rank(a) - rank(b));
}
