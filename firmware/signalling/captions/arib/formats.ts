// The writing formats, and the sizes with which each starts: ARIB STD-B24 volume 1 part 3, and TR-B14.
import type { Format } from "./plane.ts";

const FIRST_NUMBER = 5;
export const USUAL_FORMAT = 7;
const GLYPH_SIZE = 36;
const LATIN_GAPS = { spacing: 2, leading: 16 };

/** By the parameter of SWF, from 5. */
const PLANES = [
  { width: 1920, height: 1080, vertical: false, spacing: 4, leading: 24 },
  { width: 1920, height: 1080, vertical: true, spacing: 12, leading: 24 },
  { width: 960, height: 540, vertical: false, spacing: 4, leading: 24 },
  { width: 960, height: 540, vertical: true, spacing: 12, leading: 24 },
  { width: 720, height: 480, vertical: false, spacing: 4, leading: 16 },
  { width: 720, height: 480, vertical: true, spacing: 8, leading: 24 },
  { width: 1280, height: 720, vertical: false, spacing: 4, leading: 24 },
  { width: 1280, height: 720, vertical: true, spacing: 12, leading: 24 },
] as const;

/** The formats of analogue teletext, which are not broadcast, are taken as the usual one. */
export function writingFormat(number: number, latin: boolean): Format {
  const plane = PLANES[number - FIRST_NUMBER] ?? PLANES[2];
  const area = { x: 0, y: 0, width: plane.width, height: plane.height };
  return { ...plane, ...(latin ? LATIN_GAPS : {}), area, glyphWidth: GLYPH_SIZE, glyphHeight: GLYPH_SIZE };
}

/** One-segment captions are three lines of sixteen characters, which the receiver puts where it likes. */
export const ONE_SEGMENT_FORMAT: Format = {
  width: 480,
  height: 270,
  vertical: false,
  area: { x: 80, y: 182, width: 320, height: 72 },
  glyphWidth: 18,
  glyphHeight: 18,
  spacing: 2,
  leading: 6,
};
