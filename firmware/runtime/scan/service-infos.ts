import type { ServiceInfo } from "../../../app/api/channels.ts";
import type { ServiceListing } from "../../signalling/listings.ts";
import type { ProgramTables } from "../reception/program-tables.ts";

/** The services of a multiplex as the app sees them. Without `listings`, what is scrambled is as the tables say. */
export function serviceInfos(
  tables: ProgramTables,
  listings: readonly ServiceListing[] = tables.information.services,
): ServiceInfo[] {
  const playable = tables.services.filter(({ streams }) =>
    streams.some(({ kind }) => kind === "video" || kind === "audio"),
  );
  const onAir = new Set(playable.map(({ serviceId }) => serviceId));
  return listings.map(({ serviceId, transportStreamId, originalNetworkId, name, number, type, scrambled, hidden }) => ({
    serviceId,
    transportStreamId,
    originalNetworkId,
    name,
    number,
    type,
    scrambled,
    unlisted: hidden,
    offAir: !onAir.has(serviceId),
  }));
}
