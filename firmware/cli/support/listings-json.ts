/** What is not known is `null`, so that every record has every field. */
export function listingsJson(listings: object): string {
  return JSON.stringify(listings, (_, value: unknown) => value ?? null, 2);
}
