// What a viewer types for an ISDB service. A terrestrial service id holds the service's type and its place among its kind.

/** Downloads and other engineering services, which nobody tunes to. */
const FIRST_ENGINEERING_SERVICE = 0xfff0;
/** In Japan. Elsewhere they go up to 99. */
export const LAST_REMOTE_KEY = 12;

/** Three digits (ARIB TR-B14). On satellite, which has no remote key in its NIT, they are the service id. */
export function japaneseNumber(serviceId: number, remoteKey: number | undefined): string | undefined {
  if (serviceId >= FIRST_ENGINEERING_SERVICE) return undefined;
  if (!remoteKey || remoteKey > LAST_REMOTE_KEY)
    return serviceId < 1000 ? String(serviceId).padStart(3, "0") : undefined;
  return String(((serviceId >> 7) & 3) * 200 + remoteKey * 10 + (serviceId & 7) + 1).padStart(3, "0");
}

/** The remote key, then 1 to 8 for television and 31 to 38 for one-segment services (ABNT NBR 15604). */
export function latinNumber(serviceId: number, remoteKey: number | undefined): string | undefined {
  return remoteKey ? `${remoteKey}.${((serviceId >> 3) & 3) * 10 + (serviceId & 7) + 1}` : undefined;
}
