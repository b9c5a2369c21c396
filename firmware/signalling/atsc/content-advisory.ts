// Content advisory descriptor, ATSC A/65 clause 6.9.3, and the rating regions of CEA-766.
import type { DescriptorType } from "../mpeg/descriptors.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { readCounted } from "./syntax.ts";

export interface RegionRating {
  readonly ratingRegion: number;
  readonly dimensions: readonly { readonly dimension: number; readonly value: number }[];
  readonly description: MultipleString;
}

export const CONTENT_ADVISORY: DescriptorType<{ regions: RegionRating[] }> = {
  tag: 0x87,
  name: "content advisory",
  parse: (body) => ({
    regions: readCounted(body.skip(2), 6, () => ({
      ratingRegion: body.bits(8),
      dimensions: readCounted(body, 8, () => ({ dimension: body.bits(8), value: body.skip(4).bits(4) })),
      description: body.block(8, parseMultipleString),
    })),
  }),
};

/**
 * Ages by region, dimension and value. Receivers are meant to know these two regions without an RRT. "Parental guidance"
 * names no age in the US, and is taken as 10.
 */
const AGES: Record<number, Record<number, Record<number, number>>> = {
  // United States
  1: {
    0: { 2: 0, 3: 10, 4: 14, 5: 17 }, // TV-G, TV-PG, TV-14, TV-MA
    5: { 1: 0, 2: 7 }, // TV-Y, TV-Y7
    7: { 2: 0, 3: 10, 4: 13, 5: 17, 6: 18, 7: 18 }, // G, PG, PG-13, R, NC-17, X
  },
  // Canada
  2: {
    0: { 1: 0, 2: 8, 3: 0, 4: 8, 5: 14, 6: 18 }, // C, C8+, G, PG, 14+, 18+
    1: { 1: 0, 2: 8, 3: 13, 4: 16, 5: 18 }, // G, 8 ans+, 13 ans+, 16 ans+, 18 ans+
  },
};

/** The highest age that any rating names: 0 if it is for everyone, undefined if unrated, exempt or of another region. */
export function minimumAge(regions: readonly RegionRating[]): number | undefined {
  const ages = regions.flatMap(({ ratingRegion, dimensions }) =>
    dimensions.flatMap(({ dimension, value }) => AGES[ratingRegion]?.[dimension]?.[value] ?? []),
  );
  return ages.length > 0 ? Math.max(...ages) : undefined;
}
