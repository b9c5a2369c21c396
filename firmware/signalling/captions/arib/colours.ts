// The fixed colours of captions: ARIB TR-B14, as eight palettes of sixteen.
import { primaryColour, rgba, TRANSPARENT, withAlpha, type Colour } from "../page.ts";

const LEVEL = 85;
const HALF_OPAQUE = 128;

const PRIMARIES = [255, 2 * LEVEL].flatMap((level) =>
  Array.from({ length: 8 }, (_, bits) => primaryColour(bits, level)),
);
const CUBE = Array.from({ length: 64 }, (_, at) => rgba((at >> 4) * LEVEL, ((at >> 2) & 3) * LEVEL, (at & 3) * LEVEL));
const OPAQUE = [...new Set([...PRIMARIES, ...CUBE])];

/** The primaries, bright and dim, with transparency for dim black; the other mixes of four levels; and all again, half opaque. */
const COLOURS = [...OPAQUE.toSpliced(8, 0, TRANSPARENT), ...OPAQUE.map((colour) => withAlpha(colour, HALF_OPAQUE))];

export function paletteColour(palette: number, index: number): Colour {
  return COLOURS[(palette & 7) * 16 + (index & 15)] ?? TRANSPARENT;
}
