import type { ServiceListing } from "../../signalling/listings.ts";
import { idsOf } from "./service-ids.ts";

/** From here on, network ids are for private use, and every muxer's default is among them. */
const FIRST_PRIVATE_NETWORK = 0xff00;
const UNNUMBERED = 1e9;
const MINOR_NUMBERS = 1e4;

function rank({ number }: ServiceListing): number {
  const [major = UNNUMBERED, minor = 0] = number?.split(".").map(Number) ?? [];
  return major * MINOR_NUMBERS + minor;
}

/**
 * In the order of their numbers. Of a service that comes from two transmitters, the first is kept. Unrelated stations
 * reuse ids, so it is the same service only if its name and number agree too, and it is no muxer's default.
 */
export function lineUp<Service extends ServiceListing>(services: readonly Service[]): Service[] {
  const seen = new Set<string>();
  const isNew = (service: Service): boolean => {
    const { name, number, originalNetworkId = FIRST_PRIVATE_NETWORK } = service;
    if (number === undefined && (name === undefined || originalNetworkId >= FIRST_PRIVATE_NETWORK)) return true;
    const key = [idsOf(service), number, name].join();
    return !seen.has(key) && Boolean(seen.add(key));
  };
  return services.filter(isNew).sort((a, b) => rank(a) - rank(b));
}
