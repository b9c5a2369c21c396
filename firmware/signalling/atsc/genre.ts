// Genre descriptor, ATSC A/65 clause 6.9.13, with the categorical genre codes of table 6.20.
import type { Genre } from "../listings.ts";
import type { DescriptorType } from "../mpeg/descriptors.ts";
import { readCounted } from "./syntax.ts";

export const GENRE: DescriptorType<{ attributes: number[] }> = {
  tag: 0xab,
  name: "genre",
  parse: (body) => ({ attributes: readCounted(body.skip(3), 5, () => body.bits(8)) }),
};

/** An event may have several codes. The first row with any of them decides, so the broadest come last. */
const GENRES: readonly (readonly [Genre, readonly number[]])[] = [
  // Cartoon, children
  ["children", [0x87, 0x88]],
  // Movie, classic film
  ["film", [0x22, 0x89]],
  // Sports, and each sport by name
  ["sport", [0x25, 0x2d, 0x2e, 0x45, 0x4a, 0x50, 0x6b, 0x7a, 0x81, 0x85, 0x86, 0x8e, 0x91, 0x93, 0x98, 0x9e]],
  ["sport", [0xa7, 0xa8, 0xa9, 0xaa, 0xac, 0xad]],
  // News, bulletin, business, commentary, government, politics, weather, financial, headlines, news by reach
  ["news", [0x23, 0x2f, 0x30, 0x35, 0x4b, 0x65, 0x7e, 0x90, 0x92, 0x9a, 0x9b, 0x9c, 0x9d]],
  // Documentary, biography
  ["factual", [0x3b, 0x83]],
  // Concert, dance, music, country music, jazz, pop, rock and roll
  ["music", [0x36, 0x3a, 0x60, 0x8c, 0x96, 0xa2, 0xa3]],
  // Awards, game or quiz, interview, talk, variety
  ["show", [0x2c, 0x48, 0x56, 0x78, 0x7c]],
  // Action, comedy, crime, drama, fantasy, fiction, horror, miniseries, mystery, romance, soap opera, suspense, western,
  // science fiction, sitcom
  ["drama", [0x27, 0x34, 0x39, 0x3c, 0x40, 0x43, 0x52, 0x5f, 0x61, 0x70, 0x75, 0x77, 0x7f, 0xa4, 0xa6]],
  // Religious, art, music and film and books, performing arts
  ["arts", [0x24, 0x80, 0x99, 0xa0]],
  // Automobile, exercise, fashion, food, garden, health, hobby, home, repair, shopping, travel, boating, outdoors
  ["leisure", [0x2b, 0x3f, 0x42, 0x44, 0x49, 0x4c, 0x4f, 0x51, 0x6d, 0x74, 0x7b, 0x84, 0x94]],
  // Education, history, instruction, language, mathematics, medical, nature, science, technical, computers, animals
  ["factual", [0x20, 0x4e, 0x54, 0x57, 0x5b, 0x5c, 0x63, 0x71, 0x79, 0x8b, 0xa1]],
  // Entertainment
  ["show", [0x21]],
];

export function genreOf(attributes: readonly number[]): Genre | undefined {
  return GENRES.find(([, codes]) => codes.some((code) => attributes.includes(code)))?.[0];
}
