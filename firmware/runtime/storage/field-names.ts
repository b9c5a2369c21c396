// People who edit a stored document do not keep to the letter case of its fields' names.

/** Every stored field that has a capital. The others are all in lower case. */
const CAMEL_CASE =
  `ageLimit areaCode aspectMode bandwidthHz dualMono eventId frequencyHz hardOfHearing merDb minimumAge nextId
  offAir originalNetworkId screenShape serviceId setUp showTests soundLanguage soundOutput soundRole standbyWarnings
  subtitleLanguage timeZone transportStreamId`.split(/\s+/);
const KNOWN = new Map(CAMEL_CASE.map((name) => [name.toLowerCase(), name]));
/** The fields of these bear the names of the Linux DVB API. */
const IN_CAPITALS = ["parameters", "extras"];

/** One that starts in lower case may be a field that this list lacks, and is left as it is. */
function properName(name: string): string {
  const lower = name.toLowerCase();
  return KNOWN.get(lower) ?? (/^[a-z]/.test(name) ? name : lower);
}

/** The value with its fields named as the box names them. Where nothing needs to change, it is the very same value. */
export function withProperNames(value: unknown, rename = properName): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) {
    if (!value.some((item) => typeof item === "object")) return value;
    const items = value.map((item) => withProperNames(item));
    return items.every((item, index) => item === value[index]) ? value : items;
  }
  const given = Object.entries(value);
  const proper = given.map(([key, field]) => {
    const name = rename(key);
    return [name, withProperNames(field, IN_CAPITALS.includes(name) ? (inner) => inner.toUpperCase() : undefined)];
  });
  const same = given.every(([key, field], index) => key === proper[index]?.[0] && field === proper[index][1]);
  return same ? value : Object.fromEntries(proper);
}
