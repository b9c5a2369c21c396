import type { ServiceListing } from "../../signalling/listings.ts";

export type ServiceIds = Pick<ServiceListing, "serviceId" | "transportStreamId" | "originalNetworkId">;

/** A key that is the same for a service and its events. */
export function idsOf({ originalNetworkId, transportStreamId, serviceId }: ServiceIds): string {
  return [originalNetworkId, transportStreamId, serviceId].join();
}
