// Rating region table, ATSC A/65 clause 6.4.
import { parseDescriptorLoop, type Descriptor } from "../mpeg/descriptors.ts";
import type { LongSection } from "../mpeg/section.ts";
import { parseMultipleString, type MultipleString } from "./multiple-string.ts";
import { readCounted, tableBody } from "./syntax.ts";

export const RRT_TABLE_ID = 0xca;

export interface RatingDimension {
  readonly name: MultipleString;
  /** A higher value means more of the same content. */
  readonly graduatedScale: boolean;
  readonly values: readonly { readonly abbreviation: MultipleString; readonly text: MultipleString }[];
}

export interface Rrt {
  readonly ratingRegion: number;
  readonly version: number;
  readonly name: MultipleString;
  readonly dimensions: readonly RatingDimension[];
  readonly descriptors: readonly Descriptor[];
}

export function parseRrt(section: LongSection): Rrt {
  const body = tableBody(section);
  return {
    ratingRegion: section.tableIdExtension & 0xff,
    version: section.version,
    name: body.block(8, parseMultipleString),
    dimensions: readCounted(body, 8, () => ({
      name: body.block(8, parseMultipleString),
      graduatedScale: body.skip(3).flag(),
      values: readCounted(body, 4, () => ({
        abbreviation: body.block(8, parseMultipleString),
        text: body.block(8, parseMultipleString),
      })),
    })),
    descriptors: body.skip(6).block(10, parseDescriptorLoop),
  };
}
